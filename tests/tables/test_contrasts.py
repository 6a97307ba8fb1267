import operator
from fractions import Fraction
from itertools import combinations

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy import sparse
from scipy.stats import fisher_exact

from fca_sep import Context, InputError, contrast_itemsets
from fca_sep.mining import ranges
from fca_sep.search.contrasts.significance import log_fisher
from fca_sep.tables import contrasts
from tests.strategies import rngs

OPERATORS = {"==": operator.eq, "!=": operator.ne, "<=": operator.le, ">": operator.gt}


def fitted_document(columns, max_len, min_count):
    """Each set of rows that some columns of flags describe, with the fewest that it takes."""
    found = {}
    for length in range(1, max_len + 1):
        for some in combinations(columns, length):
            rows = frozenset(np.logical_and.reduce(some).nonzero()[0].tolist())
            if len(rows) >= min_count:
                found.setdefault(rows, length)
    return found


def rows_of(conditions, frame):
    holds = [OPERATORS[op](frame[column], value) for column, op, value in conditions]
    return frozenset(np.logical_and.reduce(holds).nonzero()[0].tolist())


def check(found, frame, labels, lengths, k):
    """`found` holds the k best of the sets in `lengths` for each class, the shorter first."""
    for label in set(labels):
        members, n = set(np.flatnonzero(labels == label).tolist()), len(labels)

        def rank(rows, members=members, n=n):
            wracc = Fraction(len(rows & members) * n - len(rows) * len(members), n * n)
            return -wracc, lengths[rows]

        ours = found[found["label"] == label]
        sets = [rows_of(conditions, frame) for conditions in ours["conditions"]]
        assert len(set(sets)) == len(sets)
        assert [*map(rank, sets)] == sorted(map(rank, lengths))[:k]
        for rows, row in zip(sets, ours.to_dict("records"), strict=True):
            assert len(row["conditions"]) == lengths[rows]
            assert (row["count"], row["hits"]) == (len(rows), len(rows & members))
            assert row["wracc"] == float(-rank(rows)[0])
            assert row["precision"] == row["hits"] / len(rows)
            assert row["lift"] == pytest.approx(row["precision"] * n / len(members))


@given(rngs)
def test_contrasts_of_items_agree_with_brute_force(rng):
    n_rows, n_items = rng.choice([5, 30, 200]), rng.integers(1, 8)
    matrix = rng.random((n_rows, n_items)) < rng.random(n_items)
    labels = rng.integers(3, size=n_rows) * (matrix[:, 0] | (rng.random(n_rows) < rng.random()))
    labels[:2] = 0, 1
    k, max_len, min_count, negations = rng.integers([1, 1, 1, 0], [15, 6, 4, 2]).tolist()
    data = sparse.csr_array(matrix) if rng.random() < 0.5 else pd.DataFrame(matrix)
    options = {"k": k, "max_len": max_len, "min_count": min_count, "negations": bool(negations)}
    found = contrast_itemsets(data, labels, **options)
    columns = [*matrix.T, *(~matrix.T if negations else [])]
    check(found, pd.DataFrame(matrix), labels, fitted_document(columns, max_len, min_count), k)


