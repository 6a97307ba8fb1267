"""The search for pseudo-closed sets, whatever the closure operator.

A set P is pseudo-closed if it is not closed, and Q″ ⊆ P for every pseudo-closed Q ⊂ P. The sets
that respect all implications Q → Q″ found so far are listed by close-by-one in lectic order, as in
LinCbO (Janoštík, Konečný and Krajča, arXiv 2011.04928). Each is closed or pseudo-closed: `advance`
goes to the next, and the caller closes it and tells `settle` what that added.

LinCbO counts each premise's missing items, and copies the counters at every step. Here a premise
is known by its path in the search tree, for the items on the path imply the rest of it. The paths
share a trie. A node whose parent lies in the current set waits in a list of its own item, so adding
an item touches only the premises that lacked just this one so far.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t

from fca_sep.native.memory cimport cleared, release, reserve


@cython.final
cdef class Search:
    """A search over the items 0 to n - 1. It starts at the empty set, which must be closed."""

    def __init__(self, int32_t n):
        cdef int32_t item
        self.everything = n
        cleared(&self.inside, n + 1)
        reserve(&self.members, n)
        reserve(&self.path, n + 1)
        reserve(&self.options, n)
        reserve(&self.first_waiting, n)
        for item in range(n):
            self.options[item], self.first_waiting[item] = Option(n - 1 - item, NONE), NONE
        self.path[0] = Level(NONE, NONE, NONE, 0, 0, 0, 0, n)

    def __dealloc__(self):
        release(self.inside)
        release(self.members)
        release(self.path)
        release(self.options)
        release(self.trie)
        release(self.first_waiting)
        release(self.waiting)
        release(self.due)
        release(self.conclusions)
        release(self.concluded)

    def next_set(self):
        """The members of the next closed or pseudo-closed set, or None if there is none."""
        return [self.members[k] for k in range(self.size)] if self.advance() else None

    def close_with(self, added):
        """Go on from that set, to which its closure has `added` some items, ascending."""
        cdef const int32_t[::1] items = np.array([*added, NONE], np.int32)
        self.settle(&items[0], len(added))

    cdef int advance(self) except -1 nogil:
        cdef Level* level
        cdef Option* option
        cdef Py_ssize_t size, n_waiting
        while True:
            level = &self.path[self.depth]
            if level.next == level.end:
                if self.depth == 0:
                    return False
                self._leave()
                continue
            option = &self.options[level.next]
            level.next += 1
            if option.blocker != NONE and not self.inside[option.blocker]:
                continue
            size, n_waiting = self.size, self.n_waiting
            self._add(option.item)
            option.blocker = self._infer(size, option.item)
            if option.blocker == NONE:
                self.depth += 1
                level[1] = Level(
                    option.item, NONE, NONE, size, n_waiting, level.end, level.end, level.end
                )
                return True
            self._undo(size, n_waiting)

    cdef int settle(self, const int32_t* added, Py_ssize_t n_added) except -1 nogil:
        cdef Level* level = &self.path[self.depth]
        cdef const Level* above = level - 1
        cdef Py_ssize_t k, size = self.size, tried = above.next - 1
        cdef bint is_all = size + n_added == self.everything  # then `added` is not read
        if n_added:
            self._record(added, 0 if is_all else n_added)
            if is_all or added[0] < level.item:  # the search meets that closure elsewhere
                self.options[tried].blocker = self.everything if is_all else added[0]
                return 0
            for k in range(n_added):
                self._add(added[k])
            self._infer(size, level.item)
        reserve(&self.options, level.end + tried - above.first)
        for k in range(above.first, tried):
            if not self.inside[self.options[k].item] and self.options[k].blocker != self.everything:
                self.options[level.end] = self.options[k]
                level.end += 1
        self.work += tried - above.first
        return 0

    cdef inline void _add(self, int32_t item) noexcept nogil:
        self.members[self.size], self.inside[item] = item, True
        self.size += 1

    cdef int32_t _infer(self, Py_ssize_t done, int32_t least) noexcept nogil:
        """Apply the implications that wait for the members from position `done` on.

        Stops at an item below `least`, or at the one that stands for all, and returns it.
        """
        cdef Py_ssize_t n_due = 0
        cdef int64_t child, next_in_list = NONE
        cdef int32_t blocker
        cdef const Node* node
        while True:
            self.work += 1
            if n_due:
                n_due -= 1
                node = &self.trie[self.due[n_due]]
            elif next_in_list != NONE:
                node = &self.trie[next_in_list]
                next_in_list = node.behind
            elif done < self.size:
                next_in_list = self.first_waiting[self.members[done]]
                done += 1
                continue
            else:
                return NONE
            if node.implication != NONE:
                blocker = self._conclude(self.conclusions[node.implication], least)
                if blocker != NONE:
                    return blocker
            child = node.child
            while child != NONE:
                self.work += 1
                if self.inside[self.trie[child].item]:
                    self.due[n_due] = child
                    n_due += 1
                else:
                    self._wait(child)
                child = self.trie[child].sibling

    cdef inline int32_t _conclude(self, Conclusion conclusion, int32_t least) noexcept nogil:
        """Add a conclusion, unless it has a new item below `least`; then return that."""
        cdef Py_ssize_t place
        cdef int32_t item
        if conclusion.start == conclusion.stop:
            return self.everything
        for place in range(conclusion.start, conclusion.stop):
            item = self.concluded[place]
            if not self.inside[item]:
                if item < least:
                    return item
                self._add(item)
        return NONE

    cdef inline void _wait(self, int64_t node) noexcept nogil:
        """Put a node at the head of the list of its item."""
        cdef int32_t item = self.trie[node].item
        self.trie[node].behind = self.first_waiting[item]
        self.first_waiting[item] = self.waiting[self.n_waiting] = node
        self.n_waiting += 1

    cdef void _undo(self, Py_ssize_t size, Py_ssize_t n_waiting) noexcept nogil:
        """Go back to an earlier number of members and of waiting nodes."""
        cdef Py_ssize_t place
        cdef const Node* node
        for place in range(size, self.size):
            self.inside[self.members[place]] = False
        for place in range(self.n_waiting - 1, n_waiting - 1, -1):
            node = &self.trie[self.waiting[place]]
            self.first_waiting[node.item] = node.behind
        self.size, self.n_waiting = size, n_waiting

    cdef int _leave(self) except -1 nogil:
        """Go up a level. If it led to a premise, it joins the trie and waits for its item."""
        cdef const Level* level = &self.path[self.depth]
        self._undo(level.old_size, level.old_waiting)
        self.depth -= 1
        cdef Level* above = &self.path[self.depth]
        if level.child != NONE or level.implication != NONE:
            reserve(&self.trie, self.n_nodes + 1)
            reserve(&self.waiting, self.n_nodes + 1)
            reserve(&self.due, self.n_nodes + 1)
            self.trie[self.n_nodes] = Node(
                level.item, level.child, above.child, level.implication, NONE
            )
            above.child = self.n_nodes
            self._wait(self.n_nodes)
            self.n_nodes += 1
        return 0

    cdef int _record(self, const int32_t* added, Py_ssize_t n_added) except -1 nogil:
        cdef Py_ssize_t k, start = self.n_concluded
        self.n_concluded += n_added
        reserve(&self.concluded, self.n_concluded)
        reserve(&self.conclusions, self.n_implications + 1)
        for k in range(n_added):
            self.concluded[start + k] = added[k]
        self.conclusions[self.n_implications] = Conclusion(start, self.n_concluded)
        self.path[self.depth].implication = self.n_implications
        self.n_implications += 1
        return 0
