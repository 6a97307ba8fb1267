"""The concept lattice of a context, made on demand."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fca_sep.context.context import indexed
from fca_sep.context.intake import as_context
from fca_sep.errors import InputError
from fca_sep.fca.concept import Concept
from fca_sep.fca.context_lattice import ContextLattice
from fca_sep.fca.intents import Intent
from fca_sep.fca.itemsets.frequent import no_collection
from fca_sep.lattice.lattice import MAX_ELEMENTS, not_an_element
from fca_sep.names import Names

if TYPE_CHECKING:
    from fca_sep.inputs import Data


class ConceptLattice(ContextLattice[Concept]):
    """The concepts of a context, ordered by their extents. Making it enumerates nothing.

    `context` is a `Context`, a ``concepts.Context``, a DataFrame, baskets or a matrix.

    Examples
    --------
    >>> lattice = ConceptLattice({"ann": ["tea", "jam"], "bob": ["tea"]})
    >>> list(lattice.upper_covers(lattice.object_concept("ann")))
    [Concept(extent={'ann', 'bob'}, intent={'tea'})]
    """

    def __init__(self, context: "Data") -> None:
        super().__init__(as_context(context), 1)

    @cached_property
    def top(self) -> Concept:  # type: ignore[override]
        """The concept of all objects."""
        return self._wrap(self._intents.of_union([]))

    @cached_property
    def bottom(self) -> Concept:  # type: ignore[override]
        """The concept of all attributes."""
        return self._wrap(self._intents.largest)

    def object_concept(self, g: Hashable) -> Concept:
        """The least concept with the object `g`."""
        rows = _bearers(indexed(self.context).objects, g)
        return self._only({frozenset(self._intents.incidence.row(i).tolist()) for i in rows}, g)

    def attribute_concept(self, m: Hashable) -> Concept:
        """The greatest concept with the attribute `m`."""
        items = _bearers(indexed(self.context).attributes, m)
        return self._only({self._intents.closure(frozenset([item])) for item in items}, m)

    def leq(self, x: Concept, y: Concept) -> bool:
        return self._unwrap(x) >= self._unwrap(y)

    def upper_covers(self, x: Concept) -> Iterator[Concept]:
        return map(self._wrap, self._intents.smaller(self._unwrap(x)))

    def lower_covers(self, x: Concept) -> Iterator[Concept]:
        return map(self._wrap, self._intents.larger(self._unwrap(x)))

    def join(self, xs: Iterable[Concept]) -> Concept:
        return self._wrap(self._intents.of_intersection(map(self._unwrap, xs)))

    def meet(self, xs: Iterable[Concept]) -> Concept:
        return self._wrap(self._intents.of_union(map(self._unwrap, xs)))

    def to_frame(self, *, max_elements: int | None = MAX_ELEMENTS) -> pd.DataFrame:
        """A concept a row, in the order of iteration. More than `max_elements` raise `LimitError`.

        The columns are `extent`, `intent`, the `count` of objects, and `stability`: the share of
        the extent's subsets that have just this intent. It is no estimate, but exact as far as a
        float can hold it.

        Examples
        --------
        >>> lattice = ConceptLattice([["tea", "jam"], ["tea", "egg"], ["tea", "egg"]])
        >>> lattice.to_frame()[["count", "stability"]].to_numpy().tolist()
        [[3.0, 0.375], [2.0, 0.75], [1.0, 0.5], [0.0, 1.0]]
        """
        self._require_at_most(max_elements)
        _, objects, attributes = indexed(self.context)
        extents, intents, counts = [], [], []
        with no_collection():
            for intent in self._intents:
                rows = self._intents.extent(intent)
                extents.append(objects.pick(rows))
                intents.append(attributes.pick(intent))
                counts.append(len(rows))
        return pd.DataFrame(
            {
                "extent": np.fromiter(extents, object),
                "intent": np.fromiter(intents, object),
                "count": counts,
                "stability": self._intents.stabilities(),
            }
        )

    def _meet_generators(self, x: Concept) -> Iterable[Concept]:
        return map(self._wrap, self._intents.generators_below(self._unwrap(x)))

    def _join_generators(self, x: Concept) -> Iterable[Concept]:
        return map(self._wrap, self._intents.generators_above(self._unwrap(x)))

    def _hasse(self) -> tuple[Iterable[Concept], Iterable[tuple[Concept, Concept]]]:
        intents, smaller, larger = self._intents.hasse()
        nodes = [*map(self._wrap, intents)]
        return nodes, ((nodes[j], nodes[i]) for i, j in zip(smaller, larger, strict=True))

    def _wrap(self, intent: Intent) -> Concept:
        return Concept._of(self.context, intent)

    def _unwrap(self, x: object) -> Intent:
        if not isinstance(x, Concept):
            raise not_an_element(x, "use object_concept or attribute_concept to get a Concept")
        if x._context is self.context:
            return x._items
        attributes = indexed(self.context).attributes
        if attributes.repeated and x._context == self.context:
            return x._items
        if not x.intent.difference(attributes.position):
            intent = self._intents.closure(frozenset(attributes.indices(x.intent).tolist()))
            if self._wrap(intent) == x:
                return intent
        raise not_an_element(x, "it is no concept of this context")

    def _element(self, x: object) -> Concept:
        return self._wrap(self._unwrap(x))

    def _only(self, intents: set[Intent], name: Hashable) -> Concept:
        if len(intents) > 1:
            raise InputError(f"the name {name!r} is repeated and stands for different concepts")
        return self._wrap(intents.pop())


def _bearers(names: Names, label: Hashable) -> list[int]:
    index = names.index(label)
    return names.repeated.get(label, [index])
