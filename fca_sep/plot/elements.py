"""Vertices and points, coloured by the class that a separation gave them."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from scipy.spatial import ConvexHull, QhullError

from fca_sep.alpha.cloud import read_points
from fca_sep.bits import Floats
from fca_sep.closure.results import Separation
from fca_sep.errors import InputError, LimitError
from fca_sep.plot.style import GREY, INK, canvas, colour, legend, marker, wrapped

#: A larger graph needs its positions given.
MAX_LAID_OUT = 5000


def graph(
    graph: Any,
    separation: Separation,
    *,
    classes: Sequence[Hashable] | None = None,
    pos: Mapping[Hashable, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A networkx graph. Given vertices are large and outlined, unassigned ones hollow.

    `classes` names the classes in the legend, and `pos` maps vertices to places.
    """
    if pos is None:
        if len(graph) > MAX_LAID_OUT:
            raise LimitError(f"over {MAX_LAID_OUT:,} vertices are too many to lay out; pass pos")
        is_small = 1 < len(graph) <= 300 and nx.is_connected(graph)
        pos = (
            nx.kamada_kawai_layout(graph, weight=None)
            if is_small
            else nx.spring_layout(graph, weight=None, seed=0)
        )
    ax = canvas(ax, 7, 6)
    lines = [(pos[u], pos[v]) for u, v in graph.edges()]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.7, zorder=1))
    ax.set_axis_off()
    places = _places(pos, separation)
    _scatter(ax, places, separation, classes)
    for vertex, place in zip(
        separation._start.ground.labels, places if len(graph) <= 40 else (), strict=False
    ):
        ax.annotate(
            wrapped(vertex, 18), place, (0, 8), textcoords="offset points", ha="center", size=8
        )
    return ax


def points(
    points: Any,
    separation: Separation,
    *,
    classes: Sequence[Hashable] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Points with the hull of each class. Of more than two dimensions the first two are shown.

    Given points are large and outlined, unassigned ones hollow. `classes` names the classes.
    """
    labels, coordinates = read_points(points)
    plane = np.column_stack([coordinates, np.zeros(len(coordinates))])[:, :2]
    places = _places(dict(zip(labels, plane, strict=True)), separation)
    ax = canvas(ax, 7, 6)
    for side, members in enumerate(separation.sets):
        corners = places[separation._start.ground.indices(members)]
        try:
            corners = corners[ConvexHull(corners).vertices]
        except QhullError:  # a point or a segment
            corners = corners[np.lexsort(corners.T)[[0, -1]]]
        ax.fill(*corners.T, facecolor=(colour(side), 0.15), edgecolor=colour(side), zorder=1)
    names = [wrapped(name, 60) for name in getattr(points, "columns", ())]
    ax.set(**dict(zip(("xlabel", "ylabel"), names, strict=False)))
    _scatter(ax, places, separation, classes)
    return ax


def _places(pos: Mapping[Hashable, Any], separation: Separation) -> Floats:
    try:
        return np.array([pos[element] for element in separation._start.ground.labels], float)
    except KeyError as error:
        raise InputError(f"the separation has the element {error}, which is not here") from None


def _scatter(
    ax: Axes, places: Floats, separation: Separation, classes: Sequence[Hashable] | None
) -> None:
    start, n_classes = separation._start, len(separation.sets)
    names = [f"class {side}" for side in range(n_classes)] if classes is None else classes
    if len(names) != n_classes:
        raise InputError(f"the separation has {n_classes} classes, but {len(names)} are named")
    sides = separation.to_series().fillna(-1).to_numpy(int)
    size = np.clip(8000 / len(places), 3, 45)
    entries: dict[str, Any] = {}

    def draw(chosen: Any, **look: Any) -> Any:
        return ax.scatter(places[chosen, 0], places[chosen, 1], **look)

    for side, (name, given) in enumerate(zip(names, start.classes, strict=True)):
        look: Any = {"color": colour(side), "marker": marker(side)}
        draw(sides == side, s=size, lw=0, zorder=2, **look)
        draw(given, s=45 + 1.5 * size, edgecolors=INK, lw=1.4, zorder=3, **look)
        entries[wrapped(name, 20)] = Line2D([], [], ls="", **look)
    entries["given label"] = Line2D([], [], ls="", marker="o", ms=9, mfc=GREY, mec=INK, mew=1.4)
    if (sides < 0).any():
        entries["unassigned"] = draw(sides < 0, s=size, c="white", edgecolors="#777777", zorder=2)
    if not separation and separation.witness in start.ground.position:
        witness = [start.ground.index(separation.witness)]
        entries["in two hulls"] = draw(witness, s=160, c=INK, marker="x", zorder=4)
    legend(ax, entries)
