"""Pickles name public classes only, so that the inside of the package is free to move."""

import copy
import io
import pickle

import networkx as nx
import pandas as pd
import pytest

import fca_sep
from fca_sep import ConceptLattice, Context

BASKETS = {"ann": ["tea", "jam"], "bob": ["tea"], "cy": ["bun", "jam"], "di": ["bun", "jam"]}
CONTEXTS = {
    "sparse": Context.from_baskets(BASKETS),
    "packed": Context.from_frame(pd.DataFrame({"n": [1, 5, 9], "c": list("aba")}, list("xyz"))),
}
LATTICES = {
    "concepts": ConceptLattice(CONTEXTS["packed"]),
    "itemsets": fca_sep.ClosedItemsetLattice(BASKETS, min_count=2),
    "powerset": fca_sep.PowersetLattice("abc"),
    "atoms": fca_sep.SubsumptionLattice(6),
    "explicit": fca_sep.ExplicitLattice(nx.DiGraph(["0a", "0b", "a1", "b1", "01"])),
}


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("fca_sep"):
            assert name.partition(".")[0] in fca_sep.__all__
            assert "._" not in name
        else:
            assert module.partition(".")[0] in ("builtins", "numpy", "pandas", "pyarrow")
            assert name != "getattr"
        return super().find_class(module, name)


def reloaded(thing):
    return PublicOnly(io.BytesIO(pickle.dumps(thing))).load()


@pytest.mark.parametrize("kind", CONTEXTS)
def test_a_context_is_pickled_as_plain_data(kind):
    assert reloaded(CONTEXTS[kind]) == copy.deepcopy(CONTEXTS[kind]) == CONTEXTS[kind]


@pytest.mark.parametrize("kind", LATTICES)
def test_a_used_lattice_and_its_elements_are_pickled_as_plain_data(kind):
    lattice = LATTICES[kind]
    covers = {x: list(lattice.upper_covers(x)) for x in [lattice.bottom, lattice.top, *lattice]}
    again, covers_again = reloaded((lattice, covers))
    assert list(again) == list(lattice)
    assert covers_again == covers == {x: list(again.upper_covers(x)) for x in again}


@pytest.mark.parametrize("on", ["objects", "attributes"])
def test_a_galois_closure_is_pickled_as_plain_data(on):
    system = fca_sep.GaloisClosure(BASKETS, on=on)
    again = reloaded(system)
    assert again.ground == system.ground
    assert all(again.close([x]) == system.close([x]) for x in system.ground)
