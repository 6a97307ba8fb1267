"""The cover relation among closed itemsets.

Y covers X exactly when every item of Y − X closes X to Y (Lindig). No closure is computed here: an
extent is known by the sum of its rows' random keys, and one pass over the rows of X gives the sum
for X plus each item.
"""

from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from fca_sep.bits import Indices, offsets
from fca_sep.compiled import kernel, step
from fca_sep.mining.miner import Itemsets

_WORK_PER_CALL = 50_000_000


def cover_edges(matrix: Any, closed: Itemsets, min_count: int) -> tuple[Indices, Indices]:
    """Where the smaller and the larger set of each cover stand among all frequent `closed`."""
    for seed in count():
        keys = np.random.default_rng(seed).integers(0, 2**64, matrix.shape[0], np.uint64)
        own, degrees, extended = _all_sums(matrix, closed, min_count, keys)
        if own.is_unique:  # each sum names one extent, so the result is exact
            break
    n = len(own)
    pairs = np.repeat(np.arange(n) * n, degrees) + own.get_indexer(extended)
    pairs, votes = np.unique(pairs, return_counts=True)
    smaller, larger = np.divmod(pairs, n)
    covers = votes == closed.sizes[larger] - closed.sizes[smaller]
    return smaller[covers], larger[covers]


def _all_sums(matrix: Any, closed: Itemsets, min_count: int, keys: Any) -> tuple[Any, Any, Any]:
    rows = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    sets = offsets(closed.sizes), closed.items.astype(np.int32)
    own, degrees = np.zeros(len(closed.sizes), np.uint64), np.zeros(len(closed.sizes), np.int64)
    buffer, parts, done = np.empty((1 << 20) + matrix.shape[1], np.uint64), [], 0
    while done < len(own):
        done, written = _sums(
            rows, sets, matrix.shape[1], min_count, keys, done, own, degrees, buffer
        )
        parts.append(buffer[:written].copy())
    return pd.Index(own), degrees, np.concatenate([buffer[:0], *parts])


@step
def _narrow(rows: Any, extent: Any, size: int, item: int) -> int:
    """Move the rows with `item` to the front of `extent[:size]`, and count them."""
    starts, items = rows
    kept = 0
    for k in range(size):
        row = extent[k]
        low, length = starts[row], starts[row + 1] - starts[row]
        while length > 1:
            low += (items[low + length // 2] <= item) * (length // 2)
            length -= length // 2
        if length and items[low] == item:
            extent[k], extent[kept] = extent[kept], row
            kept += 1
    return kept


@kernel
def _sums(
    rows: Any,
    sets: Any,
    n_items: int,
    min_count: int,
    keys: Any,
    current: int,
    own: Any,
    degrees: Any,
    out: Any,
) -> tuple[int, int]:
    """From set `current` on: the sum of each extent, and those of its frequent extensions.

    `chain` lists items, and the rows with its first d items are `extent[:sizes[d]]`. Sets come in
    depth-first order, so most of the chain carries over from one to the next.
    """
    starts, items = rows
    set_starts, set_items = sets
    extent, chain = np.arange(len(keys)), np.zeros(n_items, np.int64)
    sizes, waiting = np.zeros(n_items + 1, np.int64), np.zeros(n_items, np.int64)
    tally, touched = np.zeros(n_items, np.int64), np.zeros(n_items + 1, np.int64)
    sums = np.zeros(n_items, np.uint64)
    sizes[0], depth, written, work = len(keys), 0, 0, 0
    while current < len(own) and work < _WORK_PER_CALL and written + n_items <= len(out):
        members = set_items[set_starts[current] : set_starts[current + 1]]
        for item in members:
            waiting[item] = 1
        kept = 0
        while kept < depth and waiting[chain[kept]]:
            waiting[chain[kept]] = 0
            kept += 1
        depth = kept
        for item in members:
            if waiting[item]:
                waiting[item], chain[depth] = 0, item
                sizes[depth + 1] = _narrow(rows, extent, sizes[depth], item)
                work += 4 * sizes[depth]
                depth += 1
        n_touched = 0
        for row in extent[: sizes[depth]]:
            own[current] += keys[row]
            work += starts[row + 1] - starts[row]
            for item in items[starts[row] : starts[row + 1]]:
                touched[n_touched] = item
                n_touched += tally[item] == 0
                tally[item] += 1
                sums[item] += keys[row]
        for item in touched[:n_touched]:
            if min_count <= tally[item] < sizes[depth]:
                out[written] = sums[item]
                written += 1
                degrees[current] += 1
            tally[item], sums[item] = 0, 0
        current += 1
    return current, written
