import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from fca_sep import Condition, Context, InputError, TableSeparation, separate
from tests import oracles
from tests.strategies import contexts, rngs


def mixed_table(rng, n):
    def gappy(values, dtype):
        return pd.Series(values, dtype=dtype).mask(rng.random(n) < rng.choice([0, 0.2]))

    return pd.DataFrame(
        {
            "flag": gappy(rng.random(n) < 0.5, "boolean"),
            "word": gappy(rng.choice(list("abcd"), n), object),
            "legs": gappy(rng.choice([-1, 0.5, 2, 4], n), float),
            "day": gappy(pd.to_datetime(rng.integers(3, size=n), unit="D"), None),
            "size": gappy(rng.choice(list("SML"), n), pd.CategoricalDtype(list("SML"), True)),
        }
    )


def random_labels(rng, n, classes="ab"):
    return np.array([*classes[:2], *rng.choice(list(classes), n - 2)], object)


def regions(frame, result):
    return np.array([oracles.holds(frame, c) for c in result.rules["conditions"]], bool).reshape(
        -1, len(frame)
    )


@given(rngs, st.sampled_from(["ab", "abc"]))
def test_rules_are_pure_complete_irreducible_and_needed(rng, classes):
    n = rng.integers(2, 40)
    frame, labels = mixed_table(rng, n).iloc[:, rng.integers(4) :], random_labels(rng, n, classes)
    result = separate(frame, labels, method="rules")
    keys = pd.Series([str(row) for row in frame.to_numpy().tolist()])
    conflicting = pd.Series(labels).groupby(keys).transform("nunique").to_numpy() > 1
    assert list(result.conflicts) == list(np.flatnonzero(conflicting))
    assert bool(result) == (not conflicting.any())
    inside, context = regions(frame, result), Context.from_frame(frame)
    assert np.array_equal(inside.any(axis=0), ~conflicting)
    for rows, rule in zip(inside, result.rules.itertuples(), strict=True):
        assert (set(labels[rows]), rule.support, rule.errors) == ({rule.label}, rows.sum(), 0)
        assert (inside[:, rows].sum(axis=0) == 1).any()
        assert rule.itemset == context.intent(np.flatnonzero(rows))
        for dropped in rule.conditions:
            wider = oracles.holds(frame, [c for c in rule.conditions if c is not dropped])
            assert set(labels[wider]) != {rule.label}
    assert list(result.assignment[~conflicting]) == list(labels[~conflicting])


@given(contexts(most_rows=14, least=2), rngs, st.booleans())
def test_each_rule_is_a_maximal_ideal(case, rng, negations):
    matrix, context = case
    labels = random_labels(rng, len(matrix))
    labels[2:][rng.random(len(labels) - 2) < 0.2] = None
    result = separate(context, labels, method="rules", negations=negations)
    literals = np.hstack([matrix, ~matrix]) if negations else matrix

    def is_pure(rows, label):
        extent = literals[:, literals[rows].all(axis=0)].all(axis=1)
        return set(labels[extent]) <= {label, None}

    single = np.eye(len(matrix), dtype=bool)
    for rows, label in zip(
        regions(pd.DataFrame(matrix), result), result.rules["label"], strict=True
    ):
        assert [is_pure(rows | row, label) for row in single] == list(rows)
    for row, label, assigned in zip(single, labels, result.assignment, strict=True):
        assert label is None or (assigned == label) == is_pure(row, label)


