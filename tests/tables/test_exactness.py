"""Cuts where the labels need them, ids as a last resort, limits, and the warning on noise."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from fca_sep import InputError, LimitError, TableSeparation, separate
from fca_sep.tables.labelled import item_choice
from tests.strategies import rngs


@pytest.mark.parametrize("bins", [None, 1, 32])
def test_a_clean_threshold_takes_one_rule_a_class(bins):
    values = np.arange(5000)
    result = separate(pd.DataFrame({"v": values}), values >= 3333, bins=bins, method="rules")
    assert list(result.rules["rule"]) == ["v <= 3332", "v > 3332"]


def test_the_corner_of_a_box_is_found_exactly():
    frame = pd.DataFrame(np.random.default_rng(0).random((3000, 2)), columns=["x", "y"])
    assert len(separate(frame, (frame["x"] > 0.37) & (frame["y"] > 0.52), target=True).rules) == 1


@settings(max_examples=10)
@given(rngs)
def test_only_equal_rows_conflict(rng):
    frame = pd.DataFrame({"x": rng.integers(110, size=200) / 7, "y": rng.integers(2, size=200)})
    frame["x"] = frame["x"].mask(rng.random(200) < 0.05)
    labels = pd.Series(rng.integers(2, size=200))
    equal = labels.groupby([frame["x"], frame["y"]], dropna=False).transform("nunique") > 1
    result = separate(frame, labels)
    assert list(result.conflicts) == list(frame.index[equal])
    assert list(result.assignment[~equal]) == list(labels[~equal])
    assert len(separate(frame, labels, bins=4).conflicts) > equal.sum()


def test_more_cuts_than_memory_should_hold_are_refused(monkeypatch):
    monkeypatch.setattr(item_choice, "_MOST_BITS", 10_000)
    with pytest.raises(LimitError, match="use learn, or cap the cuts with bins"):
        separate(pd.DataFrame({"x": range(400)}), [0, 1] * 200)


@pytest.mark.parametrize("fewest", [False, True])
def test_ids_serve_only_the_rows_that_nothing_else_separates(fewest, caplog):
    frame = pd.DataFrame({"id": [f"T{i}" for i in range(30)], "x": [0] * 14 + [2] * 14 + [5, 5]})
    labels = ["a"] * 14 + ["b"] * 14 + ["a", "b"]
    result = separate(frame, labels, fewest=fewest)
    assert result
    assert [rule for rule in result.rules["rule"] if "id" in rule] == ["id = T28", "id = T29"]
    assert "column 'id' looks like ids" in caplog.text
    assert "only the 2 rows" in caplog.text
    assert list(separate(frame[:28], labels[:28]).predict(frame[["x"]][:1])) == ["a"]


def test_rows_beyond_the_longest_rule_are_counted():
    matrix = np.array([[a, b, c] for a in (0, 1) for b in (0, 1) for c in (0, 1)])
    result = separate(matrix, matrix.all(axis=1), max_len=np.int64(2))
    assert (bool(result), result.assignment.isna().sum()) == (False, 1)
    assert "1 row that no exact rule of at most 2 conditions" in repr(
        TableSeparation.from_json(result.to_json())
    )
    assert separate(matrix, matrix.all(axis=1), max_len=3)


def test_the_fewest_rules_come_with_their_proof(zoo):
    result = TableSeparation.from_json(separate(zoo, "class", fewest=True).to_json())
    assert (len(result.rules), result.lower_bound) == (9, 9)
    assert "9 rules separate all 101 labelled rows; no fewer can." in repr(result)
    short = TableSeparation.from_json(
        result.to_json().replace('"lower_bound": 9', '"lower_bound": 8')
    )
    assert "; at least 8 are needed." in repr(short)
    assert separate(zoo, "class").lower_bound is None
    with pytest.raises(InputError, match="does not go with max_error"):
        separate(zoo, "class", fewest=True, max_error=0.1)


def test_a_copy_of_the_noise_is_called_one(datasets, caplog):
    result = separate(pd.read_csv(datasets / "heart.csv"), "disease")
    assert caplog.text.count("use: learn(data, 'disease')") == 1
    assert repr(result).splitlines()[1] == "  learn(data, 'disease')"


def test_many_rules_for_clean_labels_are_not_called_noise(caplog):
    matrix = np.indices([4] * 5).reshape(5, -1).T
    result = separate(pd.DataFrame(matrix).astype(str), (matrix == 0).sum(axis=1) == 2)
    assert len(result.rules) > 20
    assert "nois" not in caplog.text + repr(result)


def test_probabilities_follow_the_rules_or_else_the_class_shares():
    result = separate(pd.DataFrame({"x": list("pppq")}), list("aaab"), method="rules")
    shares = result.predict_proba(pd.DataFrame({"x": list("pqz")}))
    assert list(shares["a"]) == pytest.approx([4 / 5, 1 / 3, 3 / 4])
