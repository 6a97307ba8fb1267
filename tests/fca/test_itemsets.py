import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mlxtend.frequent_patterns import association_rules, fpgrowth

from fca_sep import (
    ClosedItemsetLattice,
    Context,
    InputError,
    LimitError,
    closed_itemsets,
    frequent_itemsets,
    maximal_itemsets,
)
from tests import oracles
from tests.strategies import contexts

MINERS = [frequent_itemsets, closed_itemsets, maximal_itemsets]


def supports(frame):
    assert list(frame.columns) == ["support", "itemsets"]
    assert frame["itemsets"].is_unique
    return dict(zip(frame["itemsets"], frame["support"], strict=True))


def expected(frequent):
    """The frequent, the closed and the maximal itemsets among all frequent ones."""
    extensions = {x: [] for x in frequent}
    for y, support in frequent.items():
        for item in y if len(y) > 1 else ():
            extensions[y - {item}].append(support)
    closed = {x: s for x, s in frequent.items() if s not in extensions[x]}
    return [frequent, closed, {x: s for x, s in frequent.items() if not extensions[x]}]


@given(contexts(most_rows=14, most_columns=8), st.integers(1, 4))
def test_itemsets_agree_with_brute_force(case, min_count):
    matrix, context = case
    counts = {
        x: matrix[:, list(x)].all(axis=1).sum() for x in oracles.subsets(context.attributes) if x
    }
    frequent = {x: count / len(matrix) for x, count in counts.items() if count >= min_count}
    assert [supports(mine(context, min_count=min_count)) for mine in MINERS] == expected(frequent)


@pytest.mark.parametrize(
    ("shape", "density", "support"), [((300, 200), 0.1, 0.0125), ((900, 13), 0.8, 0.0505)]
)
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_wide_and_deep_tables_agree_with_mlxtend(shape, density, support, n_jobs):
    frame = pd.DataFrame(np.random.default_rng(1).random(shape) < density)
    frequent = supports(fpgrowth(frame, support, use_colnames=True))
    assert [supports(mine(frame, support, n_jobs=n_jobs)) for mine in MINERS] == expected(frequent)


def test_rows_of_many_words_agree_with_brute_force():
    matrix = np.random.default_rng(2).random((9, 700)) < 0.7
    assert set(closed_itemsets(matrix)["itemsets"]) == oracles.intents(matrix) - {
        frozenset(range(700))
    }


def test_the_search_resumes_across_batches():
    found = closed_itemsets(~np.eye(17, dtype=bool))["itemsets"]
    assert found.is_unique
    assert len(found) == 2**17 - 2


def test_workers_change_neither_the_result_nor_its_order(zoo):
    context = Context.from_frame(zoo)
    assert closed_itemsets(context, 0.1, n_jobs=2).equals(closed_itemsets(context, 0.1))


def test_one_hot_frames_keep_their_labels_dense_or_sparse():
    frame = pd.DataFrame([[True, True, False], [True, False, True]], columns=[7, ("a", 1), "b"])
    wanted = {frozenset([7]): 1, frozenset([7, ("a", 1)]): 0.5, frozenset([7, "b"]): 0.5}
    assert supports(frame.fca.closed_itemsets()) == wanted
    assert supports(closed_itemsets(frame.astype("Sparse[bool]"))) == wanted


def test_a_text_column_gives_an_item_for_each_value():
    found = closed_itemsets(pd.DataFrame({"odor": ["foul", "none", "foul"]}), 0.5)
    assert list(found["itemsets"]) == [{"odor=foul"}]


def test_support_is_not_lost_to_rounding():
    assert frozenset("ab") in supports(frequent_itemsets([["a", "b"]] * 7 + [["c"]] * 18, 0.28))


def test_one_long_basket_has_one_closed_itemset_and_too_many_frequent_ones():
    assert supports(closed_itemsets([range(40)])) == {frozenset(range(40)): 1}
    with pytest.raises(LimitError, match="max_results"):
        frequent_itemsets([range(40)])


@pytest.mark.parametrize("mine", MINERS)
def test_the_limit_is_exact(mine):
    baskets = [[0, 1], [0, 2], [0, 3]]
    size = len(mine(baskets))
    assert len(mine(baskets, max_results=size)) == size
    with pytest.raises(LimitError):
        mine(baskets, max_results=size - 1)


def test_an_item_in_every_row_is_a_closed_itemset():
    assert supports(closed_itemsets([["a", 1], ["a"]])) == {
        frozenset("a"): 1,
        frozenset(["a", 1]): 0.5,
    }


def test_association_rules_are_those_of_mlxtend(zoo):
    frame = zoo.iloc[:, :8].astype(bool).reset_index(drop=True)
    theirs = association_rules(
        fpgrowth(frame, 0.2, use_colnames=True), len(frame), min_threshold=0.7
    )
    ours = ClosedItemsetLattice(frame, min_support=0.2).association_rules(min_threshold=0.7)

    def keyed(rules):
        return {
            (r.antecedents, r.consequents): (r.support, r.confidence, r.lift)
            for r in rules.itertuples()
        }

    assert list(ours.columns) == list(theirs.columns)
    assert keyed(ours) == keyed(theirs) != {}


def test_nothing_frequent_gives_empty_tables():
    assert supports(closed_itemsets([["a"], ["b"]], 0.9)) == {}
    rules = ClosedItemsetLattice([["a"], ["b"]], min_support=0.9).association_rules()
    assert rules.empty
    assert "confidence" in rules


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (pd.DataFrame({"milk": [0, 3]}), {}, "'milk' holds quantities.*df > 0.*Context.from_frame"),
        (pd.DataFrame({"milk": [1, None]}), {}, "'milk' has missing cells.*Context.from_frame"),
        (pd.DataFrame({"day": pd.to_datetime(["2024"])}), {}, "'day' holds date"),
        ([["a"]], {"min_support": 2}, "min_count"),
        ([["a"]], {"min_support": 0.5, "min_count": 1}, "not both"),
        ([["a"]], {"min_count": 0.5}, "whole number"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(InputError, match=message):
        closed_itemsets(data, **options)


def test_output_does_not_depend_on_the_hash_seed():
    program = """
from fca_sep import *
baskets = [set(word) for word in "lattice concept extent intent cover ideal filter".split()]
print([sorted(x) for x in closed_itemsets(baskets).itemsets], list(ConceptLattice(baskets)))
print(separate(baskets, list("ababbab")).to_json())
system = ClosureSystem.from_operator(set("abcdef"), lambda s: s if len(s) < 4 else "abcdef")
print(greedy_separation(system, {"a"}, {"f"}).to_series())
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1
