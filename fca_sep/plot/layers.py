"""A layered layout with few crossings, after Sugiyama: ranks, waypoints, barycentres, swaps."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import isotonic_regression

_SWEEPS = 12


class Layout(NamedTuple):
    """Nodes are numbered. Those past the given ones are waypoints of edges that skip a layer."""

    layers: list[list[int]]  # from the bottom up, each from left to right
    routes: list[list[int]]  # for each edge, its ends and the waypoints between


def layered(n_nodes: int, edges: Sequence[tuple[int, int]]) -> Layout:
    """Lay out an acyclic graph whose edges point upward."""
    rank = _ranks(n_nodes, edges)
    routes = []
    for low, high in edges:
        skipped = range(rank[low] + 1, rank[high])
        routes.append([low, *range(len(rank), len(rank) + len(skipped)), high])
        rank += skipped
    graph = nx.DiGraph(step for route in routes for step in pairwise(route))
    graph.add_nodes_from(range(len(rank)))
    layers = [[v for v, r in enumerate(rank) if r == level] for level in range(max(rank) + 1)]
    best, fewest = layers, crossings(layers, graph)
    for sweep in range(_SWEEPS):
        layers = _swept(layers, graph.pred) if sweep % 2 else _swept(layers[::-1], graph.succ)[::-1]
        _swap_neighbours(layers, graph)
        if (count := crossings(layers, graph)) < fewest:
            best, fewest = [list(layer) for layer in layers], count
    return Layout(best, routes)


def crossings(layers: list[list[int]], graph: Any) -> int:
    """How many pairs of edges cross."""
    place, total = _places(layers), 0
    for layer in layers[:-1]:
        lows, highs = np.array([(place[u], place[v]) for u in layer for v in graph.succ[u]]).T
        total += int(((lows[:, None] < lows) & (highs[:, None] > highs)).sum())
    return total


def spread(layout: Layout, width_of: Callable[[int], float], total: float) -> dict[int, float]:
    """An x for each node: near its neighbours, and never closer to the next than widths allow."""
    graph = nx.Graph(step for route in layout.routes for step in pairwise(route))
    x: dict[int, float] = {}
    least = []
    for layer in layout.layers:
        widths = np.array([width_of(v) for v in layer], float)
        widths += (total - widths.sum()) / len(layer) / 2  # half the slack keeps them apart
        least.append(np.cumsum(widths) - widths / 2)
        x |= zip(layer, least[-1] + (total - widths.sum()) / 2, strict=True)
    for _ in range(_SWEEPS if graph else 0):
        for layer, packed in zip(layout.layers, least, strict=True):
            wanted = [(x[v] + np.mean([x[u] for u in graph[v]])) / 2 for v in layer]
            slack = total - packed[-1] - width_of(layer[-1]) / 2
            shifts = isotonic_regression(wanted - packed).x.clip(0, max(slack, 0))
            x |= zip(layer, packed + shifts, strict=True)
    return x


def _ranks(n_nodes: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """Each node midway between the lowest and the highest layer that it could take."""
    graph = nx.DiGraph(edges)
    graph.add_nodes_from(range(n_nodes))
    up, down = (
        {v: level for level, nodes in enumerate(nx.topological_generations(g)) for v in nodes}
        for g in (graph, graph.reverse())
    )
    height = max(up.values())
    return [(up[v] + height - down[v] + 1) // 2 for v in range(n_nodes)]


def _places(layers: list[list[int]]) -> dict[int, int]:
    return {v: place for layer in layers for place, v in enumerate(layer)}


def _swept(layers: list[list[int]], earlier: Any) -> list[list[int]]:
    result = [list(layers[0])]
    for layer in layers[1:]:
        place = _places(result[-1:])
        keys = {v: sum(place[u] for u in earlier[v]) / max(len(earlier[v]), 1) for v in layer}
        result.append(sorted(layer, key=keys.__getitem__))
    return result


def _swap_neighbours(layers: list[list[int]], graph: Any) -> None:
    place = _places(layers)

    def crossed(left: int, right: int) -> int:
        sides = graph.pred, graph.succ
        return sum(place[a] > place[b] for side in sides for a in side[left] for b in side[right])

    for layer in layers * 3:
        for i in range(len(layer) - 1):
            left, right = layer[i], layer[i + 1]
            if crossed(right, left) < crossed(left, right):
                layer[i], layer[i + 1], place[left], place[right] = right, left, i + 1, i
