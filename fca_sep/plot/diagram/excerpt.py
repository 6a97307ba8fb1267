"""The part of a huge lattice that a separation's climb saw."""

from collections.abc import Hashable
from itertools import islice, permutations
from typing import Any

import networkx as nx

from fca_sep.lattice.internals import paths_of
from fca_sep.lattice.lattice import Lattice
from fca_sep.lattice.separation import LatticeSeparation

_STEPS, _NEIGHBOURS = 2, 3  # shown at either end of a climb, and beside each step


def around_climb(lattice: Lattice[Any], separation: LatticeSeparation) -> nx.DiGraph:
    """The order on the climbs' ends and a few covers. Edges that are no covers are `skips`."""
    shown = [lattice.bottom, lattice.top, *([] if separation else [separation.witness])]
    steps = lattice.upper_covers, lattice.lower_covers
    for path, covers in zip(paths_of(separation), steps, strict=True):
        for x in path[:_STEPS] + path[_STEPS:][-_STEPS:]:
            shown += [x, *islice(covers(x), _NEIGHBOURS)]
    graph = nx.DiGraph()
    graph.add_nodes_from(shown)
    graph.add_edges_from(pair for pair in permutations(list(graph), 2) if lattice.leq(*pair))
    for x, y, data in keep_covers(graph).edges(data=True):
        data["skips"] = not _is_cover(lattice, x, y)
    return graph


def keep_covers(graph: nx.DiGraph) -> nx.DiGraph:
    """Remove the edges that follow from others, in place: the rest keep their order."""
    reduced = nx.transitive_reduction(graph)
    graph.remove_edges_from([edge for edge in graph.edges if edge not in reduced.edges])
    return graph


def _is_cover(lattice: Lattice[Any], x: Hashable, y: Hashable) -> bool:
    """Whether y covers x, going by the first thousand covers of each; else the edge is dotted."""
    return y in islice(lattice.upper_covers(x), 1000) or x in islice(lattice.lower_covers(y), 1000)
