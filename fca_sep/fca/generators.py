"""The minimal transversals of a hypergraph, by the depth-first search MMCS.

A set grows by a vertex of an edge that it does not meet yet, for as long as each of its vertices
keeps a critical edge, which no other one meets (Murakami and Uno, *Efficient algorithms for
dualizing large-scale hypergraphs*, 2014).
"""

from collections.abc import Iterator, Sequence


def minimal_transversals(edges: Sequence[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Lazily, each minimal set that meets all of `edges`, once."""
    meets: dict[int, int] = {}  # for each vertex its edges, as the bits of an integer
    for number, edge in enumerate(edges):
        for vertex in edge:
            meets[vertex] = meets.get(vertex, 0) | 1 << number
    # A state: the chosen vertices, each with the edges that it alone meets; the edges not yet met;
    # and the vertices that may still be chosen.
    stack: list[tuple[dict[int, int], int, frozenset[int]]]
    stack = [({}, (1 << len(edges)) - 1, frozenset(meets))]
    while stack:
        chosen, unmet, candidates = stack.pop()
        if not unmet:
            yield frozenset(chosen)
            continue
        for vertex in sorted(edges[unmet.bit_length() - 1] & candidates, reverse=True):
            candidates -= {vertex}
            critical = {other: own & ~meets[vertex] for other, own in chosen.items()}
            if all(critical.values()):
                critical[vertex] = unmet & meets[vertex]
                stack.append((critical, unmet & ~meets[vertex], candidates))
