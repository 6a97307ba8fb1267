from itertools import combinations, product

import networkx as nx
import pytest
from hypothesis import given

from fca_sep import (
    ExplicitLattice,
    InputError,
    PowersetLattice,
    SubsumptionLattice,
    is_kakutani,
    lattice_separation,
    maximal_separations,
)
from tests import oracles
from tests.strategies import rngs


def test_m3_and_n5_are_not_kakutani_but_chains_and_powersets_are():
    assert not is_kakutani(ExplicitLattice(nx.DiGraph(["0a", "0b", "0c", "a1", "b1", "c1"])))
    assert not is_kakutani(ExplicitLattice(nx.DiGraph(["0a", "ab", "b1", "0c", "c1"])))
    assert is_kakutani(ExplicitLattice(nx.path_graph(6, nx.DiGraph)))
    assert is_kakutani(ExplicitLattice(PowersetLattice(range(4)).to_networkx()))


@given(rngs)
def test_a_dag_is_accepted_exactly_when_it_is_a_lattice(rng):
    graph = nx.DiGraph([pair for pair in combinations(range(7), 2) if rng.random() < 0.55])
    graph.add_nodes_from(range(7))
    if rng.random() < 0.7:
        graph.add_edges_from([*((0, x) for x in range(7)), *((x, 6) for x in range(6))])

    def lacks(x, y, reach):
        bounds = ({x} | reach(graph, x)) & ({y} | reach(graph, y))
        return not any(bounds <= {z} | reach(graph, z) for z in bounds)

    sides = {"join": nx.descendants, "meet": nx.ancestors}
    faults = {
        f"{x} and {y} have no {name}"
        for x, y in product(graph, graph)
        for name in sides
        if lacks(x, y, sides[name])
    }
    if faults:
        with pytest.raises(InputError, match="|".join(faults)):
            ExplicitLattice(graph)
    else:
        covers = oracles.cover_pairs(graph, lambda x, y: nx.has_path(graph, x, y))
        assert set(ExplicitLattice(graph).to_networkx().edges) == covers


def test_a_cycle_is_refused():
    with pytest.raises(InputError, match="cycle"):
        ExplicitLattice(nx.cycle_graph(3, nx.DiGraph))


def test_subsumption_is_substitution():
    lattice = SubsumptionLattice(4)
    words = {lattice.atom(f"P({','.join(word)})"): word for word in product("abcd", repeat=4)}

    def leq(x, y):
        substitution = dict(zip(words[y], words[x], strict=True))
        return tuple(substitution[variable] for variable in words[y]) == words[x]

    covers = oracles.cover_pairs(words, leq)
    assert all(lattice.leq(x, y) == leq(x, y) for x, y in product(words, words))
    assert sorted(map(str, covers)) == sorted(
        str((x, y)) for x in words for y in lattice.upper_covers(x)
    )
    assert covers == {(x, y) for y in words for x in lattice.lower_covers(y)}


def test_appendix_b():
    lattice = SubsumptionLattice(5)
    a = [lattice.atom("P(v,w,x,x,z)"), lattice.atom("P(v,w,x,y,y)")]
    b = [lattice.atom("P(v,v,v,v,z)"), lattice.atom("P(v,v,v,y,v)")]
    pairs = [(str(s.ideal_top), str(s.filter_bottom)) for s in maximal_separations(lattice, a, b)]
    assert lattice.count() == len(set(lattice)) == 52
    assert len(pairs) == 6
    assert ("P(v,v,x,y,z)", "P(v,w,w,w,w)") in pairs
    assert lattice_separation(lattice, a, b).side_of(lattice.top) == 0


@pytest.mark.parametrize("text", ["P(x,y", "Q(x,y)", "P(x)", "P(f(x),y)"])
def test_a_malformed_atom_is_refused(text):
    with pytest.raises(InputError, match=r"atom|arity"):
        SubsumptionLattice(2).atom(text)
