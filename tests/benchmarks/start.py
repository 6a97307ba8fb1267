"""How long a new process takes."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from tests.benchmarks.measure import race, seconds

ROOT = Path(__file__).parent.parent.parent
FIRST_CALLS = [
    ("groceries.csv", 0.05),
    ("groceries.csv", 0.01),
    ("groceries.csv", 0.002),
    ("mushroom.dat", 0.3),
    ("chess.dat", 0.8),
    ("T10I4D100K.dat", 0.01),
    ("retail.dat", 0.01),
]
ONE_CALL = """
import sys, time, pandas as pd
path, support = sys.argv[1], float(sys.argv[2])
baskets = [line.rstrip("\\n").split("," if path.endswith("csv") else None) for line in open(path)]
start = time.perf_counter()
{}
print(len(found), time.perf_counter() - start)
"""
FCA_SEP = "import fca_sep; found = fca_sep.frequent_itemsets(baskets, support)"
PYFIM = (
    "import fim; found = pd.DataFrame(fim.{}(baskets, supp=100 * support, report='s'), "
    "columns=['itemsets', 'support'])"
)
MLXTEND = """
from mlxtend.frequent_patterns import fpgrowth
from mlxtend.preprocessing import TransactionEncoder
encoder = TransactionEncoder()
table = pd.DataFrame(encoder.fit_transform(baskets), columns=encoder.columns_)
found = fpgrowth(table, support, use_colnames=True)
"""


def python(*arguments):
    """What a new process prints. It imports the installed package, not this clone."""
    return subprocess.check_output([sys.executable, "-P", *arguments], cwd=ROOT, text=True)


def first_call(data):
    """Seconds from the import to the frame of frequent itemsets, in a new process that has pandas
    loaded and the baskets as lists of strings. The median of five processes, and one for mlxtend;
    for pyfim the faster of `fpgrowth` and `eclat`."""
    yield "file", "support", "itemsets", "fca_sep", "pyfim", "mlxtend"
    for name, support in FIRST_CALLS:

        def call(code):
            path = (data / "baskets" / name).resolve()
            count, spent = python("-c", ONE_CALL.format(code), path, str(support)).split()
            return int(count), float(spent)

        codes = FCA_SEP, PYFIM.format("fpgrowth"), PYFIM.format("eclat")
        runs = [[call(code) for code in codes] for _ in range(5)]
        ours, *theirs = (median(run[k][1] for run in runs) for k in range(3))
        count, slowest = call(MLXTEND)
        assert runs[0][0][0] == count
        yield name, support, f"{count:,}", *(f"{s:.3f}" for s in (ours, min(theirs), slowest))


def start_up(data):
    """Whole processes, the best of five."""
    yield "what", "time"
    commands = {
        "import pandas": ["-c", "import pandas"],
        "import fca_sep": ["-c", "import fca_sep"],
    }
    for line in (
        "--help",
        "learn datasets/heart.csv --label disease",
        "separate datasets/mushroom.csv --label class",
        "lattice datasets/mushroom.csv",
        "implications datasets/zoo.csv",
    ):
        commands[f"fca-sep {line}"] = ["-m", "fca_sep", *line.split()]
    _, times = race(*(partial(python, *words) for words in commands.values()), repeats=5)
    yield from ((f"`{what}`", seconds(spent)) for what, spent in zip(commands, times, strict=True))


def side_by_side(data):
    """`fca-sep learn` alone, and twice at once on two cores."""
    yield "table", "one", "two at once", "times as long"
    for name in "telco.csv", "jobs.csv":
        path = (data / "noisy" / name).resolve()
        learn = partial(python, "-m", "fca_sep", "learn", path, "--label", "class")
        with ThreadPoolExecutor(2) as pool:
            _, (one, two) = race(learn, lambda: list(pool.map(lambda _: learn(), range(2))))
        yield name, seconds(one), seconds(two), f"{two / one:.2f}"


BENCHMARKS = first_call, start_up, side_by_side