@given(contexts(most_rows=9, most_columns=5, least=2), rngs)
def test_the_lattice_method_picks_the_maximal_pair_with_most_rows(case, rng):
    matrix, context = case
    labels = random_labels(rng, len(matrix))
    labels[2:][rng.random(len(labels) - 2) < 0.7] = None
    rows, family = oracles.rows_of(matrix), oracles.intents(matrix)
    a, b = (
        [row for row, label in zip(rows, labels, strict=True) if label == name] for name in "ab"
    )
    pairs = [
        p for x in ((a, b), (b, a)) for p in oracles.maximal_pairs(family, frozenset.__ge__, *x)
    ]
    result = separate(context, labels, method="lattice")
    assert bool(result) == bool(pairs) == (result.witness is None)
    assert separate(context, labels).method == ("lattice" if pairs else "rules")
    if pairs:
        assert tuple(result.rules.set_index("kind").loc[["ideal", "filter"], "itemset"]) in pairs
        most = max(sum(top <= row or row <= bottom for row in rows) for top, bottom in pairs)
        assert (
            result.assignment.notna().sum() == regions(pd.DataFrame(matrix), result).sum() == most
        )
    else:
        assert all(
            result.witness.concept.intent in oracles.interval(family, frozenset.__ge__, x)
            for x in (a, b)
        )


@given(rngs, st.sampled_from(["lattice", "greedy", "rules"]), st.sampled_from([0, 0.3]))
def test_assignment_prediction_conditions_and_saved_copy_all_agree(rng, method, max_error):
    frame, fresh, labels = mixed_table(rng, 25), mixed_table(rng, 40), random_labels(rng, 25)
    labels[2 if method != "rules" else 20 :] = None
    result = separate(frame, labels, method=method, max_error=max_error * (method == "rules"))
    saved = TableSeparation.from_json(result.to_json())
    assert result.predict(frame).equals(result.assignment)
    assert list(result.assignment.notna()) == list(regions(frame, result).any(axis=0))
    assert saved.rules.equals(result.rules)
    assert repr(saved) == repr(result) == repr(pickle.loads(pickle.dumps(result)))
    explained = result.explain(fresh)
    assert saved.explain(fresh.iloc[:, ::-1]).equals(explained)
    for firing, (label, rule) in zip(regions(fresh, result).T, explained.to_numpy(), strict=True):
        rules = result.rules[firing]
        assert (label, rule) in zip(rules["label"], rules["rule"], strict=True) or (
            rules.empty and pd.isna(label)
        )


def test_mushrooms_take_few_readable_rules(mushroom):
    before = mushroom.copy()
    result = mushroom.fca.separate("class")
    assert result
    assert len(result.rules) <= 6
    assert "bottom concept" in str(result.witness)
    assert list(result.assignment) == list(mushroom["class"])
    assert mushroom.equals(before)


@pytest.mark.parametrize(
    ("cells", "labels", "text"),
    [
        ([0, 2, 4, 6], "bbab", "2 < x <= 4"),
        (list("pqrstu"), "aabbbb", "x not in {r, s, t, u}"),
        (list("pqrstu"), "aaaabb", "x not in {t, u}"),
        (list("pqrs"), "aaab", "x != s"),
        ([True, False, None], "bab", "not x"),
        (np.float32([0.1, 0.2]), "ab", "x <= 0.1"),
        ([1.5, 2, None], "bba", "x is missing"),
        (["p, q", "r"], "ab", 'x = "p, q"'),
        (["\x1b[2J", "r"], "ab", r"x = \x1b[2J"),
    ],
)
def test_rule_text_is_for_people(cells, labels, text):
    assert list(separate(pd.DataFrame({"x": cells}), list(labels), target="a").rules["rule"]) == [
        text
    ]


def test_a_noisy_planted_rule_is_recovered_within_the_limits():
    rng = np.random.default_rng(0)
    matrix = rng.random((4000, 20)) < 0.5
    labels = (matrix[:, :3].all(axis=1) | matrix[:, 3:6].all(axis=1)) ^ (rng.random(4000) < 0.05)
    result = separate(matrix, labels, target=True, max_error=0.1, min_count=30)
    assert set(result.rules["rule"]) == {"0 and 1 and 2", "3 and 4 and 5"}
    assert (
        result.rules["errors"] / (result.rules["support"] + result.rules["errors"])
    ).max() <= 0.1
    assert set(result.assignment.dropna()) == {True}
    assert len(separate(matrix, labels, max_rules=3).rules) == 3


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_workers_and_storage_leave_the_result_alone(form):
    rng = np.random.default_rng(0)
    matrix = (rng.random((150, 10)) < 0.4)[rng.integers(150, size=3000)]
    matrix = np.hstack([matrix, np.zeros((3000, 600), bool)])  # too sparse to be packed
    labels = matrix[:, :5].sum(axis=1) % 3
    plain = separate(matrix, labels)
    assert plain
    assert separate(form(matrix), labels).rules.equals(plain.rules)
    assert separate(form(matrix), labels, n_jobs=2).rules.equals(plain.rules)


