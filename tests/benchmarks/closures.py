"""Graphs, points and exact search."""

import networkx as nx
import numpy as np

from fca_sep import (
    AlphaClosure,
    GeodesicClosure,
    greedy_separation,
    halfspace_separation,
    margin_separation,
)
from tests.benchmarks.measure import race, seconds, timed, versus
from tests.closure.test_exact import implication_system, random_implications

SEPARATORS = margin_separation, greedy_separation


def random_tree(rng, n):
    """A tree, and classes by simultaneous search from two vertices; each has at least a quarter."""
    tree = nx.from_prufer_sequence(rng.integers(n, size=n - 2).tolist())
    while True:
        seeds = rng.choice(n, 2, replace=False).tolist()
        first, second = (nx.single_source_shortest_path_length(tree, seed) for seed in seeds)
        truth = np.array([first[v] > second[v] for v in range(n)])
        if 0.25 <= truth.mean() <= 0.75:
            return tree, truth


def gaussians(rng, n, dimensions=2):
    """Two unit Gaussians 4 apart, labelled by their side of the midline."""
    points = rng.normal(size=(n, dimensions))
    points[:, 0] += rng.choice([-2, 2], n)
    return points, points[:, 0] > 0


def ten_of_each(rng, truth):
    return [
        rng.choice(np.flatnonzero(truth == side), 10, replace=False).tolist() for side in (0, 1)
    ]


def against_sage(data):
    """The hull of ten random vertices in the largest component of ca-GrQc, against SageMath's
    `geodetic_closure` iterated to its fixed point. The hulls share the known 1,336 vertices."""
    from sage.all__sagemath_graphs import Graph
    from sage.graphs.convexity_properties import geodetic_closure

    yield "hull", "fca_sep", "SageMath", "ratio", "ratio with set-up"
    graph = nx.read_edgelist(data / "graphs" / "ca-GrQc.edges", nodetype=int)
    graph = nx.Graph(graph.subgraph(max(nx.connected_components(graph), key=len)))
    peer = Graph([(u, v) for u, v in graph.edges if u != v])
    system, rng, hulls = GeodesicClosure(graph), np.random.default_rng(0), []

    def fixed_point(members):
        while len(grown := geodetic_closure(peer, members)) > len(members):
            members = grown
        return set(members)

    for _ in range(3):
        members = rng.choice(sorted(graph), 10, replace=False).tolist()
        (hull, _), (ours, whole) = race(
            lambda: system.close(members), lambda: GeodesicClosure(graph).close(members)
        )
        reference, theirs = timed(lambda: fixed_point(members), 1)
        assert hull == reference
        hulls.append(hull)
        yield f"{len(hull):,} vertices", *versus(ours, theirs), versus(whole, theirs)[2]
    assert len(frozenset.intersection(*hulls)) == 1336


def label_spreading(data):
    """Accuracy on the unlabelled elements, from ten labels a class; mean of 200 runs. An unassigned
    element counts as wrong. The greedy takes the elements in random order."""
    yield "data", "margin", "greedy"
    rng = np.random.default_rng(0)
    for name, kind, make, n in (
        ("trees of 500 vertices", GeodesicClosure, random_tree, 500),
        ("1,000 points from two Gaussians", AlphaClosure, gaussians, 1000),
    ):
        scores = []
        for run in range(200):
            source, truth = make(rng, n)
            system, classes = kind(source), ten_of_each(rng, truth)
            unlabelled = np.setdiff1d(np.arange(n), classes)
            results = (
                margin_separation(system, *classes),
                greedy_separation(system, *classes, seed=run),
            )
            scores.append(
                [
                    (r.to_series().fillna(-1)[unlabelled] == truth[unlabelled]).mean()
                    for r in results
                ]
            )
        yield name, *(f"{score:.3f}" for score in np.mean(scores, axis=0))


def closure_scaling(data):
    """Making the system and separating, from ten labels a class."""
    yield "data", "margin", "greedy", "ratio"
    rng = np.random.default_rng(0)
    cases = {
        "tree of 20,000 vertices": (GeodesicClosure, *random_tree(rng, 20_000), 5),
        "tree of 200,000 vertices": (GeodesicClosure, *random_tree(rng, 200_000), 5),
        "100,000 points in the plane": (AlphaClosure, *gaussians(rng, 100_000), 3),
        "20,000 points in space": (AlphaClosure, *gaussians(rng, 20_000, 3), 1),
        "500 points in 8 dimensions": (AlphaClosure, *gaussians(rng, 500, 8), 1),
    }
    for name, (kind, source, truth, repeats) in cases.items():
        classes = ten_of_each(rng, truth)
        runs = (lambda run=run: run(kind(source), *classes) for run in SEPARATORS)
        _, (margin, greedy) = race(*runs, repeats=repeats)
        yield name, seconds(margin), seconds(greedy), f"{margin / greedy:.1f}"


def exact_search(data):
    """`halfspace_separation` on twenty random systems of 200 implications over 60 elements."""
    yield "premise sizes", "separable", "most calls", "longest time"
    for lengths in [1, 2, 3], [2], [2, 3], [3], [2, 3, 4]:
        systems = (
            implication_system(60, random_implications(s, 60, 200, lengths)) for s in range(20)
        )
        results, times = zip(
            *(timed(lambda: halfspace_separation(s, [0], [1]), 1) for s in systems), strict=True
        )
        most = max(result.closure_calls for result in results)
        yield (
            ", ".join(map(str, lengths)),
            sum(map(bool, results)),
            f"{most:,}",
            seconds(max(times)),
        )


BENCHMARKS = against_sage, label_spreading, closure_scaling, exact_search
