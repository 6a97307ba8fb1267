"""Which itemsets set a class apart: the best subgroups of each class, exactly."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fca_sep.context.scaled import scale_blindly
from fca_sep.errors import check_count, check_limit
from fca_sep.notes import note
from fca_sep.progress import Advance, progress_bar
from fca_sep.search.contrasts.branch_and_bound import Contrast, best_contrasts
from fca_sep.search.contrasts.significance import Significance
from fca_sep.search.packed_rows import Rows
from fca_sep.spelling import option
from fca_sep.tables.labelled.examples import Examples
from fca_sep.tables.labelled.table import LabelledTable
from fca_sep.tables.rule_text import rule_text

if TYPE_CHECKING:
    from fca_sep.inputs import Data, Labels

#: Reports call a contrast doubtful from this p-value on.
SIGNIFICANT = 0.05
_TEXTS = ("label", "rule", "conditions", "itemsets")
_COUNTS, _MEASURES = ("count", "hits"), ("precision", "lift", "wracc", "p_value")
_LONG_SEARCH = 100_000_000  # descriptions tried; that takes some seconds


def contrast_itemsets(
    data: "Data",
    labels: "Labels",
    *,
    k: int = 10,
    target: Hashable | None = None,
    max_len: int | None = 4,
    min_count: int = 1,
    negations: bool = False,
    bins: int = 32,
    progress: bool = False,
) -> pd.DataFrame:
    """For each class, the k best distinct sets of rows that `max_len` items describe.

    Sets are ranked by weighted relative accuracy, ``(hits − count · class share) / rows``. The
    search is exact. Of equally good sets, those with shorter descriptions come first.

    Parameters
    ----------
    data, labels
        As for `separate`. Rows without a label are left out of all counts.
    k : int
        How many sets for each class; fewer if there are no more.
    target : label, optional
        Search for this class only.
    max_len : int or None
        The most items in a description. A range of a number takes two.
    min_count : int
        The fewest rows in a set.
    negations : bool
        Whether a description may ask that an item is absent.
    bins : int
        The most cut points of a number, date or ordered column. The labels do not choose them.
    progress : bool
        Show a bar on a terminal or in a notebook.

    Returns
    -------
    DataFrame
        `label`; a shortest description as `rule` and as `conditions`; `itemsets`, all items that
        the rows share; their `count`, and the `hits` among them that have the label; `precision`,
        `lift` and `wracc`; and `p_value`, Fisher's one-sided exact test corrected for the search.
        If labels are mere noise, a class has one below 0.05 with a chance of at most 5%.

    Examples
    --------
    >>> baskets = [["tea", "jam"], ["tea", "jam", "egg"], ["tea"], ["jam", "egg"]]
    >>> found = contrast_itemsets(baskets, ["a", "a", "b", "b"], k=2, target="a")
    >>> found[["rule", "count", "hits", "wracc"]]
              rule  count  hits  wracc
    0  jam and tea      2     2  0.250
    1          jam      3     2  0.125
    """
    k, min_count = check_count("k", k), max(check_count("min_count", min_count, 0), 1)
    longest = check_limit("max_len", max_len)
    bins, examples = check_count("bins", bins), Examples.of(data, labels)
    items = scale_blindly(examples.coded().table, bins, rounded=True)
    table = LabelledTable.of(examples, items, negations)
    codes = range(len(table.classes)) if target is None else [table.code_of(target)]
    rows = Rows(table)
    min_count = min(min_count, rows.size(rows.labelled) + 1)
    significance, records = Significance(rows, longest, min_count), []
    with progress_bar(progress, "descriptions") as bar:
        advance = _with_advice(bar, any(c.op != "==" for _, c in items.items))
        for code in codes:
            found = best_contrasts(rows, code, k, longest, min_count, advance)
            for contrast, p_value in zip(found, significance.p_values(code, found), strict=True):
                records.append((code, contrast, p_value))
    return _frame(table, rows, records)


def p_text(p_value: float, equals: str = "") -> str:
    """A p-value for people. One too small for a float is not shown as zero."""
    return "< 1e-300" if p_value < 1e-300 else f"{equals}{p_value:.2g}"


def _with_advice(bar: Advance, has_cuts: bool) -> Advance:
    """Advance the bar, and say once how a long search can be made short."""
    tried = 0

    def advance(descriptions: int) -> None:
        nonlocal tried
        if tried < _LONG_SEARCH <= tried + descriptions:
            or_cuts = f" or {option('bins')}" * has_cuts
            note(
                f"this exact search is long; a lower {option('max_len')}{or_cuts} shortens it much"
            )
        tried += descriptions
        bar(descriptions)

    return advance


def _frame(
    table: LabelledTable, rows: Rows, records: list[tuple[int, Contrast, float]]
) -> pd.DataFrame:
    n_rows, lines = rows.size(rows.labelled), []
    for code, contrast, p_value in records:
        n_class, hits = rows.size(rows.classes[code]), contrast.hits
        count, conditions = hits + contrast.misses, table.conditions(contrast.literals)
        texts = table.classes[code], rule_text(conditions, table.scales), conditions
        lift, wracc = (
            hits * n_rows / (count * n_class),
            (hits * n_rows - count * n_class) / n_rows**2,
        )
        closed = _closed_set(table, rows, contrast)
        lines.append((*texts, closed, count, hits, hits / count, lift, wracc, p_value))
    frame = pd.DataFrame(lines, columns=[*_TEXTS, *_COUNTS, *_MEASURES], dtype=object)
    return frame.astype(dict.fromkeys(_COUNTS, int) | dict.fromkeys(_MEASURES, float))


def _closed_set(table: LabelledTable, rows: Rows, contrast: Contrast) -> frozenset[Hashable]:
    """The items as a context names them; an absent one is ``not`` and its name."""
    having, lacking = np.split(rows.intent(rows.select(contrast.literals, rows.labelled)), 2)
    names = table.table.names
    present = [names[item] for item in having.nonzero()[0]]
    return frozenset(present + [f"not {names[item]}" for item in lacking.nonzero()[0]])
