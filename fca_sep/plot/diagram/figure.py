"""Hasse diagrams in matplotlib."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from fca_sep.lattice.internals import ideal_side_of
from fca_sep.lattice.lattice import Lattice
from fca_sep.lattice.separation import LatticeSeparation
from fca_sep.plot.diagram.drawing import MOST_DRAWN, Drawing, Positions
from fca_sep.plot.diagram.geometry import FONT, RADIUS, Geometry, arranged
from fca_sep.plot.style import INK, canvas, colour, legend, marker

# In points: the largest side of a new figure, and the room that it keeps for a legend.
_MOST_POINTS, _LEGEND_WIDTH, _LEGEND_HEIGHT = 60 * 72, 360, 30
_EDGE_COLOUR = "#8A8A8A"


def hasse(
    lattice: Lattice[Any],
    separation: LatticeSeparation | None = None,
    *,
    labels: str = "reduced",
    max_elements: int | None = MOST_DRAWN,
    pos: Positions | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The Hasse diagram, with a separation's ideal and filter in colour and its climb marked.

    Edges are straight and pass no other element, and no label covers another.

    Parameters
    ----------
    labels : {"reduced", "full", "count"}
        "reduced" names each attribute above its concept and each object below its own. "full"
        gives every element's itemset, "count" the number of its rows.
    max_elements : int or None
        Of a larger lattice only the climb and its neighbours are drawn, found lazily, with dotted
        lines over what is left out. Without a separation it raises `LimitError`.
    pos : mapping, optional
        A place (x, y) for each element, in place of those of `hasse_positions`. Either way they
        are the data coordinates of the axes.
    """
    drawing = Drawing.of(lattice, separation, labels, max_elements, pos)
    ax, geometry, scale = _fitted(drawing, ax, has_legend=separation is not None)
    styles = [":" if skips else "-" for skips in drawing.skips] or "-"
    lines = list(drawing.positions[drawing.edges])
    width = 0.8 * max(scale, 0.4)
    ax.add_collection(LineCollection(lines, colors=_EDGE_COLOUR, lw=width, linestyles=styles))
    for label, offset, alignment, is_remote in geometry.placed(drawing.labels):
        place = drawing.positions[label.node]
        if is_remote:
            leader = np.column_stack([place, place + offset / geometry.stretch])
            ax.plot(*leader, ls=":", color=INK, lw=width)
        ax.annotate(
            label.text,
            tuple(place),
            tuple(offset * scale),
            textcoords="offset points",
            ha="center",
            va="center",
            multialignment=alignment,
            size=FONT * scale,
            style="normal" if label.side > 0 else "italic",
            color=INK,
            bbox={"fc": "white", "ec": "none", "alpha": 0.8, "pad": 0.3},
        )
    _draw_elements(ax, drawing, separation, scale)
    return ax


def hasse_positions(
    lattice: Lattice[Any],
    separation: LatticeSeparation | None = None,
    *,
    max_elements: int | None = MOST_DRAWN,
) -> dict[Any, tuple[float, float]]:
    """The place (x, y) that `hasse` gives each element. Change some, and pass them as `pos`.

    Examples
    --------
    >>> from fca_sep import PowersetLattice
    >>> sorted(hasse_positions(PowersetLattice("ab")).values())
    [(-1.0, 2.5), (0.0, 0.0), (0.0, 5.0), (1.0, 2.5)]
    """
    drawing = Drawing.of(lattice, separation, "reduced", max_elements)
    return dict(zip(drawing.elements, map(tuple, drawing.positions.tolist()), strict=True))


def _fitted(drawing: Drawing, ax: Axes | None, has_legend: bool) -> tuple[Axes, Geometry, float]:
    """The axes, the geometry, and how far text and dots must shrink for it to fit the axes."""
    room = None if ax is None else 72 * np.array(ax.get_window_extent().size) / ax.figure.dpi
    geometry = arranged(drawing.positions, drawing.edges, drawing.climb, drawing.labels, room)
    corners = geometry.bounds()
    size = corners[1] - corners[0]
    if ax is None or room is None:
        scale = min(1, _MOST_POINTS / size.max())
        room = np.maximum(scale * size, [_LEGEND_WIDTH * has_legend, 0])
        height = room[1] + _LEGEND_HEIGHT * has_legend
        ax = canvas(None, room[0] / 72, height / 72)
        ax.figure.figure.set_layout_engine("none")  # the bounds include margins
        ax.set_position((0, 1 - room[1] / height, 1, room[1] / height))
    else:
        scale = min(1, *(0.95 * room / size))  # a layout engine may yet shrink the axes a little
    limits = (corners.mean(axis=0) + np.outer([-0.5, 0.5], room / scale)) / geometry.stretch
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    ax.set_axis_off()
    return ax, geometry, float(scale)


def _draw_elements(
    ax: Axes, drawing: Drawing, separation: LatticeSeparation | None, scale: float
) -> None:
    places = dict(zip(drawing.elements, drawing.positions, strict=True))
    entries: dict[str, Artist] = {}

    def draw(
        name: str, elements: list[Hashable], fill: str, shape: str = "o", size: float = 1
    ) -> None:
        if elements:
            x, y = np.array([places[element] for element in elements]).T
            area = (2 * RADIUS * size * scale) ** 2
            entries[name] = ax.scatter(
                x, y, area, fill, marker=shape, edgecolors=INK, lw=0.8 * scale, zorder=4
            )

    if separation is None:
        draw("", list(places), "white")
        return
    sides = {x: separation.side_of(x) for x in places}
    for side in (0, 1):
        role = "ideal" if side == ideal_side_of(separation) else "filter"
        members = [x for x in places if sides[x] == side]
        draw(f"{role} of {'ab'[side]}", members, colour(side), marker(side))
    draw("neither", [x for x in places if sides[x] is None], "white")
    draw("in both closures", [] if separation else [separation.witness], colour(5), "X", 1.5)
    for start, end in drawing.positions[drawing.climb]:
        arrow = {"arrowstyle": "-|>", "color": INK, "lw": 1.6, "shrinkA": 4, "shrinkB": 4}
        ax.annotate("", tuple(end), tuple(start), arrowprops=arrow, zorder=2.5)
        entries["climb"] = Line2D([], [], color=INK, lw=1.6)
    legend(ax, entries)
