"""The lattice browser."""

import json
import random
import statistics
import time

from fca_sep.browser.requests import answer
from fca_sep.browser.table import BrowsedTable
from fca_sep.browser.walk import Walk
from fca_sep.io.options import Options
from fca_sep.io.reading import read_dataset
from tests.benchmarks.measure import peak_megabytes, seconds, timed

FILES = {
    "tables/mushroom.csv": "class",
    "noisy/telco.csv": "class",
    "noisy/sms.tsv": "1",
    "noisy/cuisines.tsv": "1",
    "baskets/retail.dat": None,
}
STEPS = 50


def random_walk(walk, steps):
    """The time of each step, from its request to the JSON of its answer."""
    rng, times, view = random.Random(0), [], answer(walk, {"do": "go", "items": []})
    for _ in range(steps):
        cards = rng.choice(
            [view[side]["cards"] for side in ("above", "below") if view[side]["total"]]
        )
        start = time.perf_counter()
        json.dumps(view := answer(walk, {"do": "go", "items": rng.choice(cards)["items"]}))
        times.append(time.perf_counter() - start)
    return times


def browsing(data):
    """A random walk of 50 steps from the top: up or down with equal chance, to any card on the
    screen. The last two columns give the rise in memory over that walk, and over 500 steps."""
    yield "file", "start", "median step", "slowest step", "memory, 50 steps", "500 steps"
    for name, label in FILES.items():
        dataset = read_dataset(data / name, Options(label=label))
        start = lambda: Walk(BrowsedTable.of(dataset.data, dataset.labels, None, 32))  # noqa: E731
        walk, spent = timed(start, 1)
        times = random_walk(walk, STEPS)
        rises = (peak_megabytes(lambda: random_walk(walk, n)) for n in (STEPS, 10 * STEPS))
        figures = map(seconds, (spent, statistics.median(times), max(times)))
        yield name.split("/")[1], *figures, *(f"{rise:.0f} MB" for rise in rises)


BENCHMARKS = (browsing,)
