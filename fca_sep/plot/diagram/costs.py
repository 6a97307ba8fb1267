"""What makes a line diagram hard to read, and what it would cost to shift a set of nodes sideways.

Levels are fixed. Every flaw is then a function of one or two linear forms in the nodes' x, so all
shifts of a set are priced at once, from the few forms that the set takes part in.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fca_sep.bits import Flags, Floats, Indices
from fca_sep.plot.diagram.layers import GAP, Order

_CLEARANCE = 0.65  # how far to the side an edge must pass a node
_EPSILON = 1e-6


class Flaw(NamedTuple):
    """Forms, as rows of a matrix, and what their values cost. Two forms make a complex one."""

    forms: sparse.csr_array
    cost: Callable[[Floats], Floats | Flags]

    def total(self, x: Floats) -> float:
        """The cost of a drawing."""
        return float(self.cost(self.forms @ x).sum())

    def effects(self, sets: sparse.csr_array) -> list[tuple[Indices, Floats]]:
        """For each set of nodes, the forms that change as it shifts by 1, and by how much."""
        product = (self.forms @ sets.T).tocsc()
        product.data[np.abs(product.data) < _EPSILON] = 0
        product.eliminate_zeros()
        return [(product.indices[i:j], product.data[i:j]) for i, j in pairwise(product.indptr)]


def collisions(order: Order) -> Flaw:
    """A node too close to another, or to an edge that passes its level."""
    level, nodes = order.level, sparse.eye_array(len(order.level), format="csr")
    first, second = _overlapping(level, level + 1)
    by_level, starts = np.argsort(level, kind="stable"), np.bincount(level + 1).cumsum()
    edges, places = _runs(starts[level[order.low] + 1], starts[level[order.high]])
    passed = by_level[places]
    forms = (
        (nodes[first] - nodes[second]) / GAP,
        (nodes[passed] - _along(order, edges, level[passed])) / _CLEARANCE,
    )
    return Flaw(sparse.vstack(forms, "csr"), lambda distance: np.abs(distance) < 1 - _EPSILON)


def crossings(order: Order) -> Flaw:
    """Two edges that change sides between the lowest and the highest level that they share."""
    bottom, top = order.level[order.low], order.level[order.high]
    e, f = _overlapping(bottom, top)
    apart = (order.low[e] != order.low[f]) & (order.high[e] != order.high[f])
    e, f = e[apart], f[apart]
    below, above = (
        _along(order, e, level) - _along(order, f, level)
        for level in (np.maximum(bottom[e], bottom[f]), np.minimum(top[e], top[f]))
    )
    return Flaw(below + 1j * above, lambda sides: sides.real * sides.imag < 0)


def skews(order: Order) -> Flaw:
    """Four covers that close a diamond, and are no parallelogram although their levels allow it."""
    chains = order.adjacency()[order.high].tocoo()
    low, middle, high = order.low[chains.row], order.high[chains.row], chains.col
    ends = low * len(order.level) + high
    left, right = _overlapping(ends, ends + 1)
    nodes = sparse.eye_array(len(order.level), format="csr")
    forms = nodes[low[left]] + nodes[high[left]] - nodes[middle[left]] - nodes[middle[right]]
    is_only = np.bincount(np.concatenate([left, right]), minlength=len(ends))[left] == 1
    possible = np.flatnonzero(is_only & (forms @ order.level == 0))
    return Flaw(forms[possible], lambda skew: np.abs(skew) > _EPSILON)


def slants(order: Order) -> Flaw:
    """How far the edges run sideways."""
    nodes = sparse.eye_array(len(order.level), format="csr")
    rises = order.level[order.high] - order.level[order.low]
    return Flaw(sparse.diags_array(rises**-0.5) @ (nodes[order.high] - nodes[order.low]), np.square)


def _along(order: Order, edges: Indices, levels: Indices) -> sparse.csr_array:
    """The forms that give the x of each edge at a level."""
    low, high = order.low[edges], order.high[edges]
    share = (levels - order.level[low]) / (order.level[high] - order.level[low])
    entries = np.column_stack([1 - share, share]).ravel(), np.column_stack([low, high]).ravel()
    starts = 2 * np.arange(len(edges) + 1)
    return sparse.csr_array((*entries, starts), shape=(len(edges), len(order.level)))


def _overlapping(starts: Indices, stops: Indices) -> tuple[Indices, Indices]:
    """All pairs of half-open intervals that meet."""
    by_start = np.argsort(starts, kind="stable")
    first, second = _runs(
        np.arange(len(starts)) + 1, starts[by_start].searchsorted(stops[by_start])
    )
    return by_start[first], by_start[second]


def _runs(starts: Indices, stops: Indices) -> tuple[Indices, Indices]:
    """All pairs (i, j) with starts[i] <= j < stops[i]."""
    lengths = stops - starts
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (stops - lengths.cumsum())[owners]
