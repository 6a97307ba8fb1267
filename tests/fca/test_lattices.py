import pickle
from fractions import Fraction
from itertools import islice
from operator import le

import concepts
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fca_sep import ClosedItemsetLattice, Concept, ConceptLattice, Context, InputError, LimitError
from fca_sep.context.context import indexed
from tests import oracles
from tests.strategies import contexts


@given(contexts(), st.integers(1, 4))
def test_the_iceberg_agrees_with_brute_force(case, min_count):
    matrix, context = case
    rows, everything = oracles.rows_of(matrix), frozenset(context.attributes)
    family = {x for x in oracles.intents(matrix) if sum(x <= row for row in rows) >= min_count}
    family.add(everything)
    lattice = ClosedItemsetLattice(context, min_count=min_count)
    covers = oracles.cover_pairs(family, le)
    listed = list(lattice)
    assert lattice.count() == len(listed) == len(family)
    assert set(listed) == family
    assert not any(y < x for i, x in enumerate(listed) for y in listed[i:])
    assert (lattice.bottom, lattice.top) == (min(family, key=len), everything)
    assert set(lattice.to_networkx().edges) == covers
    for x in family:
        assert sorted(map(sorted, lattice.upper_covers(x))) == sorted(
            sorted(b) for a, b in covers if a == x
        )
        assert sorted(map(sorted, lattice.lower_covers(x))) == sorted(
            sorted(a) for a, b in covers if b == x
        )
        spanning = [s for s in oracles.subsets(x) if oracles.closure_in(family, s) == x]
        minimal = [s for s in spanning if not any(t < s for t in spanning)]
        assert sorted(map(sorted, lattice.minimal_generators(x))) == sorted(map(sorted, minimal))
        for y in family:
            assert lattice.join([x, y]) == oracles.closure_in(family, x | y)
            assert lattice.meet([x, y]) == x & y
    assert all((x in lattice) == (x in family) for x in oracles.subsets(everything))


@given(contexts(least=1))
def test_the_concept_lattice_agrees_with_concepts(case):
    matrix, context = case
    names = [f"g{g}" for g in context.objects], [f"m{m}" for m in context.attributes]
    theirs = concepts.Context(*names, [*map(tuple, matrix)]).lattice
    ours = ConceptLattice(Context(indexed(context).incidence, *names))

    def convert(concept):
        return Concept(concept.extent, concept.intent)

    assert set(ours) == {*map(convert, theirs)}
    assert set(ours.to_networkx().edges) == {
        (convert(x), convert(y)) for x in theirs for y in x.upper_neighbors
    }
    for x in theirs:
        assert set(ours.upper_covers(convert(x))) == {*map(convert, x.upper_neighbors)}
        assert set(ours.lower_covers(convert(x))) == {*map(convert, x.lower_neighbors)}
        for y in theirs:
            pair = [convert(x), convert(y)]
            assert (ours.join(pair), ours.meet(pair), ours.leq(*pair)) == (
                convert(x | y),
                convert(x & y),
                x <= y,
            )


@given(contexts())
def test_stability_is_the_share_of_subsets_with_the_same_intent(case):
    matrix, context = case
    lattice = ConceptLattice(context)
    table = lattice.to_frame()
    assert [*map(Concept, table["extent"], table["intent"])] == list(lattice)
    for extent, intent, count, stability in table.itertuples(index=False):
        shared = (np.flatnonzero(matrix[[*s]].all(axis=0)) for s in oracles.subsets(extent))
        assert count == len(extent)
        assert stability == sum(set(items) == intent for items in shared) / 2**count


def test_stability_of_large_extents_agrees_with_whole_numbers():
    rng = np.random.default_rng(0)
    table = ConceptLattice(
        rng.random((2000, 7)) < [0.999, 0.998, 0.99, 0.97, 0.5, 0.5, 0.1]
    ).to_frame()
    generators = {}
    for extent in sorted(table["extent"], key=len):
        generators[extent] = 2 ** len(extent) - sum(n for e, n in generators.items() if e < extent)
    exact = [float(Fraction(generators[e], 2 ** len(e))) for e in table["extent"]]
    assert table["stability"].tolist() == pytest.approx(exact, rel=1e-14)
    assert len(set(exact)) > 10


def test_a_closed_itemset_can_have_as_many_covers_as_there_are_rows():
    lattice = ClosedItemsetLattice([s for s in oracles.subsets(range(12)) if len(s) == 6])
    assert len(set(lattice.lower_covers(lattice.top))) == 924


def test_a_huge_lattice_streams_and_refuses_to_be_drawn():
    lattice = ConceptLattice(~np.eye(60, dtype=bool))
    assert len(set(islice(lattice, 1000))) == 1000
    with pytest.raises(LimitError, match="max_elements"):
        lattice.to_networkx()
    with pytest.raises(LimitError, match="max_elements"):
        lattice.to_frame(max_elements=1000)


@pytest.mark.parametrize("kind", [ConceptLattice, ClosedItemsetLattice])
def test_lattices_and_their_elements_survive_pickling(kind, zoo):
    lattice = kind(zoo.iloc[:30, :9])
    graph = lattice.to_networkx()
    copy = pickle.loads(pickle.dumps(lattice))
    assert set(pickle.loads(pickle.dumps(graph)).edges) == set(graph.edges)
    assert set(copy.upper_covers(lattice.bottom)) == set(graph[lattice.bottom])


def test_covers_check_their_argument_at_the_call():
    baskets = [["a", "b"], ["b"]]
    with pytest.raises(InputError, match="its closure is the top"):
        ClosedItemsetLattice(baskets).upper_covers({"a"})
    with pytest.raises(InputError, match="no concept of this context"):
        ConceptLattice(baskets).lower_covers(ConceptLattice([["b"]]).top)
