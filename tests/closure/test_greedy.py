import pickle
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fca_sep import ClosureSystem, GaloisClosure, InputError, greedy_separation, margin_separation
from tests import oracles
from tests.strategies import contexts, families, some


def line(n):
    return ClosureSystem.from_operator(
        range(1, n + 1), lambda s: range(min(s), max(s) + 1) if s else []
    )


def test_example_2_takes_3_calls_at_best_and_2n_minus_2_at_worst():
    best = greedy_separation(line(9), [2], [1], order=[9])
    worst = greedy_separation(line(9), [1], [2])
    assert (best.closure_calls, worst.closure_calls) == (3, 16)
    assert best.sets == worst.sets[::-1] == (set(range(2, 10)), {1})


@pytest.mark.parametrize("seed", [None, 0, 1])
def test_lemma_1_takes_2n_minus_2_calls_in_any_order(seed):
    system = ClosureSystem.from_closed_sets(range(8), [[], [0], [1]])
    result = greedy_separation(system, [0], [1], seed=seed)
    assert (result.closure_calls, result.coverage, result.unassigned) == (
        14,
        0.25,
        set(range(2, 8)),
    )


@given(families(), st.data())
def test_theorem_2_the_result_is_maximal_within_the_bounds(family, data):
    ground, calls = max(family, key=len), []
    system = ClosureSystem.from_operator(
        ground, lambda s: (calls.append(s), oracles.closure_in(family, s))[1]
    )
    classes = data.draw(st.lists(some(ground), min_size=2, max_size=3))
    closures = [oracles.closure_in(family, members) for members in classes]
    result = greedy_separation(system, *classes, seed=data.draw(st.integers(0, 9)))
    assert result.closure_calls == len(calls)
    assert bool(result) == all(not x & y for x, y in combinations(closures, 2))
    if not result:
        assert sum(result.witness in closure for closure in closures) > 1
        assert result.closure_calls == len(classes)
        return
    assert oracles.is_maximal_separation(family, result.sets)
    assert all(closure <= grown for closure, grown in zip(closures, result.sets, strict=True))
    if len(classes) == 2:
        given = {*classes[0], *classes[1]}
        least = min(
            len(g)
            for g in oracles.subsets(ground)
            if oracles.closure_in(family, g | given) == ground
        )
        assert least + 2 <= result.closure_calls <= 2 * len(ground) - 2


@given(contexts(least=2), st.sampled_from(["objects", "attributes"]), st.data())
def test_the_galois_shortcut_does_what_its_operator_does(case, on, data):
    matrix, context = case
    system = GaloisClosure(context, on=on)
    family = oracles.intents(matrix.T if on == "objects" else matrix)
    assert all(
        system.close(s) == oracles.closure_in(family, s) for s in oracles.subsets(system.ground)
    )
    classes = data.draw(some(system.ground)), data.draw(some(system.ground))
    plain = ClosureSystem.from_closed_sets(system.ground, family)
    result = greedy_separation(system, *classes)
    assert result == greedy_separation(plain, *classes) == pickle.loads(pickle.dumps(result))


def test_an_overridden_grow_is_used_and_counts_as_one_call():
    class Line(ClosureSystem):
        ground = range(1, 10)
        grown = 0

        def close(self, elements):
            return frozenset(range(min(elements), max(elements) + 1))

        def grow(self, closed, element, avoid):
            self.grown += 1
            step = 1 if element > max(closed) else -1
            added = range(element, max(closed) if step > 0 else min(closed), -step)
            return None if any(x in avoid for x in added) else closed.union(added)

    system = Line()
    assert greedy_separation(system, [3], [6]) == greedy_separation(line(9), [3], [6])
    assert system.grown == greedy_separation(line(9), [3], [6]).closure_calls - 2


def test_a_string_stands_for_its_letters_only_where_it_can_mean_nothing_else():
    system = ClosureSystem.from_closed_sets("abc", ["", "a", "b", "ac", "bc", "c"])
    assert greedy_separation(system, "a", "b", order="c").sets == (set("ac"), {"b"})
    with pytest.raises(InputError, match="must be a collection"):
        ClosureSystem.from_operator(["a", "b", "ab"], lambda s: s).close("ab")


def test_the_margin_splits_a_line_in_the_middle():
    result = margin_separation(
        line(10), [2], [9], linkage=lambda closed, x: min(abs(x - y) for y in closed)
    )
    assert result.to_series().to_dict() == {x: int(x > 5) for x in range(1, 11)}


@pytest.mark.parametrize(
    ("operator", "axiom"),
    [
        (lambda s: s - {0}, "extensive"),
        (lambda s: s | {min(x + 1, 3) for x in s}, "idempotent"),
        (lambda s: {0, 1} if s == {0} else s, "monotone"),
    ],
)
@pytest.mark.parametrize("size", [4, 30])
def test_the_axiom_check_returns_a_counterexample(operator, axiom, size):
    name, *sets = ClosureSystem.from_operator(range(size), operator).check_axioms().witness
    closed = [frozenset(operator(s)) for s in sets]
    assert name == axiom
    assert not (sets[0] <= closed[0] == operator(closed[0]) <= closed[-1])
    assert line(size).check_axioms()


class Careless(ClosureSystem):
    ground = (1, 2, 3)

    def close(self, elements):
        return frozenset(elements) - {3}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: greedy_separation(line(3), [1], []), "class 1 is empty"),
        (lambda: greedy_separation(line(3), [1]), "two or more classes"),
        (lambda: greedy_separation(line(3), [1], [7]), "unknown element 7"),
        (lambda: greedy_separation(line(3), [1], [2], order=[0]), "unknown element 0"),
        (lambda: greedy_separation(Careless(), [1], [2]), "dropped 3"),
        (lambda: greedy_separation([1], [1], [2]), "expected a ClosureSystem"),
        (lambda: ClosureSystem.from_operator([1], lambda s: s | {5}).close([1]), "returned 5"),
        (lambda: ClosureSystem.from_operator([1], lambda s: None).close([1]), "returned None"),
        (
            lambda: ClosureSystem.from_closed_sets([1, 2, 3], [[1, 2], [2, 3]]),
            r"\{1, 2\} and \{2, 3\}",
        ),
        (lambda: margin_separation(line(3), [1], [2]), "linkage"),
        (
            lambda: margin_separation(line(3), [1], [2], linkage=lambda c, x: float("nan")),
            "linkage of 3",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
