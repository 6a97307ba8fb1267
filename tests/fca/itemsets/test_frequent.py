import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mlxtend.frequent_patterns import fpgrowth

from fca_sep import (
    Context,
    InputError,
    LimitError,
    closed_itemsets,
    frequent_itemsets,
    maximal_itemsets,
)
from tests import oracles
from tests.strategies import contexts, rngs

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


@given(contexts(most_rows=14, most_columns=8), rngs)
def test_lengths_items_and_top_k_select_from_the_whole_table(case, rng):
    _, context = case
    min_count, min_len, extra, top_k = rng.integers([1, 1, 0, 1], [4, 4, 4, 9]).tolist()
    max_len = min_len + extra if extra < 3 else None
    roles = dict(zip(context.attributes, rng.integers(7, size=8).tolist(), strict=False))
    including, excluding = ({item for item in roles if roles[item] == role} for role in (0, 1))
    for mine in MINERS:
        whole = mine(context, min_count=min_count)
        whole = whole.loc[[including <= x and not excluding & x for x in whole["itemsets"]]]
        whole = whole[whole["itemsets"].map(len).between(min_len, max_len or 99)]
        options = {"min_count": min_count, "min_len": min_len, "max_len": max_len}
        options |= {"including": including, "excluding": excluding}
        assert mine(context, **options).equals(whole.reset_index(drop=True))
        best = whole.sort_values("support", ascending=False, kind="stable").head(top_k)
        assert mine(context, top_k=top_k, **options).equals(best.reset_index(drop=True))


@pytest.mark.parametrize("mine", MINERS)
@pytest.mark.parametrize(("shape", "density"), [((300, 150), 0.1), ((900, 13), 0.8)])
def test_top_k_agrees_with_sorting_on_wide_and_deep_tables(mine, shape, density):
    matrix = np.random.default_rng(3).random(shape) < density
    whole = mine(matrix, min_count=3).sort_values("support", ascending=False, kind="stable")
    for min_len, top_k in ((1, 7), (1, 500), (3, 40), (2, 10**9)):
        best = whole[whole["itemsets"].map(len) >= min_len].head(top_k).reset_index(drop=True)
        assert mine(matrix, min_count=3, min_len=min_len, top_k=top_k).equals(best)


@pytest.mark.parametrize("mine", MINERS)
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_items_select_from_a_table_of_many_words(mine, n_jobs):
    matrix = np.random.default_rng(3).random((200, 150)) < np.linspace(0.05, 0.3, 150)
    whole = mine(matrix, min_count=5)
    for including, excluding in ({70}, {149}), ({140, 149}, {3, 148}), (set(), {0, 147}):
        kept = whole[[including <= x and not excluding & x for x in whole["itemsets"]]]
        found = mine(matrix, min_count=5, including=including, excluding=excluding, n_jobs=n_jobs)
        assert len(found)
        assert found.equals(kept.reset_index(drop=True))


def test_items_prune_the_search():
    rows = ~np.eye(60, dtype=bool)  # 2**60 closed sets
    assert len(closed_itemsets(rows, including=range(5, 55), excluding=0)) == 2**9
    assert len(frequent_itemsets([range(60)], excluding=range(55))) == 2**5 - 1


def test_lengths_and_top_k_prune_the_search():
    assert len(frequent_itemsets([range(300)] * 2, min_len=2, max_len=2)) == 44_850
    assert len(frequent_itemsets([range(60)], min_len=58)) == 1 + 60 + 1770
    assert len(frequent_itemsets([range(60)], top_k=1000)) == 1000
    rows = ~np.eye(60, dtype=bool)  # 2**60 closed sets
    assert len(maximal_itemsets(rows)) == 60
    assert set(closed_itemsets(rows, top_k=60)["itemsets"]) == {frozenset([i]) for i in range(60)}


@pytest.mark.parametrize("max_len", [1, 2, 3])
def test_max_len_is_that_of_mlxtend(max_len):
    frame = pd.DataFrame(np.random.default_rng(4).random((40, 9)) < 0.6)
    theirs = fpgrowth(frame, 0.11, use_colnames=True, max_len=max_len)
    assert supports(frequent_itemsets(frame, 0.11, max_len=max_len)) == supports(theirs)


def test_the_limit_applies_to_what_top_k_returns():
    assert len(frequent_itemsets([range(4)], top_k=3, max_results=3)) == 3
    assert len(frequent_itemsets([range(4)], top_k=99, max_results=15)) == 15
    with pytest.raises(LimitError):
        frequent_itemsets([range(4)], top_k=4, max_results=3)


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


def test_nothing_frequent_gives_empty_tables():
    assert supports(closed_itemsets([["a"], ["b"]], 0.9)) == {}


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (pd.DataFrame({"milk": [0, 3]}), {}, "'milk' holds quantities.*df > 0.*Context.from_frame"),
        (pd.DataFrame({"milk": [1, None]}), {}, "'milk' has missing cells.*Context.from_frame"),
        (pd.DataFrame({"day": pd.to_datetime(["2024"])}), {}, "'day' holds date"),
        ([["a"]], {"min_support": 2}, "min_count"),
        ([["a"]], {"min_support": 0.5, "min_count": 1}, "not both"),
        ([["a"]], {"min_count": 0.5}, "whole number"),
        ([["tea"]], {"including": "tee"}, "unknown item 'tee'.*'tea'"),
        ([["a"]], {"excluding": [1]}, "unknown item 1"),
        ([["a"]], {"including": ["a"], "excluding": ["a"]}, "'a' is in both including and excl"),
        ([["a"]], {"top_k": 0}, "top_k must be a whole number of at least 1"),
        ([["a"]], {"max_len": 0}, "max_len must be a whole number of at least 1"),
        ([["a"]], {"min_len": 3, "max_len": 2}, "min_len=3 is above max_len=2"),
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
for rules in ClosedItemsetLattice(baskets).association_rules(), nonredundant_rules(baskets):
    print([(sorted(rule.antecedents), sorted(rule.consequents)) for rule in rules.itertuples()])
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
