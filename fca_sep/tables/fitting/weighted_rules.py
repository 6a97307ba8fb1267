"""From coded rows to a book of weighted rules: the one engine of `learn` and the classifier."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fca_sep.bits import Floats, Indices
from fca_sep.context.scale import Scale
from fca_sep.progress import Advance
from fca_sep.search.covering.objectives import Objective
from fca_sep.search.covering.sequential import Region, find_rules
from fca_sep.search.labelled_rows import Labelled
from fca_sep.search.model_selection import ModelSelection
from fca_sep.search.packed_rows import Rows
from fca_sep.search.scorecard.candidates import Limits
from fca_sep.search.scorecard.histograms import Span
from fca_sep.search.voting import Model, with_weights
from fca_sep.tables.fitting.rounding import WeightedRules, simplified
from fca_sep.tables.labelled.examples import Examples
from fca_sep.tables.labelled.item_choice import BINS, items_to_learn_from
from fca_sep.tables.labelled.table import LabelledTable
from fca_sep.tables.rule_text import rule_text
from fca_sep.tables.rulebook import Rule, RuleBook
from fca_sep.threads import one_blas_thread

_SAMPLE = 50_000  # distinct rows for the search, to bound its time; the weights come from all
_GRAIN = 16  # covering counts rows, so a weight that is not whole is rounded to such parts
_MOST_COPIES = 1 << 20  # each binary digit of a row's count takes a bit in the packed rows


@dataclass(frozen=True)
class FitOptions:
    """How to learn. A number for `max_error` asks for covering rules with that tolerance."""

    limits: Limits
    negations: bool = True
    bins: int = BINS
    max_error: float | None = None
    n_jobs: int | None = 1


@one_blas_thread()
def fit_rules(rows: Examples, options: FitOptions, advance: Advance) -> tuple[RuleBook, str]:
    """Rules for coded, labelled rows, and their kind: "exact", "tolerant" or "voting".

    The order of the rows plays no part, and a weight of 3 is three rows.
    """
    distinct, weights = _distinct(rows)
    chosen = np.arange(len(distinct))
    if options.max_error is None:
        chosen = _sampled(rows.codes[distinct])
    sample = replace(rows.take(distinct[chosen]), weights=weights[chosen])
    data = LabelledTable.of(sample, items_to_learn_from(sample, options.bins), options.negations)
    if options.max_error is None:
        spans = [*map(_span, data.table.scales)]
        found = ModelSelection(data, spans, options.limits, advance).best()
    else:
        found = _covering(data, options, advance)

    regions = found.regions if isinstance(found, Model) else found
    distinct_rules = list(dict.fromkeys(tuple(region.literals) for region in regions))
    lines = [distinct_rules.index(tuple(region.literals)) for region in regions]
    rules = [*map(data.conditions, distinct_rules)]
    holds, learner = [*map(rows.holds, rules)], "voting"
    if not isinstance(found, Model):
        learner = "tolerant" if options.max_error else "exact"
        covered = [holds[line] for line in lines]
        found = with_weights(regions, covered, rows.codes, rows.weights, data.n_classes)
    model = WeightedRules(rules, holds, np.zeros((len(rules) + 1, data.n_classes)))
    model.weights[0] = found.intercepts
    for line, region in zip(lines, found.regions, strict=True):
        model.weights[line + 1, region.code] = region.weight
    if learner == "voting":
        model.round_thresholds(rows, options.limits.min_count)
        if not found.is_shrunk:
            model.refit(rows, is_from_sample=len(chosen) < len(distinct))
    return _book(model, data.scales, rows), learner


def _distinct(rows: Examples) -> tuple[Indices, Floats]:
    """One of each kind of row with the weight of all, in an order that only their cells decide."""
    keys = rows.table.keys + rows.codes.astype(np.uint64)
    _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, np.bincount(kinds, rows.weights).astype(np.float64)


def _sampled(codes: Indices) -> Indices:
    """The first rows of each class. Large classes alone are thinned, so a rare one stays whole."""
    sizes = np.sort(np.bincount(codes))
    quotas = (_SAMPLE - np.cumsum(sizes) + sizes) // np.arange(len(sizes), 0, -1)
    return np.flatnonzero(pd.Series(codes).groupby(codes).cumcount() < max(quotas.max(), 1))


def _span(scale: Scale) -> Span:
    if scale.kind == "yes/no":
        return Span(1 + scale.has_missing)
    cuts = len(scale.values) * (scale.is_ranked and not scale.one_sided)
    return Span(len(scale.values) + cuts + scale.has_missing, cuts)


def _covering(data: Labelled, options: FitOptions, advance: Advance) -> list[Region]:
    weights = data.weights
    grain = min(_GRAIN if (weights % 1).any() else 1, _MOST_COPIES / weights.max())
    copies = np.maximum(np.rint(weights * grain), 1).astype(np.int64)
    _, max_len, max_rules, min_count = limits = options.limits
    objective = Objective(options.max_error or 0, max(round(min_count * grain), 1), max_len)
    rows = Rows(data, copies=copies)
    regions = find_rules(rows, range(data.n_classes), objective, max_rules, options.n_jobs, advance)
    regions.sort(key=lambda region: -rows.size(rows.select(region.literals)))
    sizes = np.cumsum([len(region.literals) for region in regions])
    return regions[: np.searchsorted(sizes, limits.max_conditions, "right")]


def _book(model: WeightedRules, scales: Mapping[Hashable, Scale], rows: Examples) -> RuleBook:
    """Weights are rounded to the two decimals that are shown, so that a reader can add them up."""
    rules: list[Rule] = []
    for found, holds, weights in zip(model.rules, model.holds, model.weights[1:], strict=True):
        conditions = simplified(found, rows)
        counts = np.bincount(rows.codes[holds], rows.copies[holds], len(rows.classes))
        asked = (c for c in conditions if c.op != "!=" and c.value is not False)
        itemset = frozenset(scales[item.column].name(item) for item in asked)
        text, size = rule_text(conditions, scales), int(counts.sum())
        rules += [
            Rule(label, "ideal", text, conditions, itemset, int(hits), size - int(hits), weight)
            for label, hits, weight in zip(
                rows.classes, counts, weights.round(2).tolist(), strict=True
            )
            if weight > 0
        ]
    rules.sort(key=lambda rule: (rows.classes.index(rule.label), -rule.weight))
    baseline = (model.weights[0] - model.weights[0].min()).round(2).tolist()
    return RuleBook.of(rows.classes, rules, scales, baseline)
