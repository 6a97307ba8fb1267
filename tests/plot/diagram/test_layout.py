from itertools import combinations, product

import matplotlib as mpl
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

from fca_sep import ConceptLattice, ExplicitLattice, InputError, PowersetLattice, lattice_separation
from fca_sep.plot import hasse, hasse_positions
from fca_sep.plot.diagram import layout
from fca_sep.plot.diagram.geometry import RADIUS
from tests.oracles import crossing_count, least_clearance, slope_count

mpl.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def random_lattice(seed, shape):
    return ConceptLattice(np.random.default_rng(seed).random(shape) < 0.4)


def dots_of(ax):
    return [*map(tuple, ax.collections[1].get_offsets().tolist())]


def assert_readable(lattice, ax):
    """Straight upward edges between the dots, clear of other dots; labels clear of everything."""
    ax.figure.canvas.draw()
    graph = lattice.to_networkx()
    places = dict(zip(graph, dots_of(ax), strict=True))
    segments = {tuple(map(tuple, line.tolist())) for line in ax.collections[0].get_segments()}
    assert segments == {(places[x], places[y]) for x, y in graph.edges}
    assert all(places[x][1] < places[y][1] for x, y in graph.edges)
    pixels = {x: ax.transData.transform(place) for x, place in places.items()}
    radius = ax.collections[1].get_sizes()[0] ** 0.5 / 2 * ax.figure.dpi / 72
    assert least_clearance(pixels, graph.edges) > 1.5 * radius
    assert_labels_are_clear(ax)


def assert_labels_are_clear(ax):
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert not any(
        box.contains(*dot) for dot in ax.transData.transform(dots_of(ax)) for box in boxes
    )
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize(("seed", "shape"), [(0, (6, 5)), (1, (9, 7)), (2, (12, 9)), (3, (18, 10))])
def test_edges_are_straight_and_pass_no_other_concept(seed, shape):
    lattice = random_lattice(seed, shape)
    ax = hasse(lattice)
    assert ax.collections[1].get_sizes()[0] == (2 * RADIUS) ** 2
    assert_readable(lattice, ax)


def test_a_lattice_too_large_to_search_is_still_drawn_clear(monkeypatch):
    monkeypatch.setattr(layout, "_MOST_EDGES", 0)
    lattice = random_lattice(4, (20, 12))
    assert_readable(lattice, hasse(lattice, ax=plt.subplots()[1]))


@pytest.mark.parametrize("n", [3, 4, 5])
def test_a_cube_has_a_slope_for_each_dimension(n):
    cube = PowersetLattice(range(n))
    places = hasse_positions(cube)
    assert slope_count(places, cube.to_networkx().edges) == n
    for x, k in product(cube, range(n)):
        if k not in x:
            assert np.subtract(places[x | {k}], places[x]) == pytest.approx(places[frozenset([k])])


@pytest.mark.parametrize("seed", range(4))
def test_a_planar_lattice_is_drawn_without_crossings(seed):
    first, second = np.arange(26), np.random.default_rng(seed).permutation(26)
    lattice = ConceptLattice((first[:, None] <= first) & (second[:, None] <= second))
    places, edges = hasse_positions(lattice), lattice.to_networkx().edges
    assert crossing_count(places, edges) == 0 < least_clearance(places, edges)


def test_the_arrows_of_an_excerpt_pass_no_other_element(zoo):
    lattice = ConceptLattice(zoo)
    pair = lattice_separation(lattice, *([lattice.object_concept(g)] for g in ("dolphin", "crow")))
    ax = hasse(lattice, pair)
    arrows = [(text.xyann, text.xy) for text in ax.texts if text.arrow_patch]
    places = {place: place for place in hasse_positions(lattice, pair).values()}
    assert len(arrows) >= 3
    assert least_clearance(places, arrows) > 0.2


def test_a_grid_is_drawn_as_one():
    grid = nx.DiGraph(list(nx.grid_2d_graph(4, 5).edges))
    places = hasse_positions(ExplicitLattice(grid))
    assert (crossing_count(places, grid.edges), slope_count(places, grid.edges)) == (0, 2)


def test_positions_can_be_read_changed_and_passed_back():
    lattice = random_lattice(0, (6, 5))
    places = hasse_positions(lattice)
    assert dots_of(hasse(lattice)) == list(places.values())
    places[lattice.top] = 40.0, 50.0
    assert dots_of(hasse(lattice, pos=places)) == list(places.values())


def test_labels_keep_apart_even_where_given_positions_all_but_touch():
    lattice = PowersetLattice(["a long name", "another long name", "a third"])
    ax = hasse(lattice, pos={x: (1e-9 * k, len(x)) for k, x in enumerate(lattice)})
    ax.figure.canvas.draw()
    assert ax.lines
    assert_labels_are_clear(ax)


@pytest.mark.parametrize(
    ("pos", "message"),
    [
        ([(0, 0), (0, 1)], "must map each element"),
        ({frozenset(): (0, 0)}, "no place for frozenset"),
        ({frozenset(): (0, 0), frozenset("a"): (0, np.nan)}, "not two numbers"),
        ({frozenset(): (0, 0), frozenset("a"): "up"}, "not two numbers"),
        ({frozenset(): (0, 0), frozenset("a"): (0.0, 0.0)}, "the same place"),
    ],
)
def test_bad_positions_are_refused(pos, message):
    with pytest.raises(InputError, match=message):
        hasse(PowersetLattice("a"), pos=pos)
