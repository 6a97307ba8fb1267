import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fca_sep import (
    ClosureSystem,
    ConceptLattice,
    Context,
    GaloisClosure,
    InputError,
    LimitError,
    explore,
    greedy_separation,
    halfspace_separation,
    implications,
    margin_separation,
    maximum_separation,
)
from tests import oracles
from tests.strategies import contexts, families, rngs


def closures(basis):
    assert all(b and not a & b for a, b in zip(basis["premise"], basis["conclusion"], strict=True))
    assert basis["premise"].is_unique
    return {row.premise: row.premise | row.conclusion for row in basis.itertuples()}


def random_implications(rng, n):
    def subset(share):
        return frozenset(np.flatnonzero(rng.random(n) < share).tolist())

    return [(subset(0.35), subset(0.2)) for _ in range(rng.integers(9))]


@given(contexts(most_rows=12, most_columns=8), st.integers(0, 3))
def test_the_premises_are_the_frequent_pseudo_intents(case, min_count):
    matrix, context = case
    rows = oracles.rows_of(matrix)
    whole = oracles.canonical_basis(oracles.intents(matrix))
    counts = {premise: sum(premise <= row for row in rows) for premise in whole}
    basis = implications(context, min_count=min_count)
    assert closures(basis) == {p: whole[p] for p in whole if counts[p] >= min_count}
    assert basis["count"].tolist() == [counts[premise] for premise in basis["premise"]]
    assert basis["count"].is_monotonic_decreasing


@pytest.mark.parametrize(("n_items", "density"), [(10, 0.6), (70, 0.04)])
@pytest.mark.parametrize("min_count", [0, 3])
def test_the_basis_holds_on_many_dense_or_sparse_rows(n_items, density, min_count):
    matrix = np.random.default_rng(0).random((300, n_items)) < density
    matrix[:, :4] |= matrix[:, 4:8]
    plain = implications(matrix, min_count=min_count)
    if not min_count:
        galois = GaloisClosure(matrix, on="attributes")
        by_operator = implications(ClosureSystem.from_operator(galois.ground, galois.close))
        assert closures(by_operator) == closures(plain)
    assert len(plain) > 3
    for premise, conclusion, count in plain[:200].to_numpy():
        rows = matrix[matrix[:, [*premise]].all(axis=1)]
        assert (len(rows), set(np.flatnonzero(rows.all(axis=0)))) == (count, premise | conclusion)


def test_a_context_and_its_operator_have_the_same_basis(zoo):
    plain = implications(zoo)
    galois = GaloisClosure(zoo, on="attributes")
    by_operator = implications(ClosureSystem.from_operator(galois.ground, galois.close))
    assert closures(by_operator) == closures(implications(galois)) == closures(plain)


@given(families())
def test_the_basis_of_an_operator_gives_back_its_closure(family):
    ground = sorted(max(family, key=len))
    asked = []
    system = ClosureSystem.from_operator(
        ground, lambda s: asked.append(s) or oracles.closure_in(family, s)
    )
    basis = implications(system)
    assert list(basis) == ["premise", "conclusion"]
    assert closures(basis) == oracles.canonical_basis(family)
    assert len(asked) == len(set(asked)) <= len(family) + len(basis)
    again = ClosureSystem.from_implications(ground, basis)
    assert all(again.close(s) == oracles.closure_in(family, s) for s in oracles.subsets(ground))


@given(rngs)
def test_any_implications_close_to_their_models_and_reduce_to_the_basis(rng):
    pairs = random_implications(rng, 6)
    system, family = (
        ClosureSystem.from_implications(range(6), pairs),
        oracles.models(range(6), pairs),
    )
    assert all(system.close(s) == oracles.closure_in(family, s) for s in oracles.subsets(range(6)))
    assert closures(implications(system)) == oracles.canonical_basis(family)


def test_implications_are_reduced_without_listing_their_models():
    chain = [({i}, {i + 1}) for i in range(3)]
    system = ClosureSystem.from_implications(range(200), [*chain, ({0, 9}, {3})])
    assert closures(implications(system)) == {frozenset([i]): set(range(i, 4)) for i in range(3)}


@given(rngs)
@settings(max_examples=50)
def test_every_separator_runs_on_implications_as_on_their_models(rng):
    pairs = random_implications(rng, 7)
    ours = ClosureSystem.from_implications(range(7), pairs)
    listed = ClosureSystem.from_closed_sets(range(7), oracles.models(range(7), pairs))

    def by_margin(*arguments):
        return margin_separation(*arguments, linkage=lambda s, x: min(abs(x - y) for y in s))

    for separator in greedy_separation, by_margin, halfspace_separation, maximum_separation:
        found, expected = (separator(system, [0], [6]) for system in (ours, listed))
        assert (bool(found), found.sets) == (bool(expected), expected.sets)


