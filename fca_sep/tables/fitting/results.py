"""From regions, as the searches find them, to a result in the user's terms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fca_sep import bits
from fca_sep.bits import Indices
from fca_sep.search.covering.held_out import rule_weight
from fca_sep.search.covering.sequential import Region
from fca_sep.search.packed_rows import UNLABELLED
from fca_sep.tables.labelled.table import LabelledTable
from fca_sep.tables.pairs import Obstacle
from fca_sep.tables.result import TableSeparation, with_rows
from fca_sep.tables.rule_text import rule_text, tidied
from fca_sep.tables.rulebook import UNDECIDED, Rule, RuleBook
from fca_sep.tables.saved import Document, Remarks, Summary


def as_result(
    data: LabelledTable,
    regions: Sequence[Region],
    method: str,
    witness: Obstacle | None = None,
    target: int | None = None,
    remarks: Remarks | None = None,
) -> TableSeparation:
    """Put regions into the user's terms, by class and then by support."""
    scales = {scale.column: scale for scale in data.table.scales}
    n_rows, n_classes = len(data.codes), len(data.classes)
    own, foreign = np.zeros((2, n_rows), np.bool_)
    entries = []
    for region, rows in zip(regions, rows_in(data, regions), strict=True):
        codes = data.codes[rows]
        right = rows[codes == region.code]
        wrong = rows[(codes != region.code) & (codes != UNLABELLED)]
        own[right], foreign[wrong] = True, True
        conditions = tidied(data.in_column_order(region.literals), scales)
        rule = Rule(
            label=data.classes[region.code],
            kind=region.kind,
            rule=rule_text(conditions, scales),
            conditions=conditions,
            itemset=frozenset(data.table.names[i] for i in _itemset(data, region, rows)),
            support=len(right),
            errors=len(wrong),
            weight=rule_weight(len(right), len(wrong), n_classes),
        )
        entries.append((region, rule))
    entries.sort(key=lambda entry: (entry[0].code, -entry[1].support))
    rules = [rule for _, rule in entries]
    book = RuleBook.of(data.classes, rules, scales, on_baskets=data.is_baskets)
    ordered = [region for region, _ in entries]
    vote = book.vote(rows_in(data, ordered), n_rows)
    covered = np.bincount(data.codes[own], minlength=n_classes).tolist()
    unlabelled, *sizes = np.bincount(data.codes + 1, minlength=n_classes + 1).tolist()
    wanted = data.codes != UNLABELLED if target is None else data.codes == target
    assigned = int((vote.codes[data.codes == UNLABELLED] != UNDECIDED).sum())
    summary = Summary(
        sizes, covered, int(foreign.sum()), int(data.conflicts.sum()), unlabelled, assigned
    )
    separated, remarks = bool(own[wanted].all() and not foreign.any()), remarks or Remarks()
    if remarks.max_len:
        remarks = replace(remarks, out_of_reach=int((wanted & ~own & ~data.conflicts).sum()))
    document = Document(method, separated, witness, data.label_name, summary, book, None, remarks)
    index = data.table.index
    return with_rows(document, vote, index, index[data.conflicts], (data, ordered))


def rows_in(data: LabelledTable, regions: Sequence[Region]) -> Iterator[Indices]:
    """The rows of each region."""
    everything = bits.pack(np.ones(len(data.codes), np.bool_))
    for region in regions:
        yield bits.to_indices(data.table.incidence.where(region.literals, everything))


def _itemset(data: LabelledTable, region: Region, rows: Indices) -> Indices:
    """An ideal's top is what all its rows share; a filter's bottom is what any of them has."""
    items = data.table.incidence.T
    return items.rows_with(rows) if region.kind == "ideal" else items.overlaps(rows)[0]
