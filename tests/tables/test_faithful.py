"""No row is misjudged in silence, whatever form it comes in."""

import io

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import fca_sep
from fca_sep import Context, InputError, TableSeparation, learn, separate
from tests.strategies import rngs
from tests.tables.frames import is_true_of, labels_for, random_frame, some_columns

verbs = st.sampled_from([separate, separate, lambda *given: learn(*given, folds=0)])


@pytest.fixture(autouse=True)
def _no_threads():
    with dask.config.set(scheduler="synchronous"):
        yield


def listed(labels):
    return [None if pd.isna(label) else label for label in labels]


@settings(max_examples=50)
@given(rngs, verbs)
def test_the_training_rows_get_their_assignment_in_every_form(rng, verb):
    frame = random_frame(rng, 40, some_columns(rng))
    labels = labels_for(rng, frame)
    result = verb(frame, labels)
    expected, saved = listed(result.assignment), TableSeparation.from_json(result.to_json())
    forms = [
        frame,
        dd.from_pandas(frame, npartitions=2),
        pl.from_pandas(frame),
        pa.Table.from_pandas(frame),
        pd.read_csv(io.StringIO(frame.to_csv()), index_col=0),
    ]
    for form in forms:
        assert listed(result.predict(form)) == listed(saved.predict(form)) == expected
    other = verb(forms[rng.integers(1, 4)], labels)
    assert listed(other.predict(frame)) == listed(other.assignment)


@settings(max_examples=60)
@given(rngs, verbs)
def test_the_text_of_a_rule_is_true_of_just_the_rows_that_it_votes_on(rng, verb):
    names = some_columns(rng)
    frame, fresh = random_frame(rng, 40, names), random_frame(rng, 25, names)
    result = verb(frame, labels_for(rng, frame))
    for part in (frame[:10], fresh):
        votes, explained = result.votes(part), result.explain(part)["rule"]
        rows = [{name: part[name].array[i] for name in names} for i in range(len(part))]
        for text in result.rules["rule"]:
            holding = {i for i, row in enumerate(rows) if is_true_of(text, row)}
            assert holding == set(votes.index[votes["rule"] == text]), text
            assert holding >= set(explained.index[explained == text])


@pytest.mark.parametrize("dtype", [int, "float32", "Int8", "Sparse[int]", object, "category", str])
@pytest.mark.parametrize("verb", [separate, learn])
def test_in_a_yes_no_column_any_positive_number_is_a_yes(verb, dtype):
    result = verb(pd.DataFrame({"claims": [0, 1] * 20}), ["good", "bad"] * 20)
    new = pd.DataFrame({"claims": [0, 1, 2, 5, -1]}).astype(dtype)
    for each in (result, TableSeparation.from_json(result.to_json())):
        assert list(each.predict(new)) == ["good", "bad", "bad", "bad", "good"]


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_a_word_that_is_said_twice_or_weighted_is_still_said(form):
    model = fca_sep.SeparationClassifier().fit(form([[0, 1], [1, 1]] * 20), ["ham", "spam"] * 20)
    assert list(model.predict(form([[2, 1], [0.3, 0], [0, 2]]))) == ["spam", "spam", "ham"]


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]", "Sparse[float32]"])
def test_the_printed_number_decides(dtype):
    narrow = pd.DataFrame({"x": pd.Series([0.2, 0.3, 0.4, 0.7, 0.8], dtype=dtype)})
    wide = pd.DataFrame({"x": [0.2, 0.3, 0.4, 0.7, 0.8]})
    for fitted, new in (narrow, wide), (wide, narrow):
        result = separate(fitted, list("aabbc"), method="rules")
        assert list(result.explain(new)["rule"][1:4:2]) == ["x <= 0.3", "0.3 < x <= 0.7"]


@pytest.mark.parametrize(
    ("fitted", "new"),
    [
        (["101", "202"], [101, 202]),
        (["007", "1.50"], [7.0, 1.5]),
        (pd.Categorical([101, 202]), ["101", "202"]),
        (pd.Categorical([101, 202], ordered=True), ["101", "202"]),
        (pd.Categorical(np.float32([0.1, 0.2])), pd.Categorical(np.float32([0.1, 0.2]))),
        (pd.Categorical(np.float32([0.1, 0.2]), ordered=True), [0.1, 0.2]),
        (["True", "False"], [True, False]),
        ([True, False], ["yes", "no"]),
        (pd.to_datetime(["2024-01-01", "2024-02-01"]), ["2024-01-01", "2024-02-01 00:00"]),
        (["2024-01-01", "2024-02-01"], pd.to_datetime(["2024-01-01", "2024-02-01"])),
    ],
)
def test_a_column_of_another_type_matches(fitted, new):
    result = separate(pd.DataFrame({"x": fitted}), ["a", "b"], method="rules")
    assert list(result.predict(pd.DataFrame({"x": new}))) == ["a", "b"]