@given(contexts(), rngs)
def test_counterexamples_have_the_premise_and_lack_some_of_the_conclusion(case, rng):
    matrix, context = case
    for a, b in random_implications(rng, matrix.shape[1]):
        rows = enumerate(oracles.rows_of(matrix))
        assert context.counterexamples(a, b) == {g for g, row in rows if a <= row and not b <= row}


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([({"tea"}, {"jma"})], "unknown element 'jma'"),
        ([({"tea"}, {"jam"}, {"egg"})], "a pair of sets"),
        ([{frozenset(["tea"]), frozenset(["jam"])}], "a pair of sets"),
        (({"tea"}, {"jam"}), "a pair of sets"),
        ([("tea", "jam")], r"premise of an implication .* write \['tea'\]"),
        ([({"tea"}, None)], "conclusion of an implication must be a collection"),
        (pd.DataFrame({"premise": [{"tea"}]}), "no column 'conclusion'"),
    ],
)
def test_bad_implications_are_refused(pairs, message):
    with pytest.raises(InputError, match=message):
        ClosureSystem.from_implications(["tea", "jam", "egg"], pairs)


def test_a_basis_too_wide_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr("fca_sep.fca.implications.bases.MAX_IMPLICATIONS", 1)
    with pytest.raises(LimitError, match="would fill gigabytes .* min_count=1"):
        implications(np.eye(60), max_results=2000)
    assert len(implications(np.eye(60), max_results=None)) == 60 * 59 // 2


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="ASan reserves its own")
def test_a_basis_that_outgrows_the_memory_is_a_limit_error():
    program = """
import numpy, resource
from fca_sep import implications
rows = numpy.random.default_rng(0).random((70, 400)) < 0.25
implications(rows[:3, :3])
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 40 * 2**20, resource.RLIM_INFINITY))
implications(rows, progress=False)
"""
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert "LimitError: the memory ran out" in printed.splitlines()[-1]


def test_bad_arguments_are_refused(zoo):
    size = len(implications(zoo[:20]))
    assert len(implications(zoo[:20], max_results=size)) == size
    with pytest.raises(LimitError, match=f"more than {size - 1} .* max_results.* min_count=1"):
        implications(zoo[:20], max_results=size - 1)
    with pytest.raises(InputError, match="no rows for min_count"):
        implications(GaloisClosure([[1]]), min_count=1)
    with pytest.raises(InputError, match="pass its context"):
        implications(ConceptLattice([[1]]))
    with pytest.raises(InputError, match="repeated"):
        implications(Context.from_matrix([[1, 0]], attributes=["a", "a"]))
    with pytest.raises(InputError, match="unknown attribute 'egs'; did you mean 'eggs'"):
        Context.from_frame(zoo).counterexamples(["milk"], ["egs"])


def expert_on(matrix, questions):
    def expert(premise, conclusion):
        questions.append((premise, conclusion))
        rows = enumerate(oracles.rows_of(matrix))
        return next(((g, r) for g, r in rows if premise <= r and not conclusion <= r), None)

    return expert


@given(contexts(most_rows=9))
def test_exploring_from_nothing_ends_in_the_hidden_basis(case):
    matrix, hidden = case
    questions = []
    nothing = Context.from_matrix([], attributes=hidden.attributes)
    context, basis = explore(nothing, expert_on(matrix, questions))
    assert closures(basis) == oracles.canonical_basis(oracles.intents(matrix))
    assert basis.equals(implications(context))
    assert len(questions) == len(basis) + len(context.objects)


@given(contexts(most_rows=9, least=2), st.integers(1, 5))
@settings(max_examples=40)
def test_an_interrupted_exploration_goes_on_without_asking_again(case, patience):
    matrix, hidden = case
    questions, straight = [], []
    expert = expert_on(matrix, questions)

    def impatient(*question):
        if len(questions) == stop:
            raise KeyboardInterrupt
        return expert(*question)

    context, basis, stop = Context.from_matrix([], attributes=hidden.attributes), (), 0
    expected = explore(context, expert_on(matrix, straight))
    while True:
        stop += patience
        try:
            context, basis = explore(context, impatient, accepted=basis)
            break
        except KeyboardInterrupt as error:
            context, basis = error.exploration
    assert (questions, context) == (straight, expected.context)
    assert basis.equals(expected.basis)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (("x", ["b"]), r"'x' does not refute \{c\} → \{a, b\}: it lacks \{c\} of the premise"),
        (("x", ["a", "b", "c"]), "it has the whole conclusion"),
        (("x", ["a", "c"]), r"contradicts the accepted implication \{a\} → \{b\}: it lacks \{b\}"),
        (("x", ["c", "d"]), "unknown attribute 'd'"),
        ((["x"], ["c"]), "must be hashable"),
        (True, "must return None to accept"),
    ],
)
def test_a_useless_counterexample_is_refused_and_no_answer_is_lost(answer, message):
    context = Context.from_baskets([["a", "b", "c"], ["a", "b"], ["b"], []])
    with pytest.raises(InputError, match=message) as refusal:
        explore(context, lambda premise, _: answer, accepted=[("a", "b")])
    assert refusal.value.exploration.context == context
    assert closures(refusal.value.exploration.basis) == {frozenset("a"): set("ab")}


def test_accepted_implications_must_hold_in_the_context():
    with pytest.raises(InputError, match="object 1 contradicts"):
        explore([["a", "b"], ["a"]], lambda *_: None, accepted=[("a", "b")])