@pytest.mark.parametrize("seed", range(6))
def test_contrasts_of_numbers_and_text_agree_with_brute_force(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(rng.integers(4, size=(150, 3)) * 3.0, columns=[*"xyz"])
    frame["kind"] = rng.choice([*"abc"], len(frame))
    labels = ((frame["x"] == 3) * (seed % 2) + rng.random(len(frame)) > 0.7).to_numpy()
    context = Context.from_frame(frame)
    found = contrast_itemsets(frame, labels, k=25)
    check(found, frame, labels, fitted_document(context.to_frame().to_numpy().T, 4, 1), 25)
    for conditions, closed in zip(found["conditions"], found["itemsets"], strict=True):
        assert closed == context.intent(rows_of(conditions, frame))
    monkeypatch.setattr(ranges, "_BLOCK", 7)
    assert contrast_itemsets(frame, labels, k=25).equals(found)


def test_without_a_length_the_search_goes_as_deep_as_it_pays():
    matrix = np.vstack([np.ones((3, 9), bool), ~np.eye(9, dtype=bool)])
    found = contrast_itemsets(matrix, [1] * 3 + [0] * 9, k=1, target=1, max_len=None)
    assert (len(found["conditions"][0]), found["count"][0]) == (9, 3)


def test_a_target_gets_its_part_of_the_whole_table(zoo):
    whole = contrast_itemsets(zoo, "class", k=3)
    birds = whole[whole["label"] == "bird"].reset_index(drop=True)
    assert contrast_itemsets(zoo, "class", k=3, target="bird").equals(birds)
    assert birds.loc[0, ["rule", "count", "hits"]].tolist() == ["feathers", 20, 20]


def test_dask_gives_the_same(zoo):
    zoo = zoo.reset_index(drop=True)
    found = contrast_itemsets(dd.from_pandas(zoo, npartitions=3), "class", k=2)
    assert found.equals(contrast_itemsets(zoo, "class", k=2))


def test_rows_without_a_label_count_for_nothing():
    baskets, labels = [["a", "b"], ["a"], ["b"], ["c"]], ["x", "x", "y", "y"]
    found = contrast_itemsets([*baskets, ["a", "c"], ["b"]], [*labels, None, None])
    assert found.equals(contrast_itemsets(baskets, labels))


def test_an_absent_item_is_named_in_the_closed_set():
    found = contrast_itemsets([["a"], ["a", "b"], []], [1, 0, 0], k=1, target=1, negations=True)
    assert found.loc[0, ["rule", "itemsets"]].tolist() == ["a and not b", {"a", "not b"}]


def test_nothing_frequent_gives_an_empty_table():
    found = contrast_itemsets([["a"], ["b"]], [0, 1], min_count=10**30)
    assert found.empty
    assert list(found.columns) == [
        *("label", "rule", "conditions", "itemsets", "count", "hits"),
        *("precision", "lift", "wracc", "p_value"),
    ]
    assert contrast_itemsets([[], []], [0, 1]).empty


@given(rngs)
def test_the_uncorrected_test_is_fishers(rng):
    table = rng.integers(rng.choice([4, 300]), size=(2, 2))
    ours = np.exp(log_fisher(*table[0].tolist(), *table.sum(axis=0).tolist()))
    assert ours == pytest.approx(fisher_exact(table, alternative="greater").pvalue, rel=1e-9, abs=0)


def test_the_correction_covers_every_description_that_could_be_as_significant():
    rng = np.random.default_rng(0)
    matrix = rng.random((80, 9)) < np.linspace(0.05, 0.7, 9)
    labels = matrix[:, 7] & matrix[:, 8] | (rng.random(80) < 0.1)
    n_class = labels.sum()

    def fisher(hits, count):
        table = [[hits, count - hits], [n_class - hits, 80 - n_class - count + hits]]
        return fisher_exact(table, alternative="greater").pvalue

    found = contrast_itemsets(matrix, labels, target=True, max_len=3)
    assert found["p_value"][0] < 1e-6
    for row in found.to_dict("records"):
        p = fisher(row["hits"], row["count"])
        rivals = combinations(matrix.T, len(row["conditions"]))
        counts = [np.logical_and.reduce(columns).sum() for columns in rivals]
        testable = sum(fisher(min(count, n_class), count) <= p * 1.000001 for count in counts)
        assert (
            min(3 * testable * p, 1) * 0.999
            <= row["p_value"]
            <= min(3 * len(counts) * p, 1) * 1.001
        )


def test_noise_seldom_looks_like_a_finding():
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(200):
        matrix = rng.random((60, 6)) < 0.5
        found = contrast_itemsets(matrix, rng.permutation(60) < 25, k=1, target=True, max_len=2)
        alarms += found["p_value"].min() < 0.05
    assert alarms <= 14


def test_a_long_search_says_once_how_to_shorten_it(zoo, monkeypatch, caplog):
    monkeypatch.setattr(contrasts, "_LONG_SEARCH", 50)
    contrast_itemsets(zoo, "class")
    assert caplog.text.count("a lower max_len or bins") == 1


@pytest.mark.parametrize(
    ("labels", "options", "message"),
    [
        ("ab", {"k": 0}, "k must be a whole number of at least 1"),
        ("ab", {"max_len": 0}, "max_len must be"),
        ("ab", {"min_count": 0.5}, "min_count must be"),
        ("ab", {"bins": None}, "bins must be"),
        ("ab", {"target": "c"}, "no row has the label 'c'"),
        ("aa", {}, "only one class, 'a'"),
    ],
)
def test_bad_input_is_named(labels, options, message):
    with pytest.raises(InputError, match=message):
        contrast_itemsets([["tea"], ["jam"]], list(labels), **options)