def test_sparse_quantities_are_compared_with_thresholds():
    result = separate(sparse.csr_array([[0], [1], [3], [5]]), list("abab"), method="rules")
    assert result
    assert (Condition(0, "<=", 0),) in list(result.rules["conditions"])
    assert list(result.predict(sparse.csr_array([[0], [1]]))) == ["a", "b"]


def test_a_series_is_aligned_by_index_and_a_duplicated_index_is_ordinary():
    frame = pd.DataFrame({"x": [1, 0, 1]}, index=["p", "q", "p"])
    result = separate(frame, pd.Series({"q": "no", "p": "yes"}))
    assert list(result.assignment.items()) == [("p", "yes"), ("q", "no"), ("p", "yes")]


def test_unseen_values_are_no_error_but_missing_columns_and_wrong_types_are():
    result = separate(pd.DataFrame({"x": list("pqrp"), "n": [2, 2, 2, 5]}), list("abcb"))
    assert result.predict(pd.DataFrame({"x": ["new"], "n": [2]})).isna().all()
    with pytest.raises(InputError, match="need the column 'n'"):
        result.predict(pd.DataFrame({"x": ["p"]}))
    with pytest.raises(InputError, match="column 'n' holds '2'"):
        result.predict(pd.DataFrame({"x": ["p"], "n": ["2"]}))
    assert list(separate([["a"], ["b"], ["c"]], [1, 2, 3]).predict([["b", "new"]])) == [2]


@pytest.mark.parametrize(
    "cells", [[2, 5], list("pq"), [True, False], pd.to_datetime(["2020", "2021"])]
)
@pytest.mark.parametrize("gap", [np.nan, None, pd.NaT, pd.NA])
def test_a_column_of_nothing_but_gaps_is_missing_whatever_its_dtype(cells, gap):
    result = separate(pd.DataFrame({"x": cells}), list("ab"), method="rules")
    assert result.predict(pd.DataFrame({"x": [gap]})).isna().all()


def test_users_text_stays_text_in_html():
    html = separate([["<script>"], []], ["<b>", "x"])._repr_html_()
    assert "&lt;script&gt;" in html
    assert "<b>&lt;b&gt;" in html


FRAME = pd.DataFrame({"x": [0, 1, 1], "class": list("abc")})


@pytest.mark.parametrize(
    ("data", "labels", "options", "message"),
    [
        (FRAME, "Clas", {}, "no column 'Clas'.*did you mean 'class'"),
        (FRAME[:1], "class", {}, "only one class, 'a'"),
        (FRAME[:0], "class", {}, "no rows"),
        (FRAME, ["a", "b"], {}, "3 rows, but there are 2 labels"),
        (FRAME, pd.Series(list("abc"), list("xyz")), {}, "index shares nothing"),
        (FRAME[["x", "x", "class"]], "class", {}, "duplicate column name 'x'"),
        (["milk", "tea"], ["a", "b"], {}, "is the string 'milk'"),
        ("shop.csv", "class", {}, "read_table"),
        (FRAME, "class", {"method": "lattice"}, "two classes, not 3"),
        (FRAME, "class", {"method": "best"}, "method must be one of"),
        (FRAME, "class", {"method": "greedy", "max_error": 0.1}, "steer the method 'rules'"),
        (FRAME, "class", {"max_error": 5}, "max_error"),
        (FRAME, "class", {"bins": 0}, "bins"),
        (FRAME, "class", {"target": "z"}, "no row has the label 'z'"),
    ],
)
def test_bad_input_is_named(data, labels, options, message):
    with pytest.raises(InputError, match=message):
        separate(data, labels, **options)
