"""The search for pseudo-closed sets, run on the rows of a context.

Equal rows are merged, and items are numbered from the rarest. Rows of equal weight are packed into
blocks, with a word of bits for each item that occurs in the block.

Each level deals its rows out to the items that it will try, so the table shrinks as the search goes
down. One hand for each item is enough: what lies below an item uses only the hands of larger items,
and these were tried before.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fca_sep.bits import Bits, Flags, Indices
from fca_sep.closure.pseudo_closed import (
    DEPTH,
    END,
    FIRST,
    ITEM,
    NONE,
    SIZE,
    WORK,
    Search,
    is_cramped,
    propose,
    settle,
)
from fca_sep.compiled import kernel, popcount, step

# In a sparser table, a block would list mostly items of other rows. There each row is a block.
_DENSE = 0.1


class Table(NamedTuple):
    """Blocks of rows, and each item's hand: the rows that have it as well as the current set."""

    block_starts: Indices
    items: Indices  # ascending within each block
    words: Bits  # which rows of the block have that item
    weights: Indices  # of each row of a block
    starts: Indices  # where each item's hand begins in the next two arrays
    stops: Indices
    held_blocks: Indices
    held_words: Bits
    counts: Indices  # the weight of each hand
    wanted: Flags
    shared: Indices

    @classmethod
    def of(cls, matrix: sparse.csr_array, weights: Indices) -> "Table":
        """From distinct rows, at the empty set."""
        n_rows, n_items = matrix.shape
        height = 64 if matrix.nnz > _DENSE * n_rows * n_items else 1
        order = np.lexsort((-(matrix @ 0.5 ** np.arange(n_items)), weights))  # alike rows together
        bit = (np.arange(n_rows) - weights[order].searchsorted(weights[order])) % height
        firsts = np.flatnonzero(bit == 0)
        packing = np.uint64(1) << bit.astype(np.uint64), order, np.append(firsts, n_rows)
        by_item = (sparse.csr_array(packing, shape=(len(firsts), n_rows)) @ matrix).tocsc()
        by_block = by_item.tocsr()  # which sorts each block
        return cls(
            block_starts=by_block.indptr.astype(np.int64),
            items=by_block.indices.astype(np.int32),
            words=by_block.data,
            weights=weights[order[firsts]].astype(np.int64),
            starts=by_item.indptr[:-1].astype(np.int64),
            stops=by_item.indptr[1:].astype(np.int64),
            held_blocks=by_item.indices.astype(np.int32),
            held_words=by_item.data,
            counts=(matrix.T @ weights).astype(np.int64),
            wanted=np.zeros(n_items, np.bool_),
            shared=np.zeros(n_items, np.int64),
        )


@kernel(rate=3e6, compile_seconds=4, allocates=False)
def advance(s: Search, table: Table, min_count: int, quota: int) -> tuple[int, bool]:
    """Search until `quota` work is done or room runs out: how many sets it met, and if it ended."""
    s.at[WORK] = met = 0
    while s.at[WORK] < quota and not is_cramped(s):
        if not propose(s):
            return met, True
        item = s.path[s.at[DEPTH], ITEM]
        settle(s, table.shared, _shared_items(s, table, item), table.counts[item])
        _deal_rows(s, table, item, min_count)
        met += 1
    return met, False


@step(allocates=False)
def _shared_items(s: Search, table: Table, item: int) -> int:
    """List the items outside the set that all its rows have; most often a few rows rule all out."""
    block_starts, items, words, shared = table.block_starts, table.items, table.words, table.shared
    first, last = table.starts[item], table.stops[item]
    if first == last:
        return int(len(shared) - s.at[SIZE])  # `settle` reads no list of all items
    block, held, n_shared = table.held_blocks[first], table.held_words[first], 0
    for place in range(block_starts[block], block_starts[block + 1]):
        shared[n_shared] = items[place]
        n_shared += (words[place] & held == held) & (not s.inside[items[place]])
    work = block_starts[block + 1] - block_starts[block]
    while n_shared and last > first + 1:
        last -= 1
        block, held, kept = table.held_blocks[last], table.held_words[last], 0
        place, stop = block_starts[block], block_starts[block + 1]
        for k in range(n_shared):
            while place < stop and items[place] < shared[k]:
                place += 1
            if place < stop and items[place] == shared[k] and words[place] & held == held:
                shared[kept] = shared[k]
                kept += 1
        n_shared, work = kept, work + place - block_starts[block]
    s.at[WORK] += work
    return n_shared


@step(allocates=False)
def _deal_rows(s: Search, table: Table, item: int, min_count: int) -> None:
    """Hand the set's rows to the options of its level, and drop the options that get too few."""
    block_starts, items, words = table.block_starts, table.items, table.words
    held_blocks, held_words, stops = table.held_blocks, table.held_words, table.stops
    counts, wanted, options, blockers = table.counts, table.wanted, s.options, s.blockers
    level, least, work = s.path[s.at[DEPTH]], len(wanted), 0
    for option in range(level[FIRST], level[END]):
        if blockers[option] == NONE or s.inside[blockers[option]]:
            least = options[option]
            wanted[least], stops[least], counts[least] = True, table.starts[least], 0
    if least == len(wanted):
        return
    for entry in range(table.starts[item], stops[item]):
        block, held = held_blocks[entry], held_words[entry]
        weight, start, place = (
            table.weights[block],
            block_starts[block],
            block_starts[block + 1] - 1,
        )
        while place >= start and items[place] >= least:
            other, both = items[place], words[place] & held
            if both and wanted[other]:
                held_blocks[stops[other]], held_words[stops[other]] = block, both
                stops[other] += 1
                counts[other] += weight * popcount(both)
            place -= 1
        work += block_starts[block + 1] - place
    kept = level[FIRST]
    for option in range(level[FIRST], level[END]):
        other = options[option]
        if not wanted[other] or counts[other] >= min_count:
            options[kept], blockers[kept] = other, blockers[option]
            kept += 1
        wanted[other] = False
    s.at[WORK] += work + 2 * (level[END] - level[FIRST])
    level[END] = kept
