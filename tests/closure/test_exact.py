from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

from fca_sep import (
    ClosureSystem,
    LimitError,
    greedy_separation,
    halfspace_separation,
    is_kakutani,
    maximum_separation,
)
from tests import oracles
from tests.strategies import families, some


def system_of(family):
    return ClosureSystem.from_closed_sets(max(family, key=len), family)


def small_sets(n):
    """Theorem 5's system."""
    return {s for s in oracles.subsets(range(n)) if len(s) <= n // 2 or len(s) == n}


def implication_system(size, implications):
    def close(elements):
        closed = set(elements)
        while new := {then for premise, then in implications if premise <= closed} - closed:
            closed |= new
        return closed

    return ClosureSystem.from_operator(range(size), close)


def random_implications(seed, size, count, lengths):
    rng = np.random.default_rng(seed)
    draws = (
        rng.choice(size, rng.choice(lengths) + 1, replace=False).tolist() for _ in range(count)
    )
    return [(frozenset(premise), then) for *premise, then in draws]


@settings(max_examples=300)
@given(families(most=9), st.data())
def test_exact_answers_agree_with_brute_force(family, data):
    system = system_of(family)
    a, b = data.draw(some(system.ground)), data.draw(some(system.ground))
    pairs = [(x, y) for x in family if set(a) <= x for y in family if set(b) <= y and not x & y]
    half, most = halfspace_separation(system, a, b), maximum_separation(system, a, b)
    assert bool(half) == half.is_partition == oracles.halfspace_separable(family, a, b)
    assert bool(most) == bool(pairs)
    if half:
        assert half.sets in pairs
    if most:
        assert most.sets in pairs
        assert sum(map(len, most.sets)) == max(len(x) + len(y) for x, y in pairs)


@given(families(most=6))
def test_theorem_4_kakutani_means_that_the_greedy_always_partitions(family):
    system = system_of(family)
    verdict = is_kakutani(system)
    results = [
        greedy_separation(system, a, b) for a, b in combinations(family, 2) if a and b and not a & b
    ]
    assert bool(verdict) == oracles.kakutani(family) == all(r.is_partition for r in results)
    if not verdict:
        a, b = verdict.witness
        assert {a, b} <= family
        assert not a & b
        assert not oracles.halfspace_separable(family, a, b)


def test_theorem_5_one_missing_set_spoils_the_kakutani_property():
    family = small_sets(6)
    assert is_kakutani(system_of(family))
    assert not any(is_kakutani(system_of(family - {s})) for s in family if len(s) == 3)


def test_a_kakutani_system_costs_only_the_calls_of_the_greedy():
    system = system_of(small_sets(8))
    assert halfspace_separation(system, [0], [1]) == greedy_separation(system, [0], [1])


@pytest.mark.parametrize("lengths", [[2], [3], [1, 2, 3, 3, 3, 4]])
@pytest.mark.parametrize("seed", range(3))
def test_200_implications_on_60_elements_agree_with_an_integer_program(seed, lengths):
    implications = random_implications(seed, 60, 200, lengths)
    rows = np.zeros((len(implications), 60))
    for row, (premise, then) in zip(rows, implications, strict=True):
        row[list(premise)], row[then] = 1, -1
    both_closed = LinearConstraint(rows, 0, rows.sum(axis=1))
    bounds = np.arange(60) == 0, np.arange(60) != 1
    feasible = milp(np.zeros(60), integrality=1, bounds=bounds, constraints=both_closed).success
    assert bool(halfspace_separation(implication_system(60, implications), [0], [1])) == feasible


def test_past_the_limit_there_is_no_answer():
    system = implication_system(60, random_implications(0, 60, 200, [2]))
    for function in (halfspace_separation, maximum_separation):
        with pytest.raises(LimitError, match="max_calls"):
            function(system, [0], [1], max_calls=150)
    with pytest.raises(LimitError, match="max_calls"):
        is_kakutani(ClosureSystem.from_operator(range(40), lambda s: s), max_calls=5000)
