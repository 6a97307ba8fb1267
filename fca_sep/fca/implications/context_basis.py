"""The canonical basis of a context, on indices.

The search starts in plain Python, with sets of rows as big integers. Once it has run long enough to
repay the wait, it starts over in the kernel, which finds the same implications in the same order.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from fca_sep import bits
from fca_sep.bits import Flags
from fca_sep.closure.basis import Implication
from fca_sep.closure.pseudo_closed import (
    DEPTH,
    FOUND,
    ITEM,
    OLD_SIZE,
    SIZE,
    WORK,
    Search,
    discard,
    is_cramped,
    propose,
    settle,
)
from fca_sep.context.incidence import Incidence
from fca_sep.fca.implications import basis_kernel
from fca_sep.fca.implications.basis_kernel import Table
from fca_sep.progress import Advance

_WORK_PER_CALL = 20_000_000  # about a tenth of a second, after which Python sees Ctrl-C
# Plain Python's work, in steps of the search: a closure, and how many bits take one step.
_STEPS_PER_CLOSURE, _BITS_PER_STEP = 30, 200
_SETS_PER_PAUSE = 500


def basis_of_rows(incidence: Incidence, min_count: int, advance: Advance) -> Iterator[Implication]:
    """Lazily, the implications whose premise at least `min_count` rows have."""
    n_rows, matrix = incidence.shape[0], incidence.index_lists()
    if n_rows < min_count:
        return
    counts = np.bincount(matrix.indices, minlength=incidence.shape[1])
    shared = np.flatnonzero(counts == n_rows).tolist()
    if shared:
        yield Implication([], shared, n_rows)
    items = np.argsort(counts, kind="stable")
    items = items[(counts[items] >= min_count) & (counts[items] < n_rows)]
    known = 0
    for search in _stages(incidence, matrix[:, items], min_count, advance):
        for premise, added, count in search.found(known, items):
            if count and not added:  # all frequent items, which need not be all items
                added = sorted(set(items.tolist()).difference(premise))
            yield Implication(shared + premise, added or None, count)
        known = max(known, search.at[FOUND])


def _stages(
    incidence: Incidence, matrix: sparse.csr_array, min_count: int, advance: Advance
) -> Iterator[Search]:
    """The search at each pause, and at its end."""
    kernel, (n_rows, n_items) = basis_kernel.advance, matrix.shape
    if not kernel.is_repaid(n_rows * n_items / _BITS_PER_STEP + 2 * n_rows):
        search, table = Search.start(n_items).in_lists(), _BigIntegers(matrix.toarray())
        while True:
            search = search.with_room()
            met, has_ended = table.advance(search, min_count)
            advance(met)
            yield search
            work = search.at[WORK] + met * (_STEPS_PER_CLOSURE + n_rows / _BITS_PER_STEP)
            if has_ended:
                return kernel.spend(work)
            if kernel.is_repaid(work):
                break
    _, distinct, weights = np.unique(incidence.row_groups(), return_index=True, return_counts=True)
    search, rows, has_ended = Search.start(n_items), Table.of(matrix[distinct], weights), False
    while not has_ended:
        search = search.with_room()
        met, has_ended = kernel(search, rows, min_count, _WORK_PER_CALL)
        advance(met)
        yield search


class _BigIntegers:
    """A table with an integer for each row and column, and for the sets of each level."""

    def __init__(self, flags: Flags) -> None:
        self.rows, self.columns = _integers(flags), _integers(flags.T)
        n_rows, n_items = flags.shape
        self.extents = [(1 << n_rows) - 1] * (n_items + 1)
        self.outside = [(1 << n_items) - 1] * (n_items + 1)
        self.bit = [1 << item for item in range(n_items)]

    def advance(self, s: Search, min_count: int) -> tuple[int, bool]:
        """As the kernel's `advance`."""
        at, extents, outside, bit = s.at, self.extents, self.outside, self.bit
        at[WORK] = met = 0
        while met < _SETS_PER_PAUSE and not is_cramped(s):
            if not propose(s):
                return met, True
            met += 1
            depth = at[DEPTH]
            level = s.path[depth]
            extent = extents[depth] = extents[depth - 1] & self.columns[level[ITEM]]
            if (count := extent.bit_count()) < min_count:
                discard(s)
                continue
            others = outside[depth - 1]
            for item in s.members[level[OLD_SIZE] : at[SIZE]]:
                others ^= bit[item]
            added = self._shared_items(extent, others)
            for item in added:
                others ^= bit[item]
            outside[depth] = others
            settle(s, added, len(added), count)
        return met, False

    def _shared_items(self, extent: int, candidates: int) -> list[int]:
        """A row that lacks the most frequent candidate usually lacks many others too."""
        shared, rows, columns = [], self.rows, self.columns
        while candidates:
            item = candidates.bit_length() - 1
            if lacking := extent & columns[item] ^ extent:
                candidates &= rows[lacking.bit_length() - 1]
            else:
                shared.append(item)
                candidates ^= 1 << item
        return shared[::-1]


def _integers(flags: Flags) -> list[int]:
    return [int.from_bytes(line.tobytes(), "little") for line in bits.pack(flags)]
