"""Hasse diagrams. Sizes are worked out in points, so that labels cannot overlap."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from fca_sep.errors import InputError, check_choice, check_limit
from fca_sep.lattice.lattice import Lattice
from fca_sep.lattice.separation import LatticeSeparation, check_lattice
from fca_sep.plot.excerpt import around_climb
from fca_sep.plot.layers import layered, spread
from fca_sep.plot.style import GREY, INK, canvas, colour, legend, marker, wrapped

_FONT, _LINE, _RADIUS, _GAP = 9, 12, 6, 14  # points


def hasse(
    lattice: Lattice[Any],
    separation: LatticeSeparation | None = None,
    *,
    labels: str = "reduced",
    max_elements: int | None = 200,
    ax: Axes | None = None,
) -> Axes:
    """The Hasse diagram, with a separation's ideal and filter in colour and its climb marked.

    Parameters
    ----------
    labels : {"reduced", "full", "count"}
        "reduced" names each attribute above its concept and each object below its own. "full"
        gives every element's itemset, "count" the number of its rows.
    max_elements : int or None
        Of a larger lattice only the climb and its neighbours are drawn, found lazily, with dotted
        lines over what is left out. Without a separation it raises `LimitError`.
    """
    check_lattice(lattice)
    check_choice("labels", labels, ("reduced", "full", "count"))
    limit = check_limit("max_elements", max_elements)
    is_excerpt = separation is not None and lattice._count(limit) > limit
    if separation is not None and is_excerpt:
        order = around_climb(lattice, separation)
    else:
        order = lattice.to_networkx(max_elements=max_elements)
    elements = list(order)
    number = {x: i for i, x in enumerate(elements)}
    texts = [_texts(lattice, x, labels) for x in elements]
    if is_excerpt:  # most of its elements have no name of their own
        texts = [
            t if any(t) else _texts(lattice, x, "count")
            for x, t in zip(elements, texts, strict=True)
        ]
    layout = layered(len(elements), [(number[x], number[y]) for x, y in order.edges])
    ax, places, scale = _placed(layout, texts, ax)

    styles = [":" if skips else "-" for *_, skips in order.edges(data="skips")]
    lines = [places[route] for route in layout.routes]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.9, linestyles=styles or "-"))
    for place, (above, below) in zip(places, texts, strict=False):
        for text, sign, font in (above, 1, "normal"), (below, -1, "italic"):
            if text:
                ax.annotate(
                    text, place, (0, sign * _RADIUS * scale), textcoords="offset points",
                    ha="center", va="bottom" if sign > 0 else "top", size=_FONT * scale, style=font,
                    color=INK, bbox={"fc": "white", "ec": "none", "alpha": 0.8, "pad": 0.3},
                )  # fmt: skip
    _draw_elements(ax, dict(zip(elements, places, strict=False)), separation, scale)
    return ax


def _texts(lattice: Lattice[Any], x: Any, labels: str) -> tuple[str, str]:
    """What stands above an element, and below it."""
    if labels == "full":
        return wrapped(lattice._label(x), 22, 3), ""
    if labels == "count":
        if (size := lattice._size(x)) is None:
            raise InputError("this lattice's elements have no counts; use labels='full'")
        return f"{size:,}", ""

    def stacked(names: list[str]) -> str:
        shown = names if len(names) <= 4 else [*names[:3], f"and {len(names) - 3:,} more"]
        return "\n".join(wrapped(name, 24, 2) for name in shown)

    above, below = lattice._reduced_label(x)
    return stacked(above), stacked(below)


def _placed(layout: Any, texts: list[tuple[str, str]], ax: Axes | None) -> tuple[Axes, Any, float]:
    """The axes, each node's place, and how far text must shrink to fit the axes."""
    font = FontProperties(size=_FONT)

    def width(pair: tuple[str, str]) -> float:
        lines = "\n".join(pair).split("\n")
        return max(text_to_path.get_text_width_height_descent(s, font, False)[0] for s in lines)

    def height(layer: list[int], side: int) -> float:
        lines = (len(texts[v][side].splitlines()) for v in layer if v < len(texts))
        return _RADIUS + _LINE * max(lines, default=0)

    widths = {v: max(1.1 * width(pair), _GAP) + _GAP for v, pair in enumerate(texts)}
    total = max(260, *(1.1 * sum(widths.get(v, 8) for v in layer) for layer in layout.layers))
    gap = max(1.5 * _GAP, total / 3 / len(layout.layers))
    rises = [height(low, 0) + gap + height(high, 1) for low, high in pairwise(layout.layers)]
    levels = np.cumsum([height(layout.layers[0], 1) + _RADIUS, *rises])
    size = np.array([total, levels[-1] + height(layout.layers[-1], 0) + _RADIUS])
    x = spread(layout, lambda v: widths.get(v, 8), total)
    places = np.zeros((len(x), 2))
    for layer, level in zip(layout.layers, levels, strict=True):
        places[layer] = [(x[v], level) for v in layer]
    inches = np.minimum(size / 72, 60)
    if ax is None:
        ax = canvas(None, inches[0] + 0.2, inches[1] + 0.6)
    else:
        inches = 0.95 * np.array(ax.get_window_extent().size) / ax.figure.dpi
    ax.set(xlim=(0, size[0]), ylim=(0, size[1]))
    ax.set_axis_off()
    return ax, places, float(min(1, *(72 * inches / size)))


def _draw_elements(
    ax: Axes, places: dict[Any, Any], separation: LatticeSeparation | None, scale: float
) -> None:
    entries: dict[str, Any] = {}

    def draw(name: str, elements: list[Any], fill: str, shape: str = "o", size: float = 50) -> None:
        if elements:
            x, y = np.array([places[element] for element in elements]).T
            area = size * max(scale, 0.4) ** 2
            entries[name] = ax.scatter(
                x, y, area, fill, marker=shape, edgecolors=INK, lw=0.8, zorder=4
            )

    if separation is None:
        draw("", list(places), "white")
        return
    sides = {x: separation.side_of(x) for x in places}
    for side in (0, 1):
        role = "ideal" if side == separation._ideal_side else "filter"
        members = [x for x in places if sides[x] == side]
        draw(f"{role} of {'ab'[side]}", members, colour(side), marker(side))
    draw("neither", [x for x in places if sides[x] is None], "white")
    draw("in both closures", [] if separation else [separation.witness], colour(5), "X", 120)
    for path in separation._paths:
        for start, end in pairwise(dict.fromkeys(x for x in path if x in places)):
            arrow = {"arrowstyle": "-|>", "color": INK, "lw": 1.6, "shrinkA": 4, "shrinkB": 4}
            ax.annotate("", places[end], places[start], arrowprops=arrow, zorder=2.5)
            entries["climb"] = Line2D([], [], color=INK, lw=1.6)
    legend(ax, entries)
