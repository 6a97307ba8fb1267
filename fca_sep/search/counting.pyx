"""The hot loops of the rule searches: weighted counts of items within sets of rows.

A set of rows is a line of bits, and the 64 rows of word w all have the weight `weights[w]`.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t

from fca_sep.native.words cimport add_overlaps, lowest_bit, weighted_overlap


def count_words(
    const uint64_t[:, ::1] words, const int64_t[::1] weights, const uint64_t[:, :] sets
):
    """Sets × items of counts. `words[w, item]` holds an item's bits for the rows of word w."""
    cdef Py_ssize_t w, k, n_items = words.shape[1]
    counts = np.zeros((len(sets), n_items), np.int64)
    cdef int64_t[:, ::1] out = counts
    with nogil:
        for w in range(len(words) if n_items else 0):
            for k in range(len(sets)):
                if sets[k, w]:
                    add_overlaps(&out[k, 0], &words[w, 0], sets[k, w], weights[w], n_items)
    return counts


def count_lists(by_row, const int64_t[::1] weights, const uint64_t[:, :] sets):
    """Sets × items of counts, from the `IndexLists` of each row's items."""
    cdef const int64_t[::1] starts = by_row.starts
    cdef const int32_t[::1] items = by_row.members
    counts = np.zeros((len(sets), by_row.width), np.int64)
    cdef int64_t[:, ::1] out = counts
    cdef Py_ssize_t w, k, row, place
    cdef uint64_t members
    with nogil:
        for k in range(len(sets)):
            for w in range(sets.shape[1]):
                members = sets[k, w]
                while members:
                    row = 64 * w + lowest_bit(members)
                    members &= members - 1
                    for place in range(starts[row], starts[row + 1]):
                        out[k, items[place]] += weights[w]
    return counts


def count_pairs(
    const uint64_t[:, ::1] sets, const uint64_t[:, ::1] lines, const int64_t[::1] weights,
    const int64_t[:] owners, const int64_t[:] literals,
):
    """For each k, the count of the rows that `sets[owners[k]]` and `lines[literals[k]]` share."""
    counts = np.zeros(len(owners), np.int64)
    cdef int64_t[::1] out = counts
    cdef Py_ssize_t k, n = len(weights)
    with nogil:
        for k in range(len(owners) if n else 0):
            out[k] = weighted_overlap(&sets[owners[k], 0], &lines[literals[k], 0], &weights[0], n)
    return counts
