"""Finding the blocks (biconnected components) of a graph, and testing the Pasch axiom in one."""

import numpy as np

from libc.stdint cimport int64_t, uint64_t

from fca_sep.native.words cimport lowest_bit


cdef enum:
    NONE = -1


def find_blocks(const int64_t[::1] starts, const int64_t[::1] heads):
    """The block of each arc, by the depth-first search of Hopcroft and Tarjan (1973)."""
    cdef Py_ssize_t k, arc, root, vertex, child, head, visited = 0, n = len(starts) - 1
    cdef int64_t[::1] number, low, parent, order, block, next_arc = np.array(starts)
    number, low, parent, order, block = np.zeros((5, n), np.int64)
    result = np.empty(len(heads), np.int64)
    cdef int64_t[::1] of_arc = result
    with nogil:
        for root in range(n):
            if number[root]:
                continue
            vertex, parent[root] = root, NONE
            while vertex != NONE:
                if not number[vertex]:
                    order[visited] = vertex
                    visited += 1
                    number[vertex] = low[vertex] = visited
                if next_arc[vertex] == starts[vertex + 1]:
                    child, vertex = vertex, parent[vertex]
                    if vertex != NONE:
                        low[vertex] = min(low[vertex], low[child])
                    continue
                head = heads[next_arc[vertex]]
                next_arc[vertex] += 1
                if number[head]:
                    low[vertex] = min(low[vertex], number[head])
                else:
                    parent[head], vertex = vertex, head
        for k in range(n):  # the block of the edge to each vertex's parent
            vertex = order[k]
            if parent[vertex] == NONE or low[vertex] >= number[parent[vertex]]:
                block[vertex] = vertex
            else:
                block[vertex] = block[parent[vertex]]
        for vertex in range(n):
            for arc in range(starts[vertex], starts[vertex + 1]):
                head = heads[arc]
                of_arc[arc] = block[vertex if number[vertex] > number[head] else head]
    return result


def pasch_violation(const uint64_t[:, ::1] to_w, const uint64_t[:, ::1] shadows):
    """For fixed v and w: any x in γ(u, v) and y in γ(u, w) with γ(x, w) and γ(y, v) disjoint.

    `to_w[u]` is γ(u, w), and `shadows[z]` the set of all y with z in γ(y, v).
    """
    cdef uint64_t[::1] meeting = np.empty(to_w.shape[1], np.uint64)
    cdef Py_ssize_t x, y = NONE
    with nogil:
        for x in range(len(to_w)):
            y = _missed(to_w, shadows, x, meeting)
            if y != NONE:
                break
    return None if y == NONE else (x, y)


cdef Py_ssize_t _missed(
    const uint64_t[:, ::1] to_w, const uint64_t[:, ::1] shadows, Py_ssize_t x, uint64_t[::1] meeting
) noexcept nogil:
    """The y for one x. `meeting` becomes the set of all y for which γ(y, v) meets γ(x, w)."""
    cdef Py_ssize_t word, k, width = len(meeting)
    cdef uint64_t zs, us, ys
    meeting[:] = 0
    for word in range(width):
        zs = to_w[x, word]
        while zs:
            for k in range(width):
                meeting[k] |= shadows[64 * word + lowest_bit(zs), k]
            zs &= zs - 1
    for word in range(width):
        us = shadows[x, word]
        while us:
            for k in range(width):
                ys = to_w[64 * word + lowest_bit(us), k] & ~meeting[k]
                if ys:
                    return 64 * k + lowest_bit(ys)
            us &= us - 1
    return NONE
