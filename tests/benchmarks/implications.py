"""Canonical bases and line diagrams."""

import io
import tempfile
from pathlib import Path
from statistics import geometric_mean

import matplotlib as mpl
import numpy as np
import pandas as pd

import fca_sep
from fca_sep import ConceptLattice, Context, plot
from tests.benchmarks.lattices import load
from tests.benchmarks.measure import race, seconds, timed, versus
from tests.oracles import crossing_count, least_clearance, slope_count


def one_hot(path):
    return Context.from_frame(pd.get_dummies(pd.read_csv(path, dtype=str)))


def known_bases(data):
    """Contexts, each with its number of implications, of supported ones, and of premise items."""
    mushroom = load(data, "mushroom.dat")
    bob_ross = fca_sep.read_context(data / "contexts/concepts/bob-ross.cxt")
    return {
        "zoo": (one_hot(data / "tables/zoo.csv"), 401, 385, 2500),
        "bob-ross": (bob_ross, 1340, 1176, 6833),
        "mushroom, 1,000 rows": (Context.from_baskets(mushroom[:1000]), 1937, 1891, 34_794),
        "tic-tac-toe": (one_hot(data / "tables/tic-tac-toe.csv"), 9863, 9777, 59_417),
        "mushroom": (Context.from_baskets(mushroom), 2323, 2188, None),
    }


def canonical_basis(data):
    """`implications(read_context(path))` against odis's `canonical_basis_optimised`, both from a
    .cxt file. The run also checks the size of each basis, and of its supported part."""
    import odis

    yield "context", "implications", "fca_sep", "odis", "ratio"
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "context.cxt"))
        for name, (context, size, supported, premise_items) in known_bases(data).items():
            basis = fca_sep.implications(context)
            assert len(basis) == size
            assert len(fca_sep.implications(context, min_count=1)) == supported
            assert premise_items in (None, sum(map(len, basis["premise"])))
            fca_sep.write_context(context, path)

            def ours():
                return fca_sep.implications(fca_sep.read_context(path))

            if premise_items is None:  # too long a wait for odis
                yield name, f"{size:,}", seconds(timed(ours)[1]), "", ""
                continue
            (_, theirs), times = race(
                ours, lambda: odis.FormalContext.from_file(path).canonical_basis_optimised()
            )
            assert len(theirs) == size
            ratios.append(times[1] / times[0])
            yield name, f"{size:,}", *versus(*times)
    yield "geometric mean", "", "", "", f"{geometric_mean(ratios):.0f}×"


def drawn(context):
    """The edges, each concept's place in points, and the seconds to draw and save the picture."""
    import matplotlib.pyplot as plt

    def draw():
        ax = plot.hasse(lattice)
        ax.figure.savefig(io.BytesIO())
        plt.close(ax.figure)
        return ax

    mpl.use("agg")
    lattice = ConceptLattice(context)
    graph, (ax, time) = lattice.to_networkx(), timed(draw, repeats=1)
    points = ax.transData.transform(ax.collections[1].get_offsets()) * 72 / ax.figure.dpi
    return graph.edges, dict(zip(graph, points, strict=True)), time


def diagrams(data):
    """Crossings and distinct slopes of `plot.hasse` and of odis's DimDraw. The last row is for all
    contexts with at most 100 concepts. Clearance is the least distance from an edge to the centre
    of a foreign dot, whose radius is 3.6 points."""
    import odis

    folder = data / "contexts"
    contexts = {
        name: fca_sep.read_context(folder / "fcatools-contexts" / f"{name}.cxt")
        for name in ("livingbeings_en", "planets_en", "tealady")
    } | {"powerset of four": Context.from_matrix(~np.eye(4, dtype=bool))}
    yield "context", "crossings", "DimDraw's", "slopes", "DimDraw's", "clearance", "time"
    with tempfile.TemporaryDirectory() as scratch:
        path = str(Path(scratch, "context.cxt"))
        for name, context in contexts.items():
            fca_sep.write_context(context, path)
            peer, (edges, places, time) = odis.FormalContext.from_file(path).draw(), drawn(context)
            both = (places, edges), (peer.coordinates, peer.edges)
            counts = [count(*each) for count in (crossing_count, slope_count) for each in both]
            yield name, *counts, f"{least_clearance(places, edges):.1f} pt", seconds(time)
    listed = pd.read_csv(folder / "expected.tsv", sep="\t").query("concepts <= 100")["file"]
    drawings = [drawn(fca_sep.read_context(folder / name)) for name in listed]
    clearance = min(least_clearance(places, edges) for edges, places, _ in drawings)
    slowest = seconds(max(time for *_, time in drawings))
    yield f"worst of {len(drawings)}", "", "", "", "", f"{clearance:.1f} pt", slowest


BENCHMARKS = [canonical_basis, diagrams]
