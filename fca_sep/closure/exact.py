"""Half-space separation (Theorem 1) and maximum separation (Corollary 2), by exact search.

Both problems are NP-hard. One branch-and-bound search serves both: a half-space separation is a
separation that loses no element.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from fca_sep.closure.greedy import algorithm_1, checked_classes, in_turn
from fca_sep.closure.results import MAX_CALLS, Calls, Separation
from fca_sep.closure.system import ClosureSystem, Elements, checked_grow


def halfspace_separation(
    system: ClosureSystem,
    a: Iterable[Hashable],
    b: Iterable[Hashable],
    *,
    max_calls: int | None = MAX_CALLS,
) -> Separation:
    """Split the ground set into two closed sets that hold `a` and `b`, or answer "No".

    Algorithm 1 runs first, so a Kakutani system costs just the greedy's calls. Past `max_calls`
    closure calls it raises `LimitError`.
    """
    return _separate(system, a, b, Calls(max_calls), partition_only=True)


def maximum_separation(
    system: ClosureSystem,
    a: Iterable[Hashable],
    b: Iterable[Hashable],
    *,
    max_calls: int | None = MAX_CALLS,
) -> Separation:
    """Two disjoint closed sets that hold `a` and `b` and as many elements as possible.

    The answer is "No" exactly when the closures meet. Past `max_calls` closure calls it raises
    `LimitError`.
    """
    return _separate(system, a, b, Calls(max_calls), partition_only=False)


def _separate(
    system: ClosureSystem,
    a: Iterable[Hashable],
    b: Iterable[Hashable],
    calls: Calls,
    partition_only: bool,
) -> Separation:
    classes = checked_classes(system, [a, b])
    greedy = algorithm_1(system, classes, in_turn(range(len(system._elements))), calls)
    if not greedy or greedy.is_partition:
        return greedy
    start = tuple(map(system._elements.pick, greedy._start.closures))
    search = _Search(system, calls, 0 if partition_only else len(greedy.unassigned) - 1)
    best = search.best_above(start)
    if best is None and partition_only:
        return greedy._start.refusal(calls, witness=start)
    return replace(greedy, sets=best or greedy.sets, closure_calls=calls.made)


@dataclass
class _Node:
    """Two disjoint closed sets, and for each the elements that it must never take."""

    sets: list[Elements]
    barred: list[set[Hashable]]

    def copy(self) -> "_Node":
        return _Node(list(self.sets), [set(elements) for elements in self.barred])

    def take(self, side: int, grown: Elements) -> None:
        self.barred[1 - side] |= grown
        self.sets[side] = grown

    def lost(self) -> int:
        return len(self.barred[0] & self.barred[1])


_Move = tuple[int, Hashable, Elements]  # a side, an element, and the side's closure with it


class _Search:
    """Depth-first search for a separation that loses at most `allowed` elements."""

    def __init__(self, system: ClosureSystem, calls: Calls, allowed: int) -> None:
        self.system, self.calls, self.allowed = system, calls, allowed

    def best_above(self, start: tuple[Elements, ...]) -> tuple[Elements, ...] | None:
        """Each solution lowers `allowed`, so the last one is the best."""
        best = None
        stack = [_Node(list(start), [set(start[1]), set(start[0])])]
        while stack and self.allowed >= 0:
            node = stack.pop()
            move = self._propagate(node)
            if node.lost() > self.allowed:
                continue
            if move is None:
                best, self.allowed = tuple(node.sets), node.lost() - 1
                continue
            side, element, grown = move
            without = node.copy()
            without.barred[side].add(element)
            node.take(side, grown)
            stack += [without, node]
        return best

    def _propagate(self, node: _Node) -> _Move | None:
        """Probe every open element on both sides until nothing is forced; pick the next branch.

        What does not fit a side now never will, because closures only grow. An element with one
        side left is forced there once no further element may be lost.
        """
        while True:
            choice: _Move | None = None
            impact, forced, lost = 0, False, node.lost()
            for element in self.system._elements.labels:
                if lost > self.allowed:
                    return None
                if element in node.sets[0] or element in node.sets[1]:
                    continue
                moves = self._moves(node, element)
                if not moves:
                    lost = node.lost()
                elif len(moves) == 1 and lost == self.allowed:
                    node.take(moves[0][0], moves[0][2])
                    forced = True
                else:
                    # Branch where both outcomes decide most; try the milder one first.
                    gains = [len(grown) - len(node.sets[side]) for side, _, grown in moves]
                    if (weight := (gains[0] + 1) * (gains[-1] + 1)) > impact:
                        impact, choice = weight, moves[gains.index(min(gains))]
            if not forced:
                return choice

    def _moves(self, node: _Node, element: Hashable) -> list[_Move]:
        moves = []
        for side, barred in enumerate(node.barred):
            if element not in barred:
                self.calls.spend()
                grown = checked_grow(self.system, node.sets[side], element, barred)
                if grown is None:
                    barred.add(element)
                else:
                    moves.append((side, element, grown))
        return moves
