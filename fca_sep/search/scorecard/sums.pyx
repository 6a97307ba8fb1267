"""The scorecard search's passes over the rows: histograms, and the merging of equal patterns."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t


def running_sums(
    bins, const uint8_t[::1] adds_on, const uint8_t[::1] is_held, const double[:, ::1] values
):
    """Bins × k sums of the held rows' `values`, and their total. `bins` lists each row's bins.

    A bin that `adds_on` also gets the sum of the bin before it.
    """
    cdef const int64_t[::1] starts = bins.starts
    cdef const int32_t[::1] members = bins.members
    cdef Py_ssize_t row, place, number, n_bins = bins.width, k = values.shape[1]
    result = np.zeros((n_bins + 1, k))
    cdef double[:, ::1] sums = result
    with nogil:
        for row in range(len(is_held)):
            if is_held[row]:
                _add(&sums[n_bins, 0], &values[row, 0], k)
                for place in range(starts[row], starts[row + 1]):
                    _add(&sums[members[place], 0], &values[row, 0], k)
        for number in range(n_bins):
            if adds_on[number]:
                _add(&sums[number, 0], &sums[number - 1, 0], k)
    return result[:n_bins], result[n_bins]


cdef inline void _add(double* target, const double* source, Py_ssize_t k) noexcept nogil:
    cdef Py_ssize_t j
    if k == 3:  # two classes, where the start of a loop would cost more than its work
        target[0] += source[0]
        target[1] += source[1]
        target[2] += source[2]
    else:
        for j in range(k):
            target[j] += source[j]


def number_patterns(const uint8_t[:, ::1] holds):
    """For rules × rows of flags, a number for each row that equal columns share.

    Partition refinement: each rule splits the parts so far. Numbers go by first appearance.
    """
    cdef Py_ssize_t rule, row, half, n_parts = 1, n_rows = holds.shape[1]
    result = np.zeros(n_rows, np.int64)
    cdef int64_t[::1] part_of = result, renamed = np.empty(2 * n_rows + 2, np.int64)
    with nogil:
        for rule in range(len(holds)):
            renamed[: 2 * n_parts] = -1
            n_parts = 0
            for row in range(n_rows):
                half = 2 * part_of[row] + holds[rule, row]
                if renamed[half] < 0:
                    renamed[half] = n_parts
                    n_parts += 1
                part_of[row] = renamed[half]
    return result
