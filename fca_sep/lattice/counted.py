"""A view of a lattice that counts what an algorithm asks of it."""

from collections.abc import Iterable, Iterator
from typing import Any

from fca_sep.lattice.lattice import Lattice
from fca_sep.lattice.walks import Element


class Counted(Lattice[Element]):
    """Counts order tests and cover calls and, on request, collects every element handed out."""

    def __init__(self, lattice: Lattice[Element], *, collect: bool = False) -> None:
        self.lattice = lattice
        self.order_tests = self.cover_calls = 0
        self.built: set[Element] | None = set() if collect else None

    @property
    def top(self) -> Element:  # type: ignore[override]
        return self.lattice.top

    @property
    def bottom(self) -> Element:  # type: ignore[override]
        return self.lattice.bottom

    def leq(self, x: Element, y: Element) -> bool:
        self.order_tests += 1
        return self.lattice.leq(x, y)

    def upper_covers(self, x: Element) -> Iterator[Element]:
        self.cover_calls += 1
        return map(self._built, self.lattice.upper_covers(x))

    def lower_covers(self, x: Element) -> Iterator[Element]:
        self.cover_calls += 1
        return map(self._built, self.lattice.lower_covers(x))

    def join(self, xs: Iterable[Element]) -> Element:
        return self._built(self.lattice.join(xs))

    def meet(self, xs: Iterable[Element]) -> Element:
        return self._built(self.lattice.meet(xs))

    def __iter__(self) -> Iterator[Element]:
        return map(self._built, self.lattice)

    def _element(self, x: object) -> Element:
        return self.lattice._element(x)

    def _meet_generators(self, x: Element) -> Iterable[Element]:
        return map(self._built, self._source("_meet_generators")._meet_generators(x))

    def _filter_candidates(self, x: Element) -> Iterable[Element]:
        return map(self._built, self._source("_join_generators")._filter_candidates(x))

    def _source(self, hook: str) -> Any:
        """Who answers `hook`: the lattice if it overrides it, else the default walk, counted."""
        inherited = getattr(type(self.lattice), hook) is getattr(Lattice, hook)
        return super() if inherited else self.lattice

    def _built(self, x: Element) -> Element:
        if self.built is not None:
            self.built.add(x)
        return x
