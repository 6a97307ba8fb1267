"""The two hot loops of the search for the fewest rules. `space` explains the terms.

The thresholds of all ordinal scales are numbered in one run, and `floors[scale]` is a scale's
lowest, which always holds. `holders[threshold]` has a bit for each row of another class, each
*negative*, on which the threshold holds. Work is counted in words and cells looked at.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from fca_sep.native.words cimport has, lowest_bit


cdef enum:
    NONE = -1
    DEPTH = 200  # a deeper search is given up, like one that runs out of work
    WAYS = 6  # the ways to exclude a negative are counted up to this many
    LOOP = 8  # what starting a loop over words costs, in words
    CELL = 4  # what a cell costs, in words: words are handled several at once

cdef struct Node:  # the rules whose thresholds lie between `low` and `high`
    int64_t* low
    int64_t* high
    uint8_t* is_alive  # the rows that one of them may hold
    uint64_t* negatives  # those that `low` covers


def climb(
    const uint64_t[:, ::1] holders, const uint16_t[:, ::1] levels, const int64_t[::1] floors,
    int64_t[::1] rule, const int64_t[:] order, const int64_t[::1] used,
):
    """Loosen the `used` scales of `rule` to take in each row of `order` that leaves it pure.

    Returns the work.
    """
    cdef Py_ssize_t j, k, level, negative, width = holders.shape[1]
    cdef Py_ssize_t suspect = 0  # the word of the last covered negative, likely to hold the next
    cdef int64_t[::1] joined = np.empty(len(used), np.int64)
    cdef uint64_t[::1] left = np.empty(width, np.uint64)
    cdef uint64_t covered
    cdef int64_t work = 0
    cdef bint is_new
    with nogil:
        for j in range(len(order)):
            is_new, covered = False, holders[0, suspect]
            for k in range(len(used)):
                level = levels[order[j], used[k]]
                is_new |= level < rule[used[k]]
                joined[k] = floors[used[k]] + min(rule[used[k]], level)
                covered &= holders[joined[k], suspect]
            work += CELL * len(used)
            if covered or not is_new:
                continue
            memcpy(&left[0], &holders[0, 0], width * sizeof(uint64_t))
            for k in range(len(used)):
                if joined[k] > floors[used[k]]:
                    work += _narrow(&left[0], &holders[joined[k], 0], width)
            negative = _first(&left[0], width)
            if negative != NONE:
                suspect = negative // 64
                continue
            for k in range(len(used)):
                rule[used[k]] = joined[k] - floors[used[k]]
    return work


@cython.final
cdef class BranchAndBound:
    """Pure rules that hold row 0 and rows of some least weight in all.

    `tightest[row]` are a row's tightest thresholds, none above those of row 0. A node picks the
    covered negative with fewest ways to exclude it, and either takes the threshold that does so or
    stays below that threshold for good. With a `max_len` of -1 length is no limit, and a rule is an
    intent: it has every threshold that its rows share.
    """

    cdef const uint64_t[:, ::1] holders
    cdef const int64_t[:, ::1] tightest
    cdef const int64_t[::1] weights, floors
    cdef Py_ssize_t max_len, n_rows, n_scales, width
    cdef int64_t work
    cdef int64_t[:, ::1] lows, highs
    cdef uint8_t[:, ::1] alive
    cdef uint64_t[:, ::1] negatives
    cdef uintptr_t[::1] lines  # room for a pointer into `holders` for each scale
    cdef int64_t[::1] kept  # for each threshold, the weight of the living rows on which it holds

    def __init__(self, holders, tightest, weights, floors, Py_ssize_t max_len):
        self.holders, self.tightest, self.weights, self.floors = holders, tightest, weights, floors
        self.max_len, self.width = max_len, holders.shape[1]
        self.n_rows, self.n_scales = tightest.shape
        lows, highs = np.empty((2, DEPTH, self.n_scales + 1), np.int64)
        alive = np.empty((DEPTH, self.n_rows), np.uint8)
        negatives = np.empty((DEPTH, self.width), np.uint64)
        lows[0, : self.n_scales], highs[0, : self.n_scales] = floors, tightest[0]
        alive[0], negatives[0] = True, holders[0]
        self.lows, self.highs, self.alive, self.negatives = lows, highs, alive, negatives
        self.lines = np.empty(self.n_scales + 1, np.uintp)
        self.kept = np.empty(len(holders), np.int64)

    def run(self, int64_t least, bint only_best, int64_t most_work, int64_t[:, ::1] out):
        """For every rule of `least` weight, put one into `out` that is no longer and has its rows.

        Returns how many there are, whether the search came to its end, and the work.
        """
        cdef Py_ssize_t scale, depth = 0, found = 0
        cdef int64_t weight
        cdef Node node
        with nogil:
            while 0 <= depth < DEPTH - 1 and self.work < most_work:
                node = self._node(depth)
                self._keep_length(node)
                self._drop_hopeless_rows(node)
                weight = self._weigh(node)
                if weight < least or not node.is_alive[0] or not self._close(node):
                    depth -= 1
                elif _first(node.negatives, self.width) != NONE:
                    depth += 1 if self._split(node, self._node(depth + 1), least) else -1
                else:
                    if only_best:
                        found, least = 0, weight + 1
                    if found == len(out):
                        break
                    for scale in range(self.n_scales):
                        out[found, scale] = node.low[scale]
                    found, depth = found + 1, depth - 1
        return found, depth < 0, self.work

    cdef inline Node _node(self, Py_ssize_t depth) noexcept nogil:
        return Node(
            &self.lows[depth, 0], &self.highs[depth, 0], &self.alive[depth, 0],
            &self.negatives[depth, 0],
        )

    cdef void _keep_length(self, Node node) noexcept nogil:
        """A rule of full length takes no further scale."""
        cdef Py_ssize_t scale, length = 0
        for scale in range(self.n_scales):
            length += node.low[scale] > self.floors[scale]
        for scale in range(self.n_scales if length == self.max_len else 0):
            if node.low[scale] == self.floors[scale]:
                node.high[scale] = node.low[scale]

    cdef void _drop_hopeless_rows(self, Node node) noexcept nogil:
        """Give up each row whose tightest rule at this node covers a negative."""
        cdef Py_ssize_t row, scale, threshold, n_lines, w, k
        cdef const uint64_t** lines = <const uint64_t**>&self.lines[0]
        cdef uint64_t left
        self.work += self.n_rows
        for row in range(self.n_rows):
            if not node.is_alive[row]:
                continue
            n_lines = 0
            for scale in range(self.n_scales):
                threshold = min(self.tightest[row, scale], node.high[scale])
                lines[n_lines] = &self.holders[threshold, 0]
                n_lines += threshold > node.low[scale]
            self.work += n_lines * (self.width + LOOP)
            for w in range(self.width):
                left = node.negatives[w]
                if left:
                    for k in range(n_lines):
                        left &= lines[k][w]
                    if left:
                        node.is_alive[row] = False
                        break
            if not node.is_alive[0]:
                break

    cdef int64_t _weigh(self, Node node) noexcept nogil:
        """The weight of the living rows. Fills in `kept`."""
        cdef Py_ssize_t row, scale, threshold, n_scales = self.n_scales
        cdef int64_t* kept = &self.kept[0]
        cdef int64_t weight, total = 0, cells = 0
        for scale in range(n_scales):
            for threshold in range(node.low[scale], node.high[scale] + 1):
                kept[threshold] = 0
        for row in range(self.n_rows):
            if node.is_alive[row]:
                weight = self.weights[row]
                total, cells = total + weight, cells + n_scales
                for scale in range(n_scales):
                    kept[min(self.tightest[row, scale], node.high[scale])] += weight
        for scale in range(n_scales):
            cells += node.high[scale] - node.low[scale] + 1
            for threshold in range(node.high[scale], node.low[scale], -1):
                kept[threshold - 1] += kept[threshold]
        self.work += 3 * CELL * cells
        return total

    cdef bint _close(self, Node node) noexcept nogil:
        """Where rules are intents, raise `low` to what the rows share. False if it is too high."""
        cdef Py_ssize_t row, scale
        cdef int64_t shared
        for scale in range(self.n_scales if self.max_len < 0 else 0):
            shared = self.tightest[0, scale]
            for row in range(self.n_rows):
                if shared == node.low[scale]:
                    break
                if node.is_alive[row]:
                    shared = min(shared, self.tightest[row, scale])
            if shared > node.high[scale]:
                return False
            if shared > node.low[scale]:
                node.low[scale] = shared
                _narrow(node.negatives, &self.holders[shared, 0], self.width)
        return True

    cdef bint _split(self, Node node, Node child, int64_t least) noexcept nogil:
        """Give `child` the threshold that excludes a negative and keeps most weight, if any."""
        cdef Py_ssize_t row, scale, threshold, negative, best_scale = NONE, best = NONE
        for scale in range(self.n_scales):
            while node.high[scale] > node.low[scale] and self.kept[node.high[scale]] < least:
                node.high[scale] -= 1
        negative = self._hardest_negative(node)
        for scale in range(self.n_scales):
            if not has(&self.holders[node.high[scale], 0], negative):
                threshold = node.low[scale] + 1
                while has(&self.holders[threshold, 0], negative):
                    threshold += 1
                if best == NONE or self.kept[threshold] > self.kept[best]:
                    best_scale, best = scale, threshold
        if best == NONE:
            return False
        memcpy(child.low, node.low, self.n_scales * sizeof(int64_t))
        memcpy(child.high, node.high, self.n_scales * sizeof(int64_t))
        memcpy(child.negatives, node.negatives, self.width * sizeof(uint64_t))
        child.low[best_scale], node.high[best_scale] = best, best - 1
        _narrow(child.negatives, &self.holders[best, 0], self.width)
        for row in range(self.n_rows):
            child.is_alive[row] = node.is_alive[row] and self.tightest[row, best_scale] >= best
        return True

    cdef Py_ssize_t _hardest_negative(self, Node node) noexcept nogil:
        """A covered negative that fewest scales can exclude."""
        cdef Py_ssize_t ways, scale, w, k, n_lines = 0, fewest = WAYS
        cdef Py_ssize_t hardest = _first(node.negatives, self.width)
        cdef const uint64_t** lines = <const uint64_t**>&self.lines[0]
        cdef uint64_t at_most[WAYS]  # word k: the negatives with at most k ways so far
        for scale in range(self.n_scales):
            lines[n_lines] = &self.holders[node.high[scale], 0]
            n_lines += node.high[scale] > node.low[scale]
        self.work += WAYS * n_lines * (self.width + LOOP)
        for w in range(self.width):
            if not node.negatives[w]:
                continue
            for ways in range(WAYS):
                at_most[ways] = node.negatives[w]
            for k in range(n_lines):
                for ways in range(WAYS - 1, 0, -1):
                    at_most[ways] &= lines[k][w] | at_most[ways - 1]
                at_most[0] &= lines[k][w]
                if not at_most[WAYS - 1]:
                    break
            for ways in range(fewest):
                if at_most[ways]:
                    fewest, hardest = ways, 64 * w + lowest_bit(at_most[ways])
                    break
        return hardest


cdef inline int64_t _narrow(
    uint64_t* members, const uint64_t* others, Py_ssize_t width
) noexcept nogil:
    """Intersect in place. Returns the work."""
    cdef Py_ssize_t w
    for w in range(width):
        members[w] &= others[w]
    return width + LOOP


cdef inline Py_ssize_t _first(const uint64_t* members, Py_ssize_t width) noexcept nogil:
    cdef Py_ssize_t w
    for w in range(width):
        if members[w]:
            return 64 * w + lowest_bit(members[w])
    return NONE
