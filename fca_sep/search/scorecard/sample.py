"""The rows as histograms, for the scorecard search: sums over the rows of every literal at once.

As in histogram-based gradient boosting, a row has one *bin* of each cut column instead of half of
that column's items. With B of rows × bins and S of literals × bins, the sums of some values V are
S (Bᵀ V). So a pass costs the table's cells, and baskets stay sparse.

A literal's description length is log(columns · literals of its column / 2) nats: what it takes to
name the column and then the literal, whose complement says the same.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from fca_sep import bits
from fca_sep.bits import Flags, Floats, Indices
from fca_sep.context.incidence import Incidence
from fca_sep.search.labelled_rows import Labelled, holds

#: A rule is its literals, as ascending positions in `Sample.literals`.
Conjunction: TypeAlias = tuple[int, ...]

# A condition's penalty is this share of its description length, since many literals say nearly the
# same. At the full length cards are half as long, and lose 0.014 of AUC.
_PENALTY_SHARE = 0.35
# Beyond so many rows it grows with their logarithm, as in the BIC. Without that, a card on 40,000
# rows gets twice the conditions, and is no better.
_MANY_ROWS, _SURCHARGE = 3_000, 0.8
_NEGATION = 0.05  # nats, to break ties: the positive way to say a thing reads better
_DENSE = 100_000  # cells; on so few, SciPy spends more on its checks than on the sums
_FEW_ROWS = 5  # an item or a rule with fewer rows would single them out


class Span(NamedTuple):
    """The items of one column. The first `cuts` are ``<=``, and as many after them ``>``."""

    size: int
    cuts: int = 0


class Sample:
    """Weighted, labelled rows, and the `literals` that a scorecard may use on them."""

    def __init__(self, data: Labelled, spans: Sequence[Span]) -> None:
        incidence, codes, weights = data.incidence, data.codes, data.weights
        self.incidence, self.weights = incidence, weights
        self.codes, self.n_classes = codes, data.n_classes
        self.truth: Floats = (codes == np.arange(data.n_classes)[:, None]) * weights
        self.few = min(_FEW_ROWS, max(weights.sum() // 10, 1))
        self._bins, of_items = _binned(incidence, spans)
        n_items, total = incidence.shape[1], weights.sum()
        rows = np.tile(of_items @ (self._bins.T @ weights), 2)
        self.literals = np.flatnonzero(data.allowed & (np.minimum(rows, total - rows) >= self.few))
        items, self.is_negated = self.literals % max(n_items, 1), self.literals >= n_items
        self._spread = sparse.diags_array(1 - 2.0 * self.is_negated) @ of_items[items]
        self._bins, self._spread = (
            matrix.toarray() if np.prod(matrix.shape) <= _DENSE else matrix
            for matrix in (self._bins, self._spread)
        )

        columns = np.tile(np.repeat(np.arange(len(spans)), [span.size for span in spans]), 2)
        sizes = np.bincount(columns[self.literals], minlength=len(spans))
        self.description_lengths: Floats = np.log(
            np.maximum(np.count_nonzero(sizes) * sizes[columns] / 2, 2)
        )
        self.nats = self.description_lengths[self.literals]
        surcharge = _SURCHARGE * max(np.log(len(codes) / _MANY_ROWS), 0)
        self.penalties: Floats = (
            _PENALTY_SHARE * self.nats + surcharge + _NEGATION * self.is_negated
        )
        self.families, self._opposites = _relatives(spans, self.literals)
        self._holds: dict[int, Flags] = {}

    def holds(self, rule: Conjunction) -> Flags:
        """The rows of a rule."""
        flags = np.ones(len(self.codes), np.bool_)
        for literal in rule:
            if literal not in self._holds:
                self._holds[literal] = holds(self.incidence, self.literals[[literal]])
            flags &= self._holds[literal]
        return flags

    def opposite(self, literal: int) -> int | None:
        """The literal that holds on the other rows, apart from missing cells, if it is allowed."""
        found = int(self._opposites[literal])
        return None if found < 0 else found

    def penalty(self, rule: Conjunction) -> float:
        """The nats of loss that a rule must save."""
        return float(sum(self.penalties[literal] for literal in rule))

    def sums(self, rule: Conjunction, values: Floats) -> tuple[Floats, Floats]:
        """Sum rows × k `values` over a rule's rows: by further literal (literals × k), and all."""
        bins = self._bins
        if rule:
            rows = self.holds(rule).nonzero()[0]
            bins, values = bins[rows], values.take(rows, axis=0)
        total = np.ones(len(values)) @ values
        sums = self._spread @ (bins.T @ values)
        sums += self.is_negated[:, None] * total
        return sums, total


def _binned(incidence: Incidence, spans: Sequence[Span]) -> tuple[Any, Any]:
    """Rows × bins and items × bins. An item that is no cut is its own bin."""
    n_rows, n_items = incidence.shape
    is_plain, ladders, start = np.ones(n_items, np.bool_), [], 0
    for span in spans:
        if span.cuts:
            is_plain[start : start + 2 * span.cuts] = False
            ladders.append((start, span.cuts))
        start += span.size
    plain = np.flatnonzero(is_plain)
    lists = (incidence.T.take(plain).T if ladders else incidence).index_lists()
    pairs, blocks, n_bins = [np.array([plain, np.arange(len(plain))])], [lists], len(plain)
    for start, cuts in ladders:
        lines = np.array([incidence.column_bits(start + cuts + cut) for cut in range(cuts)])
        rungs = bits.unpack(lines, n_rows).sum(axis=0, dtype=np.int32)
        filled = bits.unpack(incidence.column_bits(start) | lines[0], n_rows)
        parts = np.ones(filled.sum(), np.bool_), rungs[filled], bits.offsets(filled)
        blocks.append(sparse.csr_array(parts, shape=(n_rows, cuts + 1)))
        cut, rung = np.indices((cuts, cuts + 1)).reshape(2, -1)
        pairs.append(np.array([start + cut + cuts * (rung > cut), n_bins + rung]))
        n_bins += cuts + 1
    items, bins = np.concatenate(pairs, axis=1)
    of_items = sparse.csr_array((np.ones(len(items)), (items, bins)), shape=(n_items, n_bins))
    return sparse.hstack(blocks, format="csr").astype(np.float64), of_items


def _relatives(spans: Sequence[Span], literals: Indices) -> tuple[Indices, Indices]:
    """For each literal a number that the thresholds of one scale share, and its opposite."""
    n_items = sum(span.size for span in spans)
    families = np.arange(2 * n_items)
    opposites, start = np.roll(families, n_items), 0
    for size, cuts in spans:
        if cuts:
            below = np.arange(start, start + cuts)
            families[below], families[below + cuts] = start, start + cuts
            opposites[below], opposites[below + cuts] = below + cuts, below
        elif size == 2:
            opposites[[start, start + 1]] = start + 1, start
        start += size
    position = np.full(2 * n_items, -1)
    position[literals] = np.arange(len(literals))
    return families[literals], position[opposites[literals]]
