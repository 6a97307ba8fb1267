"""Walks along cover operators. Given the upper covers they go up, given the lower ones down."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

Element = TypeVar("Element")


def climb(
    start: Element,
    covers: Callable[[Element], Iterable[Element]],
    allowed: Callable[[Element], bool],
) -> list[Element]:
    """The path that moves to the first allowed cover for as long as there is one."""
    path = [start]
    while True:
        for cover in covers(path[-1]):
            if allowed(cover):
                path.append(cover)
                break
        else:
            return path


def reachable(start: Element, covers: Callable[[Element], Iterable[Element]]) -> Iterator[Element]:
    """Lazily, `start` and all beyond it, breadth first."""
    yield start
    seen, queue = {start}, deque([start])
    while queue:
        for cover in covers(queue.popleft()):
            if cover not in seen:
                seen.add(cover)
                queue.append(cover)
                yield cover


def has_one(covers: Iterable[object]) -> bool:
    """Whether there is exactly one. No more than two are made."""
    return len(list(islice(covers, 2))) == 1
