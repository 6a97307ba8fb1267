"""The fewest exact rules."""

import numpy as np
import pandas as pd

from fca_sep import separate
from tests import oracles
from tests.benchmarks.measure import seconds, timed

AS_TEXT = "mushroom", "zoo", "house-votes-84", "tic-tac-toe", "kr-vs-kp", "monk-2", "car"
TYPED = "banknote", "breast-cancer", "heart", "soybean"
NOISY = "juice", "german-credit", "telco"
HEADER = "table", "rules", "conditions", "fewest rules", "conditions", "lower bound", "time"


def compared(name, frame):
    labels = frame.pop("class")
    greedy = separate(frame, labels).rules["conditions"]
    result, spent = timed(lambda: separate(frame, labels, fewest=True), repeats=1)
    found, clean = result.rules["conditions"], ~frame.index.isin(result.conflicts)
    for label in labels.unique():
        inside = np.zeros(len(frame), bool)
        for conditions in found[result.rules["label"] == label]:
            inside |= oracles.holds(frame, conditions)
        assert np.array_equal(inside, (labels == label) & clean)
    sizes = [f"{n:,}" for rules in (greedy, found) for n in (len(rules), rules.map(len).sum())]
    return name, *sizes, result.lower_bound, seconds(spent)


def fewest(data):
    """`separate` without and with `fewest=True`. In the first seven tables every column is text
    and `?` is a value. Plain pandas checks each cover."""
    yield HEADER
    as_text = {"dtype": str, "keep_default_na": False}
    for name in AS_TEXT + TYPED:
        options = as_text if name in AS_TEXT else {"na_values": "?", "keep_default_na": False}
        yield compared(name, pd.read_csv(data / "tables" / f"{name}.csv", **options))


def fewest_noisy(data):
    """The same on noisy labels, where the work may run out before the bound meets the cover."""
    yield HEADER
    for name in NOISY:
        yield compared(name, pd.read_csv(data / "noisy" / f"{name}.csv"))


BENCHMARKS = fewest, fewest_noisy
