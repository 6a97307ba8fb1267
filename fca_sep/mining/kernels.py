"""Close-by-one (Kuznetsov) with the table reduction of LCM (Uno et al.), on rows of bits.

Items are numbered from rare to frequent. The *branch* of an item holds the itemsets whose rarest
item it is. A branch packs just the rows with its item, and just the items that are frequent there:

    key bits     [rarer items, for maximal sets only] [the item] [the candidates, rare to frequent]
    check bits   rarer items; they matter only as proof that a closure belongs to another branch

Every node then shrinks its table. Rows that agree on the key bits still in play become one
weighted row, their intersection, which is all that a closure needs.

The search keeps its own stack, so it can return at any node and resume there.
"""

from typing import Any

import numpy as np

from fca_sep.compiled import kernel, lowest_bit, step

Array = Any
FREQUENT, CLOSED, MAXIMAL = range(3)

# Slots of the search's cursor, and of a stack frame.
BRANCH, DEPTH, FOUND, WRITTEN, WORK = range(5)
FIRST_ROW, END_ROW, LOWEST, PIVOT, SIZE = range(5)

ZERO, ONE = np.uint64(0), np.uint64(1)
_MIX = np.uint64(0x9E3779B97F4A7C15)
_WORK_PER_CALL = 20_000_000  # rows and items visited: a small fraction of a second


@step
def _merge(
    table: Array, weights: Array, rows: Array, n: int, live: Array, end: int, slots: Array
) -> int:
    """Append `rows[:n]` at `end`, merged where they agree on `live`; return the new end.

    Afterwards `rows` says where each one went.
    """
    log_size = 1
    while 1 << log_size < 2 * n:
        log_size += 1
    for slot in range(1 << log_size):
        slots[slot] = -1
    for k in range(n):
        row, mixed = rows[k], ZERO
        for w in range(len(live)):
            mixed = ((mixed >> np.uint64(29)) + mixed + (table[row, w] & live[w])) * _MIX
        slot = int(np.int64(mixed >> np.uint64(64 - log_size)))
        while slots[slot] >= 0:
            difference = ZERO
            for w in range(len(live)):
                difference |= (table[slots[slot], w] ^ table[row, w]) & live[w]
            if not difference:
                break
            slot = (slot + 1) & ((1 << log_size) - 1)
        target = slots[slot]
        if target < 0:
            slots[slot] = target = end
            end += 1
            weights[target] = weights[row]
            for w in range(table.shape[1]):
                table[target, w] = table[row, w]
        else:
            weights[target] += weights[row]
            for w in range(table.shape[1]):
                table[target, w] &= table[row, w]
        rows[k] = target
    return end


@step
def _gather(items: Array, begins: Array, ends: Array, groups: Array, nothing: int) -> Array:
    """The pairs (item, group) of the items that all sorted lists of a group share.

    Groups are numbered by first appearance. Places left over hold the item `nothing`. Flat pairs
    spare the later passes a mispredicted branch for every short list.
    """
    starts, stops = np.empty(len(groups), np.int64), np.empty(len(groups), np.int64)
    size = n_groups = 0
    for k in range(len(groups)):
        is_new = groups[k] == n_groups
        size += (ends[k] - begins[k]) * is_new
        n_groups += is_new
    pairs = np.empty((size, 2), np.uint32)
    size = n_groups = 0
    for k in range(len(groups)):
        group, position = groups[k], begins[k]
        if group == n_groups:
            starts[group] = size
            while position < ends[k]:
                pairs[np.uint64(size), 0] = items[np.uint64(position)]
                pairs[np.uint64(size), 1] = group
                size, position = size + 1, position + 1
            stops[group] = size
            n_groups += 1
            continue
        kept = starts[group]
        for old in range(starts[group], stops[group]):
            item, pairs[old, 0] = pairs[old, 0], nothing
            while position < ends[k] and items[position] < item:
                position += 1
            if position < ends[k] and items[position] == item:
                pairs[kept, 0] = item
                kept += 1
        stops[group] = kept
    return pairs


