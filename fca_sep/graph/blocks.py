"""A networkx graph as arrays, and cut apart into its blocks."""

import math
from collections.abc import Hashable
from itertools import chain
from numbers import Real
from typing import NamedTuple

import networkx as nx
import numpy as np

from fca_sep.bits import Floats, Indices, offsets
from fca_sep.errors import InputError
from fca_sep.graph.block_kernels import find_blocks
from fca_sep.names import Names


class Arcs(NamedTuple):
    """A simple graph, with both directions of each edge, sorted by their tails."""

    starts: Indices
    heads: Indices
    lengths: Floats

    @classmethod
    def between(cls, tails: Indices, heads: Indices, lengths: Floats, size: int) -> "Arcs":
        """From arcs in any order. Loops go, and of parallel arcs the shortest stays."""
        keys = tails * size + heads
        order = np.flatnonzero(tails != heads)
        order = order[np.argsort(keys[order], kind="stable")]
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        lengths, order = np.minimum.reduceat(lengths[order], firsts), order[firsts]
        return cls(offsets(np.bincount(tails[order], minlength=size)), heads[order], lengths)

    def tails(self) -> Indices:
        """The tail of each arc."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def distances_from(self, sources: Indices) -> Floats:
        """How far each vertex is from the nearest of `sources`."""
        from scipy.sparse import csgraph, csr_array

        size = len(self.starts) - 1
        parts = self.lengths, self.heads.astype(np.int32), self.starts.astype(np.int32)
        matrix = csr_array(parts, shape=(size, size))
        distances: Floats = csgraph.dijkstra(matrix, indices=sources, min_only=True)
        return distances


class Split(NamedTuple):
    """The blocks in which hulls need a search, side by side.

    A *node* is a vertex within one block, so a cut vertex has several. A shortest path between two
    vertices of a block stays in it. Bridges are left out, and so are cliques of equal edges.
    """

    arcs: Arcs
    vertex_of: Indices
    block_of: Indices
    block_starts: Indices


def read_arcs(graph: nx.Graph, weight: Hashable | None) -> tuple[Names, Arcs]:
    """Check and number a networkx graph."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not a {type(graph).__name__}")
    if graph.is_directed():
        raise InputError("the graph is directed; geodesic hulls need graph.to_undirected()")
    names = Names(tuple(graph), "vertex")
    if weight is None:
        neighbours = [ends for _, ends in graph.adjacency()]
        tails = np.repeat(np.arange(len(names)), np.fromiter(map(len, neighbours), np.int64))
        ends = chain.from_iterable(neighbours)
        is_numbered = set(map(type, graph)) == {int} and names.labels == tuple(range(len(names)))
        heads = np.fromiter(
            ends if is_numbered else map(names.position.__getitem__, ends), np.int64
        )
        return names, Arcs.between(tails, heads, np.ones(len(tails)), len(names))
    edges = [(u, v, data.get(weight)) for u, v, data in graph.edges(data=True)]
    for u, v, length in edges:
        if length is None:
            raise InputError(f"the edge ({u!r}, {v!r}) has no weight {weight!r}")
        if not isinstance(length, Real) or not 0 < float(length) < math.inf:
            raise InputError(
                f"the edge ({u!r}, {v!r}) has the weight {length!r}; weights are positive numbers"
            )
    us, vs = (np.array([names.position[edge[i]] for edge in edges], np.int64) for i in (0, 1))
    lengths = np.array([edge[2] for edge in edges] * 2, np.float64)
    return names, Arcs.between(np.append(us, vs), np.append(vs, us), lengths, len(names))


def split_blocks(arcs: Arcs, is_weighted: bool) -> tuple[Split, Indices]:
    """The blocks, and for each arc the node of its head, or -1 if its block is left out."""
    size = len(arcs.starts) - 1
    blocks = find_blocks(arcs.starts, arcs.heads)
    n_arcs = np.bincount(blocks, minlength=size)
    kept = n_arcs[blocks] > 2
    if not is_weighted:
        members = np.unique((blocks * size + arcs.heads)[kept])
        n_nodes = np.bincount(members // size, minlength=size)
        kept &= (n_arcs < n_nodes * (n_nodes - 1))[blocks]
    members, heads = np.unique((blocks * size + arcs.heads)[kept], return_inverse=True)
    tails = np.searchsorted(members, (blocks * size + arcs.tails())[kept])
    _, block_of, sizes = np.unique(members // size, return_inverse=True, return_counts=True)
    head_nodes = np.full(len(blocks), -1)
    head_nodes[kept] = heads
    within = Arcs.between(tails, heads, arcs.lengths[kept], len(members))
    return Split(within, members % size, block_of, offsets(sizes)), head_nodes
