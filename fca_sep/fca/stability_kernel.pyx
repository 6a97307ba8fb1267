"""The recursion of `stability.py`, with a depth-first search below each concept."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t


cdef enum:
    WORK_PER_PAUSE = 20_000_000  # covers visited between two looks for Ctrl-C


def from_below(
    const int64_t[::1] counts, const int64_t[::1] starts, const int32_t[::1] below,
    const double[::1] shares,
):
    """`below` lists each concept's lower covers. `shares[k]` is 2 ** -k, while that matters."""
    cdef Py_ssize_t top, concept, other, edge, height, gap, n = len(counts)
    result = np.ones(n)
    cdef double[::1] stability = result
    cdef int64_t[::1] visitor = np.full(n, n, np.int64), stack = np.zeros(n, np.int64)
    cdef int64_t work = 0
    cdef double lost
    with nogil:
        for top in range(n - 1, -1, -1):
            stack[0], height, lost = top, 1, 0.0
            while height:
                height -= 1
                concept = stack[height]
                work += starts[concept + 1] - starts[concept] + 1
                for edge in range(starts[concept], starts[concept + 1]):
                    other = below[edge]
                    if visitor[other] != top:
                        visitor[other], gap = top, counts[top] - counts[other]
                        if gap < len(shares):
                            lost += stability[other] * shares[gap]
                            stack[height] = other
                            height += 1
            stability[top] = 1 - lost
            if work > WORK_PER_PAUSE:
                work = 0
                with gil:
                    PyErr_CheckSignals()
    return result
