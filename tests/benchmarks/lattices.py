"""Covers, itemsets and whole lattices."""

import os
import subprocess
import sys
import tempfile
from statistics import geometric_mean

import numpy as np
import pandas as pd
from mlxtend.frequent_patterns import fpgrowth
from mlxtend.preprocessing import TransactionEncoder

import fca_sep
from fca_sep import ClosedItemsetLattice, ConceptLattice, Context
from tests.benchmarks.measure import peak_megabytes, race, seconds, timed, versus

# The file, the least count, and how many non-empty itemsets there are, by pyfim 6.28.
COUNTS = [
    ("mushroom.dat", 1, {"closed": 238_709}),
    ("chess.dat", 1918, {"closed": 98_392, "frequent": 254_944, "maximal": 3323}),
    ("chess.dat", 1598, {"closed": 369_450, "frequent": 1_272_932}),
    ("retail.dat", 89, {"closed": 7572, "frequent": 7589}),
    ("retail.dat", 9, {"closed": 189_077, "frequent": 240_852}),
    ("T10I4D100K.dat", 100, {"closed": 26_806, "frequent": 27_532}),
    ("groceries.csv", 10, {"closed": 13_464, "frequent": 13_492, "maximal": 7794}),
]


def load(data, name):
    lines = (data / "baskets" / name).read_text().splitlines()
    return [
        line.split(",") if name.endswith("csv") else [*map(int, line.split())] for line in lines
    ]


def for_concepts(baskets):
    return Context.from_baskets({f"g{g}": basket for g, basket in enumerate(baskets)}).to_concepts()


def counting(data):
    """`ClosedItemsetLattice(baskets, min_count=k).count()` against pyfim's closed `fpgrowth`, both
    from Python lists. The run also checks the numbers of closed, frequent and maximal sets."""
    import fim

    yield "file", "k", "closed sets", "fca_sep", "pyfim", "ratio"
    ratios = []
    for name, k, known in COUNTS:
        baskets = load(data, name)
        for kind, count in known.items():
            assert len(getattr(fca_sep, f"{kind}_itemsets")(baskets, min_count=k)) == count
        if name.endswith(".dat"):
            _, (ours, theirs) = race(
                lambda: ClosedItemsetLattice(baskets, min_count=k).count(),
                lambda: fim.fpgrowth(baskets, target="c", supp=-k, report="#"),
                repeats=7,
            )
            ratios.append(theirs / ours)
            yield name, k, f"{known['closed']:,}", *versus(ours, theirs)
    yield "geometric mean", "", "", "", "", f"{geometric_mean(ratios):.1f}×"


def against_mlxtend(data):
    """`closed_itemsets` against mlxtend's `TransactionEncoder` and `fpgrowth`."""
    yield "file", "k", "fca_sep", "mlxtend", "ratio"
    for name, k, known in COUNTS[1:6]:
        baskets = load(data, name)

        def peer():
            frame = pd.DataFrame(TransactionEncoder().fit_transform(baskets))
            return len(fpgrowth(frame, (k - 0.5) / len(baskets)))

        found, theirs = timed(peer, 1)
        assert found == known["frequent"]
        yield (
            name,
            k,
            *versus(timed(lambda: fca_sep.closed_itemsets(baskets, min_count=k))[1], theirs),
        )


def against_concepts(data):
    """Covers and Hasse diagrams on mushroom.dat, against `concepts`."""
    yield "task", "fca_sep", "concepts", "ratio"
    baskets = load(data, "mushroom.dat")
    lattice, peer = ConceptLattice(baskets), for_concepts(baskets)
    covers, ours = timed(
        lambda: [tuple(c) for c in lattice.upper_covers(lattice.object_concept(0))]
    )
    neighbours, theirs = timed(lambda: peer.neighbors(["g0"]), 1)
    assert len(covers) == len(neighbours)
    yield "upper covers of a row's concept", *versus(ours, theirs)
    graph, ours = timed(lambda: ConceptLattice(baskets[:200]).to_networkx(), 5)
    theirs = timed(lambda: for_concepts(baskets[:200]).lattice, 1)[1]
    assert (len(graph), graph.number_of_edges()) == (7087, 29_503)
    yield "first 200 rows: 7,087 concepts, 29,503 edges", *versus(ours, theirs)


def lattice_memory(data):
    """The rise in resident memory."""
    yield "task", "time", "memory"
    baskets, n = load(data, "mushroom.dat"), 100_000
    wide = np.column_stack(
        [np.arange(n), np.random.default_rng(0).integers(n, size=(n, 9))]
    ).tolist()

    def diagram():
        assert len(ConceptLattice(baskets).to_networkx()) == 238_710

    def rules():
        assert fca_sep.separate(
            wide, [min(basket) < 3 for basket in wide], target=True, negations=False
        )
        lattice = ConceptLattice(wide)
        assert fca_sep.lattice_separation(
            lattice, [lattice.object_concept(0)], [lattice.object_concept(1)]
        )

    for task, function in (
        ("`to_networkx` of all of mushroom.dat", diagram),
        ("100,000 baskets over 100,000 items: rules, and Algorithm 2", rules),
    ):
        yield task, seconds(timed(function, 1)[1]), f"{peak_megabytes(function):,.0f} MB"


def start_up(data):
    """A new process each time. The first call of a compiled part starts from an empty cache."""
    yield "what", "first run", "later runs"
    programs = {
        "`import pandas`": "import pandas",
        "`import fca_sep`": "import fca_sep",
        "`from fca_sep import separate`": "from fca_sep import separate",
        "`fca-sep --help`": "from fca_sep.cli.main import main; main(['--help'])",
        "itemsets, iteration, `count`": "import fca_sep as f; f.closed_itemsets([[1], [2]])",
        "those and `to_networkx`": "import fca_sep as f; f.ConceptLattice([[1], []]).to_networkx()",
        "a geodesic hull": "import fca_sep as f, networkx as nx\n"
        "f.GeodesicClosure(nx.cycle_graph(6)).close([0, 3])",
    }
    for what, program in programs.items():
        with tempfile.TemporaryDirectory() as cache:

            def run():
                environment = os.environ | {"NUMBA_CACHE_DIR": cache}
                subprocess.run(
                    [sys.executable, "-c", program],
                    env=environment,
                    check=True,
                    capture_output=True,
                )

            yield what, seconds(timed(run, 1)[1]), seconds(timed(run, 5)[1])


BENCHMARKS = counting, against_mlxtend, against_concepts, lattice_memory, start_up
