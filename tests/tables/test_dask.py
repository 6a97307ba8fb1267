import dask.dataframe as dd
import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from fca_sep import closed_itemsets, separate


@pytest.fixture(scope="module", autouse=True)
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as local, Client(local):
        yield


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    n = 12_000  # more distinct numbers than a survey keeps
    table = pd.DataFrame({"x": rng.normal(size=n), "flag": rng.random(n) < 0.5})
    table["word"] = np.sort(rng.choice(list("pqrs"), n))  # partitions see different values
    table["legs"] = np.where(np.arange(n) < 11_000, rng.integers(2, size=n), np.nan)
    return table.assign(
        label=np.where((table["x"] > 1) & table["flag"] | (table["word"] == "q"), "a", "b")
    )


def test_a_cluster_gives_the_local_separation(frame):
    local, partitioned = separate(frame, "label"), dd.from_pandas(frame, npartitions=11)
    with joblib.parallel_config(backend="dask"):
        remote = separate(partitioned, "label", n_jobs=-1)
    assert remote.to_json() == local.to_json()
    assert remote.conflicts.equals(local.conflicts)
    assert remote.assignment.equals(local.assignment)
    assert local.predict(partitioned).equals(local.assignment)


@pytest.mark.parametrize("by_name", [True, False])
def test_labels_stay_with_rows_that_are_shuffled_in_every_pass(frame, by_name):
    table = frame[["flag"]].assign(label=frame["flag"].map({True: "a", False: "b"}))
    shuffled = dd.from_pandas(table, npartitions=3).map_partitions(
        lambda part: part.sample(frac=1).reset_index(drop=True)
    )
    assert (
        separate(shuffled, "label") if by_name else separate(shuffled[["flag"]], shuffled["label"])
    )


def test_a_cluster_gives_the_local_itemsets():
    frame = pd.DataFrame(np.random.default_rng(0).random((500, 9)) < 0.5, columns=list("abcdefghi"))
    with joblib.parallel_config(backend="dask"):
        remote = closed_itemsets(dd.from_pandas(frame, npartitions=3), 0.05, n_jobs=-1)
    assert remote.equals(closed_itemsets(frame, 0.05))


def test_a_failing_partition_gives_an_error(frame):
    def read(start):
        if start == 6000:
            raise OSError("the disk is gone")
        return frame[start : start + 3000]

    with pytest.raises(OSError, match="the disk is gone"):
        separate(dd.from_map(read, range(0, 12_000, 3000), meta=frame[:0]), "label")
