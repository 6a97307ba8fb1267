import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fca_sep import GaloisClosure, InputError, LimitError, implications
from tests import oracles
from tests.strategies import contexts


@given(contexts(most_rows=9, most_columns=7), st.integers(0, 3))
def test_the_direct_basis_holds_the_proper_premises(case, min_count):
    matrix, context = case
    family, rows = oracles.intents(matrix), oracles.rows_of(matrix)
    closure = {s: oracles.closure_in(family, s) for s in oracles.subsets(context.attributes)}
    expected = {
        (s, new, count)
        for s in closure
        if (new := closure[s].difference(s, *(closure[s - {m}] for m in s)))
        and (count := sum(s <= row for row in rows)) >= min_count
    }
    basis = implications(context, basis="direct", min_count=min_count).to_numpy().tolist()
    assert len(basis) == len(expected)
    assert set(map(tuple, basis)) == expected


@given(contexts(most_rows=9, most_columns=7))
def test_one_pass_closes_any_set_and_no_premise_can_shrink(case):
    matrix, context = case
    family, basis = oracles.intents(matrix), implications(context, basis="direct").to_numpy()
    for s in oracles.subsets(context.attributes):
        assert s.union(*(b for a, b, _ in basis if a <= s)) == oracles.closure_in(family, s)
    for a, b, _ in basis:
        assert all(b.isdisjoint(oracles.closure_in(family, a - {m})) for m in a)


def test_the_limit_and_the_kinds_of_basis_are_checked():
    table = np.random.default_rng(0).random((80, 450)) < 0.25
    with pytest.raises(LimitError, match="more than 1,000 implications"):
        implications(table, basis="direct", max_results=1000)
    with pytest.raises(InputError, match="'canonical', 'direct'"):
        implications(table, basis="stem")
    with pytest.raises(InputError, match="pass a context"):
        implications(GaloisClosure(table), basis="direct")
