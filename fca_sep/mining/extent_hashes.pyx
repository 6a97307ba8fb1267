"""Hashes of the extents of closed itemsets, and of their extents with one more item.

The hash of a set of rows is a sum over `RowBlocks`, each half of a block's word times a random key
(multilinear hashing). So one pass over the rows of X gives the hash of X + item for every item.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from fca_sep.native.memory cimport release, reserve
from fca_sep.native.words cimport popcount


cdef enum:
    WORK_PER_CALL = 50_000_000  # words visited, after which Python sees Ctrl-C
    BATCH = 1 << 18

cdef struct Rows:  # some rows of one block
    int64_t block
    uint64_t word


@cython.final
cdef class ExtentHashes:
    """An iterator of batches of frequent extensions: each set's number, the item, and the hash.

    On the way it fills in `own`, the hash of each set. The sets come in the miner's order, rarest
    item first, so one shares most of its items with the one before. These form a `chain`, and the
    rows with its first d items are `rows[ends[d - 1]:ends[d]]`.
    """

    cdef const int64_t[::1] block_starts, item_starts, set_starts
    cdef const int32_t[::1] items, item_blocks, set_items
    cdef const uint64_t[::1] words, item_words
    cdef const uint64_t[:, ::1] keys
    cdef uint64_t[::1] own, hashes, out_hashes
    cdef int64_t[::1] ends, tally, out_sets
    cdef int32_t[::1] chain, touched, out_items
    cdef uint8_t[::1] is_due
    cdef Rows* rows
    cdef Py_ssize_t current, depth, n_out
    cdef int64_t min_count, work

    def __init__(self, table, keys, sets, int64_t min_count, own):
        cdef Py_ssize_t block, n_items = len(table.by_item), n_blocks = len(table.by_block)
        self.block_starts, self.items = table.by_block.starts, table.by_block.members
        self.item_starts, self.item_blocks = table.by_item.starts, table.by_item.members
        self.words, self.item_words, self.keys = table.block_words, table.item_words, keys
        self.set_starts, self.set_items = sets.starts, sets.members
        self.min_count, self.own = min_count, own
        self.ends, self.tally = np.zeros((2, n_items + 1), np.int64)
        self.chain, self.touched = np.zeros((2, n_items + 1), np.int32)
        self.hashes, self.is_due = np.zeros(n_items, np.uint64), np.zeros(n_items, np.uint8)
        self.out_sets = np.empty(BATCH + n_items, np.int64)
        self.out_items = np.empty(BATCH + n_items, np.int32)
        self.out_hashes = np.empty(BATCH + n_items, np.uint64)
        cdef const uint64_t[::1] members = table.members
        reserve(&self.rows, n_blocks)
        for block in range(n_blocks):
            self.rows[block] = Rows(block, members[block])
        self.ends[0] = n_blocks

    def __dealloc__(self):
        release(self.rows)

    def __iter__(self):
        return self

    def __next__(self):
        if self.current == len(self.own):
            raise StopIteration
        self.work = self.n_out = 0
        with nogil:
            while self.current < len(self.own) and self.work < WORK_PER_CALL and self.n_out < BATCH:
                self._find_extent()
                self._hash_extensions()
                self.current += 1
        sets, items = np.array(self.out_sets[: self.n_out]), np.array(self.out_items[: self.n_out])
        return sets, items, np.array(self.out_hashes[: self.n_out])

    cdef int _find_extent(self) except -1 nogil:
        """Keep the start of the chain that the current set has, and add its other items."""
        cdef Py_ssize_t place, kept = 0, first = self.set_starts[self.current]
        cdef Py_ssize_t end = self.set_starts[self.current + 1]
        for place in range(first, end):
            self.is_due[self.set_items[place]] = True
        if first < end and self.chain[0] == self.set_items[first]:
            while kept < self.depth and self.is_due[self.chain[kept]]:
                self.is_due[self.chain[kept]] = False
                kept += 1
        self.depth = kept
        for place in range(first, end):
            if self.is_due[self.set_items[place]]:
                self.is_due[self.set_items[place]] = False
                self._narrow(self.set_items[place])
        return 0

    cdef int _narrow(self, int32_t item) except -1 nogil:
        """Add an item to the chain."""
        cdef Py_ssize_t k, place, length, end = self.ends[self.depth]
        cdef Py_ssize_t first = self.ends[self.depth - 1] if self.depth else 0
        reserve(&self.rows, 2 * end - first)
        cdef Rows* rows = self.rows
        if self.depth == 0:
            for place in range(self.item_starts[item], self.item_starts[item + 1]):
                rows[end] = Rows(self.item_blocks[place], self.item_words[place])
                end += 1
        else:
            for k in range(first, self.ends[self.depth]):
                place = self.block_starts[rows[k].block]
                length = self.block_starts[rows[k].block + 1] - place
                while length > 1:  # binary search without jumps
                    place += (self.items[place + length // 2] <= item) * (length // 2)
                    length -= length // 2
                rows[end] = Rows(rows[k].block, rows[k].word & self.words[place])
                end += self.items[place] == item and rows[end].word != 0
        self.work += 4 * (end - first)
        self.chain[self.depth] = item
        self.depth += 1
        self.ends[self.depth] = end
        return 0

    cdef void _hash_extensions(self) noexcept nogil:
        cdef Py_ssize_t k, place, item, block, n_touched = 0
        cdef int64_t count = 0
        cdef uint64_t word, both, low, high, own = 0
        for k in range(self.ends[self.depth - 1] if self.depth else 0, self.ends[self.depth]):
            block, word = self.rows[k].block, self.rows[k].word
            low, high = self.keys[block, 0], self.keys[block, 1]
            own += <uint32_t>word * low + (word >> 32) * high
            count += popcount(word)
            for place in range(self.block_starts[block], self.block_starts[block + 1]):
                item, both = self.items[place], self.words[place] & word
                self.touched[n_touched] = item
                n_touched += (self.tally[item] == 0) & (both != 0)
                self.tally[item] += popcount(both)
                self.hashes[item] += <uint32_t>both * low + (both >> 32) * high
            self.work += self.block_starts[block + 1] - self.block_starts[block]
        self.own[self.current] = own
        for k in range(n_touched):
            item = self.touched[k]
            if self.min_count <= self.tally[item] < count:
                self.out_sets[self.n_out], self.out_items[self.n_out] = self.current, item
                self.out_hashes[self.n_out] = self.hashes[item]
                self.n_out += 1
            self.tally[item] = self.hashes[item] = 0
