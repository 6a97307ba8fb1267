"""The search for pseudo-closed sets, with the rows of a context as its closure operator.

Each level passes its rows on to the items that it will try: the occurrence deliver of LCM (Uno and
others). One list of occurrences for each item is enough, since what lies below an item uses only
the lists of larger items, and these were tried before. Rows come as `RowBlocks`.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from fca_sep.closure.pseudo_closed cimport NONE, Level, Option, Search
from fca_sep.native.words cimport popcount


cdef enum:
    WORK_PER_CALL = 20_000_000  # about a tenth of a second, after which Python sees Ctrl-C
    BATCH_ITEMS = 1 << 18  # so that the caller's limit on the basis is checked in time


@cython.final
cdef class ContextSearch:
    """An iterator of batches: how many sets were met, and the implications among them.

    An implication is a premise, what its closure adds, and its number of rows. If that is 0, the
    closure adds all items, and they are not listed.
    """

    cdef Search search
    cdef int64_t min_count
    cdef bint has_ended
    cdef const int64_t[::1] block_starts, item_starts, weights
    cdef const int32_t[::1] items
    cdef const uint64_t[::1] words
    # The occurrences of each item within the current set's rows, from its start to its stop.
    cdef int64_t[::1] stops, counts
    cdef int32_t[::1] held_blocks
    cdef uint64_t[::1] held_words
    cdef uint8_t[::1] is_wanted
    cdef int32_t[::1] shared
    # The batch: for each implication its count, its two sizes, and the items of both sides.
    cdef int64_t[::1] out
    cdef Py_ssize_t n_out

    def __init__(self, table, counts, int64_t min_count):
        cdef Py_ssize_t n_items = len(table.by_item)
        self.search, self.min_count = Search(n_items), min_count
        self.block_starts, self.items = table.by_block.starts, table.by_block.members
        self.words, self.weights = table.block_words, table.weights
        self.item_starts, self.stops = table.by_item.starts, table.by_item.starts[1:].copy()
        self.held_blocks, self.held_words = table.by_item.members.copy(), table.item_words.copy()
        self.counts = np.array(counts, np.int64)
        self.is_wanted, self.shared = np.zeros(n_items, np.uint8), np.zeros(n_items + 1, np.int32)
        self.out = np.empty(BATCH_ITEMS + n_items + 3, np.int64)

    def __iter__(self):
        return self

    def __next__(self):
        if self.has_ended:
            raise StopIteration
        cdef Py_ssize_t n_met = 0, start = 0, middle, stop
        self.search.work = self.n_out = 0
        with nogil:
            while self.search.work < WORK_PER_CALL and self.n_out < BATCH_ITEMS:
                if not self.search.advance():
                    self.has_ended = True
                    break
                self._close(self.search.path[self.search.depth].item)
                n_met += 1
        listed, found = np.asarray(self.out[: self.n_out]).tolist(), []
        while start < self.n_out:
            middle = start + 3 + self.out[start + 1]
            stop = middle + self.out[start + 2]
            found.append((listed[start + 3 : middle], listed[middle:stop], listed[start]))
            start = stop
        return n_met, found

    cdef int _close(self, int32_t item) except -1 nogil:
        """Close the current set, whose rows are the occurrences of its last `item`."""
        cdef bint has_rows = self.item_starts[item] < self.stops[item]
        cdef Py_ssize_t n_added = self.search.everything - self.search.size
        if has_rows:
            n_added = self._find_shared(item)
        if n_added:
            self._report(self.counts[item], n_added if has_rows else 0)
        self.search.settle(&self.shared[0], n_added)
        self._deliver(item)
        return 0

    cdef Py_ssize_t _find_shared(self, int32_t item) noexcept nogil:
        """List the items outside the set that all its rows have. Mostly a few rows rule all out."""
        cdef const int32_t* items = &self.items[0]
        cdef const uint64_t* words = &self.words[0]
        cdef int32_t* shared = &self.shared[0]
        cdef Py_ssize_t first = self.item_starts[item], last = self.stops[item]
        cdef Py_ssize_t k, place, stop, kept, n_shared = 0, block = self.held_blocks[first]
        cdef uint64_t held = self.held_words[first]
        for place in range(self.block_starts[block], self.block_starts[block + 1]):
            shared[n_shared] = items[place]
            n_shared += (words[place] & held == held) & (not self.search.inside[items[place]])
        self.search.work += self.block_starts[block + 1] - self.block_starts[block]
        while n_shared and last > first + 1:
            last -= 1
            block, held, kept = self.held_blocks[last], self.held_words[last], 0
            place, stop = self.block_starts[block], self.block_starts[block + 1]
            for k in range(n_shared):
                while place < stop and items[place] < shared[k]:
                    place += 1
                if place < stop and items[place] == shared[k] and words[place] & held == held:
                    shared[kept] = shared[k]
                    kept += 1
            n_shared = kept
            self.search.work += place - self.block_starts[block]
        return n_shared

    cdef void _deliver(self, int32_t item) noexcept nogil:
        """Pass the set's rows to the options of its level, and drop those that get too few."""
        cdef Level* level = &self.search.path[self.search.depth]
        cdef Option* options = self.search.options
        cdef Py_ssize_t k, entry, block, place, start, kept = level.first
        cdef int32_t other, least = self.search.everything
        cdef uint64_t both, held
        cdef int64_t weight
        for k in range(level.first, level.end):
            if options[k].blocker == NONE or self.search.inside[options[k].blocker]:
                least = options[k].item
                self.is_wanted[least], self.counts[least] = True, 0
                self.stops[least] = self.item_starts[least]
        if least == self.search.everything:
            return
        for entry in range(self.item_starts[item], self.stops[item]):
            block, held = self.held_blocks[entry], self.held_words[entry]
            weight, start = self.weights[block], self.block_starts[block]
            place = self.block_starts[block + 1] - 1
            while place >= start and self.items[place] >= least:
                other, both = self.items[place], self.words[place] & held
                if both and self.is_wanted[other]:
                    self.held_blocks[self.stops[other]] = block
                    self.held_words[self.stops[other]] = both
                    self.stops[other] += 1
                    self.counts[other] += weight * popcount(both)
                place -= 1
            self.search.work += self.block_starts[block + 1] - place
        for k in range(level.first, level.end):
            other = options[k].item
            if not self.is_wanted[other] or self.counts[other] >= self.min_count:
                options[kept] = options[k]
                kept += 1
            self.is_wanted[other] = False
        self.search.work += 2 * (level.end - level.first)
        level.end = kept

    cdef void _report(self, int64_t count, Py_ssize_t n_added) noexcept nogil:
        cdef Py_ssize_t k, size = self.search.size
        cdef int64_t* out = &self.out[self.n_out]
        out[0], out[1], out[2] = count, size, n_added
        for k in range(size):
            out[3 + k] = self.search.members[k]
        for k in range(n_added):
            out[3 + size + k] = self.shared[k]
        self.n_out += 3 + size + n_added