@step
def _frequent(pairs: Array, weights: Array, min_count: int, own: int, scratch: Array) -> Array:
    """The frequent items of `pairs`: those up to `own`, then the others from rare to frequent."""
    tally, touched, n_touched = scratch[0], scratch[1], 0
    if len(pairs) > len(tally):  # then looking at every item is cheaper than keeping track
        for k in range(len(pairs)):
            tally[pairs[k, 0]] += weights[pairs[k, 1]]
        for item in range(len(tally)):
            touched[n_touched] = item
            n_touched += tally[item] >= min_count
            tally[item] *= tally[item] >= min_count
    else:
        for k in range(len(pairs)):
            item = pairs[k, 0]
            touched[n_touched] = item
            n_touched += tally[item] == 0
            tally[item] += weights[pairs[k, 1]]
    tally[-1] = 0
    found, n = np.empty(n_touched, np.int64), 0
    for k in range(n_touched):
        item = touched[k]
        found[n] = np.int64(tally[item] * (item > own)) << 32 | item
        n += tally[item] >= min_count
        tally[item] = 0
    gap = n
    while gap > 1:  # Shell's sort: Numba's own takes two seconds to compile
        gap = max(gap * 2 // 5, 1)
        for k in range(gap, n):
            while k >= gap and found[k - gap] > found[k]:
                found[k - gap], found[k] = found[k], found[k - gap]
                k -= gap
    for k in range(n):
        found[k] &= 0xFFFFFFFF
    return found[:n]


@step
def _set_bits(table: Array, pairs: Array, names: Array, first: int, scratch: Array) -> None:
    """Write `pairs` into the rows of a table. The items in `names` get the bits from `first` on."""
    place = scratch[0]
    for k in range(len(names)):
        place[names[k]] = first + k + 1
    for k in range(len(pairs) if len(names) else 0):
        present = place[pairs[k, 0]] > 0
        bit = place[pairs[k, 0]] - present
        table[pairs[k, 1], np.uint32(bit >> 6)] |= np.uint64(present) << np.uint64(bit & 63)
    for k in range(len(names)):
        place[names[k]] = 0


@step
def _open_branch(lists: Any, item: int, min_count: int, kind: int, scratch: Array) -> Any:
    """The packed table of an item's branch, the item of each key bit, and a stack of one frame."""
    starts, items, item_starts, item_rows, places = lists
    rows = item_rows[item_starts[item] : item_starts[item + 1]]
    n, nothing = len(rows), scratch.shape[1] - 1
    heads, cuts, ends = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    weights, groups = np.empty(2 * n, np.int64), np.empty(n, np.int64)
    for k in range(n):  # heads to cuts are check items, cuts to ends key items
        row = rows[k]
        heads[k], ends[k], weights[k], groups[k] = starts[row], starts[row + 1], 1, k
        place = places[row] - 1
        while items[place] > item:
            place -= 1
        places[row], cuts[k] = place, starts[row] if kind == MAXIMAL else place

    pairs = _gather(items, cuts, ends, groups, nothing)
    keys = _frequent(pairs, weights, min_count, item, scratch)
    depths = 2 + (len(keys) if kind == FREQUENT else min(n, len(keys)))
    lives, own_bit = np.zeros((depths, (len(keys) + 63) // 64), np.uint64), 0
    for bit in range(len(keys)):
        lives[0, bit >> 6] |= ONE << np.uint64(bit & 63)
        own_bit += keys[bit] < item
    keyed = np.zeros((2 * n, lives.shape[1]), np.uint64)
    _set_bits(keyed, pairs, keys, n - n, scratch)  # a literal 0 would compile it twice
    n_groups = _merge(keyed, weights, groups, n, lives[0], n, np.empty(4 * n, np.int32)) - n

    for k in range(n):
        groups[k] -= n
    pairs = _gather(items, heads, cuts if kind == CLOSED else heads, groups, nothing)
    checks = _frequent(pairs, weights[n:], min_count, item, scratch)
    table = np.zeros((3 * n_groups, (len(keys) + len(checks) + 63) // 64), np.uint64)
    merged_weights = np.empty(len(table), np.int64)
    for row in range(n_groups):
        merged_weights[row] = weights[n + row]
        for w in range(keyed.shape[1]):
            table[row, w] = keyed[n + row, w]
    _set_bits(table, pairs, checks, len(keys), scratch)

    frames = np.empty((depths, 5), np.int64)
    frames[0, FIRST_ROW], frames[0, END_ROW], frames[0, SIZE] = 0, n_groups, 0
    frames[0, LOWEST], frames[0, PIVOT] = own_bit, own_bit + 1
    closures = np.zeros((depths, table.shape[1]), np.uint64)
    work = 4 * n * (8 + len(items) // len(starts))
    return (table, merged_weights, keys, frames, closures, lives), work


@step
def _explore(branch: Any, cursor: Array, path: Array, out: Any, min_count: int, kind: int) -> bool:
    """Search a branch until it ends or a buffer fills. True means that the table needs room."""
    table, weights, keys, frames, closures, lives = branch
    out_items, out_sizes, out_counts = out
    n_words, n_key_words = table.shape[1], lives.shape[1]
    rows = np.empty(frames[0, END_ROW] + 1, np.int64)
    slots = np.empty(4 * frames[0, END_ROW], np.int32)
    tally, later = np.zeros(64, np.int64), np.zeros(n_words, np.uint64)
    depth, found, written, work = cursor[DEPTH], cursor[FOUND], cursor[WRITTEN], cursor[WORK]
    cramped = False
    while depth >= 0 and work < _WORK_PER_CALL:
        if len(out_sizes) and (found == len(out_sizes) or written + len(path) > len(out_items)):
            work = _WORK_PER_CALL
            break
        first_row, end_row = frames[depth, FIRST_ROW], frames[depth, END_ROW]
        cramped = 2 * end_row - first_row > len(table)
        if cramped:
            break
        pivot = frames[depth, PIVOT] - 1  # candidates go from frequent to rare
        while (
            pivot >= frames[depth, LOWEST]
            and not lives[depth, pivot >> 6] >> np.uint64(pivot & 63) & ONE
        ):
            pivot -= 1 if lives[depth, pivot >> 6] else (pivot & 63) + 1
        if pivot < frames[depth, LOWEST]:
            depth -= 1
            continue
        frames[depth, PIVOT] = pivot
        word, shift = pivot >> 6, np.uint64(pivot & 63)
        work += (end_row - first_row + 8) * n_words * 4

        n = first_row - first_row  # the rows with the pivot
        for row in range(first_row, end_row):
            rows[np.uint64(n)] = row
            n += np.int64(table[np.uint64(row), np.uint64(word)] >> shift & ONE)

        canonical = True  # the closure adds only the pivot and later candidates
        for w in range(n_words):
            later[w] = lives[depth, w] if word <= w < n_key_words else ZERO
            closure, floor = ~ZERO, closures[depth, w]
            if w == word:
                later[w] &= ~ZERO << shift
                floor |= ONE << shift
            for k in range(n if kind != FREQUENT else 0):
                closure &= table[rows[k], w]
                if closure == floor:
                    break
            closures[depth + 1, w] = closure if kind != FREQUENT else floor
            if closures[depth + 1, w] & ~floor & ~later[w]:
                canonical = False
                break
        if not canonical:
            continue

        size, extensible, descend = frames[depth, SIZE], False, False
        for w in range(n_key_words):
            added = closures[depth + 1, w] & ~closures[depth, w]
            open_bits = (lives[depth, w] if kind == MAXIMAL else later[w]) & ~added
            while added:
                path[size] = keys[64 * w + lowest_bit(added)]
                size += 1
                added &= added - ONE
            live = ZERO  # which of the open bits stay frequent
            for k in range(n if open_bits else 0):
                present, weight = table[rows[k], w] & open_bits, weights[rows[k]]
                while present:
                    tally[lowest_bit(present)] += weight
                    present &= present - ONE
            while open_bits:
                bit = lowest_bit(open_bits)
                live |= np.uint64(tally[bit] >= min_count) << np.uint64(bit)
                tally[bit] = 0
                open_bits &= open_bits - ONE
            lives[depth + 1, w] = live
            extensible |= live != ZERO
            descend |= live & later[w] != ZERO

        if kind != MAXIMAL or not extensible:
            if len(out_sizes):
                out_sizes[found], out_counts[found] = size, 0
                for k in range(n):
                    out_counts[found] += weights[rows[k]]
                for k in range(size):
                    out_items[written + k] = path[k]
                written += size
            found += 1
        if descend:
            depth += 1
            frames[depth, END_ROW] = _merge(table, weights, rows, n, lives[depth], end_row, slots)
            frames[depth, FIRST_ROW], frames[depth, SIZE] = end_row, size
            frames[depth, LOWEST], frames[depth, PIVOT] = pivot + 1, len(keys)
    cursor[DEPTH], cursor[FOUND], cursor[WRITTEN], cursor[WORK] = depth, found, written, work
    return cramped


@kernel
def advance(
    lists: Any,
    branch: Any,
    cursor: Array,
    last: int,
    path: Array,
    out: Any,
    min_count: int,
    kind: int,
    scratch: Array,
) -> Any:
    """Search on for a moment, from `cursor` down to branch `last`. Returns the open branch.

    `lists` holds the items of each row, the rows of each item, and for each row the place of the
    last branch's item. Found sets go to `out`, or are only counted if that is empty. The second
    result says that the branch's table needs room.
    """
    cursor[FOUND] = cursor[WRITTEN] = cursor[WORK] = 0
    while cursor[WORK] < _WORK_PER_CALL:
        if cursor[DEPTH] < 0:
            if cursor[BRANCH] == last:
                break
            cursor[BRANCH] -= 1
            branch, work = _open_branch(lists, cursor[BRANCH], min_count, kind, scratch)
            cursor[DEPTH] = 0
            cursor[WORK] += work
        if _explore(branch, cursor, path, out, min_count, kind):
            return branch, True
    return branch, False