@pytest.mark.parametrize(
    ("fitted", "new"),
    [
        (["p", "q"], [0, 1]),
        (["7", "007"], [7, 7]),
        ([101, 202], ["101", "202"]),
        ([5, 6], pd.to_datetime(["2024", "2025"])),
        (pd.to_datetime(["2024", "2025"]), [2024, 2025]),
        (pd.to_datetime(["2024", "2025"]), pd.to_datetime(["2024", "2025"], utc=True)),
        ([True, False], ["p", "q"]),
    ],
)
def test_a_column_that_cannot_match_is_refused(fitted, new):
    result = separate(pd.DataFrame({"x": fitted}), ["a", "b"], method="rules")
    with pytest.raises(InputError, match="column 'x' holds"):
        result.predict(pd.DataFrame({"x": new}))


def test_items_of_another_type_match():
    result = separate([["1"], ["2"]], ["a", "b"], negations=False, method="rules")
    assert list(result.predict([[2], [1, 9]])) == ["b", "a"]


def test_other_libraries_tables_are_tables_and_unknown_ones_are_refused(zoo):
    class Sheet:
        columns = ("a", "b")

        def __iter__(self):
            return iter([[1, 2], [3, 4]])

    frame = zoo.reset_index(drop=True)
    for table in (pl.from_pandas(frame), pl.from_pandas(frame).lazy(), pa.table(frame)):
        assert separate(table, "class").rules.equals(separate(frame, "class").rules)
        assert Context.from_frame(table) == Context.from_frame(frame)
    assert separate(pl.Series([["a"], ["b"]]), pl.Series([1, 2]))
    for function in (fca_sep.closed_itemsets, fca_sep.ConceptLattice, lambda t: learn(t, [1, 2])):
        with pytest.raises(InputError, match="Sheet is a kind of table"):
            function(Sheet())


def test_labels_never_land_on_other_rows():
    frame = pd.DataFrame({"x": [3, 3, 7, 7]})
    labels = pd.Series(list("aabb"))
    restarted = dd.concat([dd.from_pandas(frame[i : i + 2].set_axis([0, 1])) for i in (0, 2)])
    for data in (restarted, restarted.compute(), frame.set_axis([1, 2, 3, 4])):
        with pytest.raises(InputError, match="no row is named"):
            separate(data, labels)
    assert separate(restarted, list(labels))
    unsorted = dd.from_pandas(frame.set_axis([3, 0, 2, 1]), npartitions=2)
    with pytest.raises(InputError, match="cannot go by position"):
        separate(unsorted, list(labels))
    with pytest.raises(InputError, match="cannot go by position"):
        fca_sep.SeparationClassifier().fit(unsorted, labels)
    assert list(separate(unsorted, labels.set_axis([3, 0, 2, 1])).predict(frame)) == list(labels)


def test_what_dask_turns_to_text_is_read_back():
    frame = pd.DataFrame({"x": [True, False, None] * 2, "cart": [["tea"], []] * 3})
    labels, parts = list("abcdef"), dd.from_pandas(frame, npartitions=2)
    assert separate(parts, labels).rules.equals(separate(frame, labels).rules)
    assert list(separate(frame, labels).predict(parts)) == labels
    huge = pd.DataFrame({"x": [10**30, 10**30 + 1]})
    assert list(separate(huge, [0, 1]).predict(dd.from_pandas(huge))) == [0, 1]


def test_partitions_that_order_their_categories_differently_are_refused():
    parts = dd.from_pandas(pd.DataFrame({"x": list("abcd")}), npartitions=2).astype("category")
    with pytest.raises(InputError, match="order the categories of column 'x'"):
        separate(parts.assign(x=parts["x"].cat.as_ordered()), list("ppqq"))


def test_the_classifier_finds_numbered_columns_by_name():
    frame = pd.DataFrame({10: [0, 0, 1, 1], 20: [0, 1, 0, 1]})
    model = fca_sep.SeparationClassifier().fit(frame, list("aabb"))
    assert (
        list(model.predict(frame[[20, 10]])) == list(model.predict(frame.to_numpy())) == [*"aabb"]
    )
    with pytest.raises(InputError, match="fitted on the columns 10, 20"):
        model.predict(frame.set_axis([10, 30], axis=1))


def test_repeated_entries_of_a_sparse_matrix_add_up():
    model = fca_sep.SeparationClassifier().fit(np.array([[0], [2], [3], [5]]), list("aabb"))
    assert list(model.predict(sparse.csr_array(([2, 2, 1], [0, 0, 0], [0, 2, 3])))) == ["b", "a"]
