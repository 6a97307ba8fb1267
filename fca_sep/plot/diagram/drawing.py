"""What a line diagram shows, for matplotlib and TikZ alike: elements, covers, places and labels."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from fca_sep.bits import Floats, Indices
from fca_sep.errors import InputError, check_choice, check_limit
from fca_sep.lattice.internals import count_up_to, label_of, paths_of, reduced_label_of, size_of
from fca_sep.lattice.lattice import Lattice
from fca_sep.lattice.separation import LatticeSeparation, check_lattice
from fca_sep.plot.diagram.excerpt import around_climb
from fca_sep.plot.diagram.geometry import Label
from fca_sep.plot.diagram.layout import layout
from fca_sep.plot.style import wrapped
from fca_sep.spelling import option, spelled

Positions: TypeAlias = Mapping[Any, Iterable[float]]
#: The default limit on the elements of a picture.
MOST_DRAWN = 200
_MOST_NAMES = 4  # on either side of a dot


class Drawing(NamedTuple):
    """Numbered elements. An edge is a row with its lower and its upper end."""

    elements: list[Hashable]
    edges: Indices
    skips: list[bool]  # for each edge, whether it passes over elements that are left out
    climb: Indices  # a separation's steps, each from its start to its end
    positions: Floats
    labels: list[Label]

    @classmethod
    def of(
        cls,
        lattice: Lattice[Any],
        separation: LatticeSeparation | None,
        labels: str,
        max_elements: int | None,
        pos: Positions | None = None,
    ) -> "Drawing":
        """The whole lattice or, if that is too large, what a separation's climb saw of it."""
        check_lattice(lattice)
        check_choice("labels", labels, ("reduced", "full", "count"))
        limit = check_limit(option("max_elements"), max_elements)
        is_excerpt = separation is not None and count_up_to(lattice, limit) > limit
        order: nx.DiGraph
        if separation is not None and is_excerpt:
            order = around_climb(lattice, separation)
        else:
            order = lattice.to_networkx(max_elements=max_elements)
        elements = list(order)
        number = {x: i for i, x in enumerate(elements)}
        edges = [(number[x], number[y]) for x, y in order.edges]
        paths = () if separation is None else paths_of(separation)
        shown = (dict.fromkeys(number[x] for x in path if x in number) for path in paths)
        climb = [step for path in shown for step in pairwise(path)]
        leaps = [
            (u, v) if lattice.leq(elements[u], elements[v]) else (v, u)
            for u, v in climb
            if (u, v) not in edges and (v, u) not in edges
        ]
        named = []
        for node, x in enumerate(elements):
            texts = _texts(lattice, x, labels)
            if is_excerpt and not any(texts):  # most of its elements have no name of their own
                texts = _texts(lattice, x, "count")
            named += [Label(node, *pair) for pair in zip((1, -1), texts, strict=True) if pair[1]]
        return cls(
            elements,
            np.array(edges, np.intp).reshape(-1, 2),
            [bool(skips) for *_, skips in order.edges(data="skips")],
            np.array(climb, np.intp).reshape(-1, 2),
            layout(len(elements), edges + leaps) if pos is None else _given(pos, elements),
            named,
        )


def _texts(lattice: Lattice[Any], x: Hashable, labels: str) -> tuple[str, str]:
    """What stands above an element, and below it."""
    if labels == "full":
        return wrapped(label_of(lattice, x), 22, 3), ""
    if labels == "count":
        if (size := size_of(lattice, x)) is None:
            way_out = spelled("labels='full'", "--plot-labels full")
            raise InputError(f"this lattice's elements have no counts; use {way_out}")
        return f"{size:,}", ""

    def stacked(names: list[str]) -> str:
        if len(names) > _MOST_NAMES:
            names = [*names[: _MOST_NAMES - 1], f"and {len(names) - _MOST_NAMES + 1:,} more"]
        return "\n".join(wrapped(name, 24, 2) for name in names)

    above, below = reduced_label_of(lattice, x)
    return stacked(above), stacked(below)


def _given(pos: Positions, elements: list[Hashable]) -> Floats:
    """A user's positions, each checked."""
    if not isinstance(pos, Mapping):
        raise InputError(f"pos must map each element to (x, y), but is a {type(pos).__name__}")
    occupant: dict[tuple[float, ...], Hashable] = {}
    for x in elements:
        if x not in pos:
            raise InputError(f"pos has no place for {x!r}; hasse_positions gives one for each")
        try:
            place = np.array(pos[x], float)
        except (TypeError, ValueError):
            place = np.zeros(0)
        if place.shape != (2,) or not np.isfinite(place).all():
            raise InputError(f"pos gives {x!r} the place {pos[x]!r}, which is not two numbers")
        if (other := occupant.setdefault(tuple(place), x)) is not x:
            raise InputError(f"pos gives {other!r} and {x!r} the same place")
    return np.array(list(occupant))
