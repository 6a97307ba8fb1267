"""Own labels and colours, posets, and the same picture in TikZ."""

import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex

from fca_sep import ConceptLattice, InputError, LimitError, PowersetLattice, lattice_separation
from fca_sep.plot import hasse, hasse_positions, tikz
from tests.oracles import least_clearance

mpl.use("agg")
SHOP = ConceptLattice({"ann": ["tea", "jam"], "bob": ["tea", "bun"]})


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def texts_at(ordered, **options):
    element = {place: x for x, place in hasse_positions(ordered).items()}
    return {element[text.xy]: text.get_text() for text in hasse(ordered, **options).texts}


def test_numbers_are_the_index_of_the_frame():
    lattice = ConceptLattice(np.random.default_rng(0).random((6, 5)) < 0.5)
    intents = lattice.to_frame()["intent"]
    texts = texts_at(lattice, labels="numbers")
    assert {int(text): x.intent for x, text in texts.items()} == intents.to_dict()


def test_labels_and_colours_may_be_mappings_or_functions():
    ann = SHOP.object_concept("ann")
    assert texts_at(SHOP, labels={ann: "$5\nor so"}) == {ann: "\\$5\nor so"}
    assert texts_at(SHOP, labels=lambda x: x.extent)[SHOP.top] == "{ann, bob}"
    for colors in {ann: "red"}, lambda x: (1, 0, 0) if x == ann else None:
        fills = hasse(SHOP, colors=colors).collections[1].get_facecolors()
        assert [*map(to_hex, fills)] == ["#ff0000" if x == ann else "#ffffff" for x in SHOP]
        assert tikz(SHOP, colors=colors).count("red,255;green,0;blue,0") == 1


@pytest.mark.parametrize("labels", ["reduced", "full"])
def test_long_names_that_differ_get_labels_that_differ(labels):
    long = "the share of all households in the northern districts that {} rent"
    lattice = ConceptLattice([[long.format("pay")], [long.format("owe")]])
    texts = [text.get_text() for text in hasse(lattice, labels=labels).texts]
    assert any("pay" in text for text in texts)
    assert any("owe" in text for text in texts)


@pytest.mark.parametrize(
    ("max_names", "text"), [(1, "a|and 4 more"), (4, "a|b|c|and 2 more"), (None, "a|b|c|d|e")]
)
def test_max_names_limits_the_names_at_a_dot(max_names, text):
    lattice = ConceptLattice(dict.fromkeys("abcde", ()))
    assert texts_at(lattice, max_names=max_names) == {lattice.top: text.replace("|", "\n")}


@pytest.mark.parametrize("seed", range(6))
def test_a_poset_is_drawn_with_its_covers_and_room_between(seed):
    random = nx.gnp_random_graph(14, 0.06 * seed, seed)
    poset = nx.create_empty_copy(random).to_directed()
    poset.add_edges_from(random.edges)
    places, covers = hasse_positions(poset), nx.transitive_reduction(poset).edges
    lines = {tuple(map(tuple, line)) for line in hasse(poset).collections[0].get_segments()}
    assert lines == {(places[x], places[y]) for x, y in covers}
    assert len(set(places.values())) == 14
    assert all(places[x][1] < places[y][1] for x, y in covers)
    assert least_clearance(places, covers) > 0.1


def test_an_aoc_poset_names_each_object_and_attribute_once():
    texts = [text.get_text() for text in hasse(SHOP.aoc_poset()).texts]
    assert sorted(texts) == ["ann", "bob", "bun", "jam", "tea"]


def test_tikz_shows_a_separation():
    cube = PowersetLattice("abc")
    text = tikz(cube, lattice_separation(cube, [{"a"}], [{"b"}]))
    styles = re.findall(r"\\node\[(.*?)\] \(c", text)
    assert sorted(map(styles.count, set(styles))) == [4, 4]
    assert text.count("thick] (c") == 1
    assert "{filter of b}" in text


@pytest.mark.parametrize("draw", [hasse, tikz])
@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((SHOP, [SHOP.top]), {}, "not a list; to mark elements pass colors"),
        ((SHOP,), {"colors": [SHOP.top]}, "mapping or a function"),
        ((SHOP,), {"colors": {"ann": "red"}}, "key 'ann', which is no element"),
        ((SHOP,), {"colors": lambda x: len(x.extent)}, "no colour"),
        ((SHOP,), {"labels": "short"}, "'numbers'"),
        ((SHOP,), {"max_names": 0}, "max_names"),
        ((nx.DiGraph(["ab", "bc", "ca"]),), {}, r"cycle \['a', 'b', 'c'\]"),
        ((nx.Graph(["ab"]),), {}, "undirected"),
        ((nx.DiGraph(),), {}, "empty"),
        ((nx.DiGraph(["ab"]),), {"labels": "count"}, "no counts"),
    ],
)
def test_bad_arguments_are_refused(draw, arguments, options, message):
    with pytest.raises(InputError, match=message):
        draw(*arguments, **options)


def test_a_large_poset_needs_max_elements():
    with pytest.raises(LimitError, match="max_elements"):
        hasse(nx.path_graph(300, nx.DiGraph))
