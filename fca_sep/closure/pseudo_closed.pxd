cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t


cdef enum:
    NONE = -1

cdef struct Level:  # a node on the path from the empty set to the current one
    int32_t item  # what it added
    int64_t child, implication  # what it will have as a trie node, if it becomes one
    Py_ssize_t old_size, old_waiting  # the state to go back to
    Py_ssize_t first, next, end  # its options, descending, and the next to try

cdef struct Option:  # an item that a level may add
    int32_t item
    int32_t blocker  # a smaller item that it is known to bring along, or NONE

cdef struct Node:  # of the trie of premises
    int32_t item
    int64_t child, sibling
    int64_t implication  # the one whose path ends here, or NONE
    int64_t behind  # the next node that waits for the same item

cdef struct Conclusion:  # a part of `concluded`; an empty one stands for all items
    Py_ssize_t start, stop


@cython.final
cdef class Search:
    cdef int32_t everything  # the item after the last stands for all of them
    cdef uint8_t* inside  # the current set
    cdef int32_t* members  # the same, in order of entry
    cdef Py_ssize_t size, depth
    cdef Level* path
    cdef Option* options
    cdef int64_t work

    cdef Node* trie
    cdef int64_t* first_waiting  # for each item, the head of its list of nodes
    cdef int64_t* waiting  # the nodes in all those lists, oldest first
    cdef int64_t* due  # a stack of nodes whose whole path is inside
    cdef Py_ssize_t n_nodes, n_waiting
    cdef Conclusion* conclusions
    cdef int32_t* concluded
    cdef Py_ssize_t n_implications, n_concluded

    cdef int advance(self) except -1 nogil
    cdef int settle(self, const int32_t* added, Py_ssize_t n_added) except -1 nogil

    cdef void _add(self, int32_t item) noexcept nogil
    cdef int32_t _infer(self, Py_ssize_t done, int32_t least) noexcept nogil
    cdef int32_t _conclude(self, Conclusion conclusion, int32_t least) noexcept nogil
    cdef void _wait(self, int64_t node) noexcept nogil
    cdef void _undo(self, Py_ssize_t size, Py_ssize_t n_waiting) noexcept nogil
    cdef int _leave(self) except -1 nogil
    cdef int _record(self, const int32_t* added, Py_ssize_t n_added) except -1 nogil
