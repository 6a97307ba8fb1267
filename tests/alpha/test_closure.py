from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from fca_sep import (
    AlphaClosure,
    ClosureSystem,
    InputError,
    greedy_separation,
    halfspace_separation,
    is_kakutani,
    margin_separation,
)
from fca_sep.alpha import facets, planes
from tests.strategies import rngs


def in_simplex(point, corners):
    """Solve for the weights of affinely independent corners in exact arithmetic."""
    rows = [
        [Fraction(int(x)) for x in row]
        for row in [*np.vstack([corners, point]).T, [1] * (len(corners) + 1)]
    ]
    for column in range(len(corners)):
        pivot = next((row for row in rows[column:] if row[column]), None)
        if pivot is None:
            return False
        rows.remove(pivot)
        rows = [
            [x - row[column] * y / pivot[column] for x, y in zip(row, pivot, strict=True)]
            for row in rows
        ]
        rows.insert(column, [y / pivot[column] for y in pivot])
    return all(row[-1] >= 0 for row in rows[: len(corners)]) and not any(
        row[-1] for row in rows[len(corners) :]
    )


def exact_hull(points, members):
    simplices = [list(c) for k in range(1, points.shape[1] + 2) for c in combinations(members, k)]
    return {
        i for i, point in enumerate(points) if any(in_simplex(point, points[s]) for s in simplices)
    }


def grid_points(rng, n, dimensions):
    """Many duplicates and flat subsets; some axes are constant or repeated."""
    points = rng.integers(5 if dimensions < 3 else 3, size=(n, dimensions))
    points[:, -1] = (points[:, -1], points[:, -1], points[:, 0], 7)[rng.integers(4)]
    return points


@settings(max_examples=60)
@pytest.mark.parametrize("solver", ["qhull", "least squares", "highs"])
@given(rngs, st.integers(1, 4))
def test_hulls_agree_with_exact_arithmetic_at_any_scale(solver, rng, dimensions):
    points = grid_points(rng, 14, dimensions)
    members = rng.choice(14, rng.integers(1, 7), replace=False).tolist()
    scales = 10.0 ** rng.integers(-9, 10, dimensions)
    with pytest.MonkeyPatch.context() as patch:
        if solver != "qhull":
            patch.setattr(facets, "MOST_DIMENSIONS", 0)
        if solver == "highs":
            patch.setattr(planes, "separating_normal", planes.normal_by_linear_program)
        forms = points, points * scales, points / 3 + 1e9, (points - 1e6) * scales
        assert [AlphaClosure(form).close(members) for form in forms] == [
            exact_hull(points, members)
        ] * 4


@given(rngs, st.integers(1, 6), st.booleans())
def test_growing_a_hull_is_the_same_as_closing_anew(rng, dimensions, on_grid):
    system = AlphaClosure(
        grid_points(rng, 40, dimensions) if on_grid else rng.normal(size=(40, dimensions))
    )
    plain = ClosureSystem.from_operator(system.ground, system.close)
    assert greedy_separation(system, [0], [1], [2]) == greedy_separation(plain, [0], [1], [2])


def test_seven_dimensions_agree_with_a_linear_program_for_each_point():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(120, 7)) * np.repeat([1, 0.7], 60)[:, None]
    system = np.vstack([points[:60].T, np.ones(60)])
    inside = {
        i for i, p in enumerate(points) if linprog(np.zeros(60), A_eq=system, b_eq=[*p, 1]).success
    }
    assert AlphaClosure(points).close(range(60)) == inside
    assert 60 < len(inside) < 120


def test_figure_1():
    points = {
        "u": (0, 0),
        "v": (4, 0),
        "y": (2, 1.2),
        "w": (2, -1.2),
        "x": (3.8, 0.3),
        "z": (8, 1.2),
    }
    system = AlphaClosure(pd.DataFrame(points).T)
    assert greedy_separation(system, {"u", "v"}, {"x", "y", "w"}).unassigned == {"z"}
    assert not halfspace_separation(system, {"u", "v"}, {"x", "y", "w"})
    assert not is_kakutani(system)


def test_example_3_points_on_a_circle_are_kakutani():
    angles = np.arange(7)
    assert is_kakutani(AlphaClosure(np.column_stack([np.cos(angles), np.sin(angles)])))


def test_the_default_linkage_is_the_least_euclidean_distance():
    points = np.random.default_rng(0).normal(size=(300, 2)) * [1, 5]
    system = AlphaClosure(points)

    def linkage(closed, point):
        return np.linalg.norm(points[list(closed)] - points[point], axis=1).min()

    assert margin_separation(system, [0], [1]) == margin_separation(
        system, [0], [1], linkage=linkage
    )


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (pd.DataFrame({"x": [0, np.nan]}, ["p", "q"]), "point 'q' has nan in column 'x'"),
        ([[0, 0], [1, np.inf]], "point 1 has inf in column 1"),
        (pd.DataFrame({"x": ["far"]}), "has 'far'"),
        (pd.DataFrame({"x": [0, 1]}, ["p", "p"]), "repeated: 'p'"),
        ([[0, 0], [1]], "differ in their number"),
    ],
)
def test_bad_points_are_named(points, message):
    with pytest.raises(InputError, match=message):
        AlphaClosure(points)
