import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from fca_sep import Context

NUMBERS = {"x<=1": {0}, "x>1": {1}, "x is missing": {2}}
FLAGS = {"x": {1}, "x is missing": {2}}
WORDS = {"x=a": {0}, "x=b": {1}, "x is missing": {2}}
DATES = {"x<=2024-01-31": {0}, "x>2024-01-31": {1}, "x is missing": {2}}
DAYS = [datetime.date(2024, 1, 31), datetime.date(2024, 2, 1), None]


def extents(cells, **options):
    context = Context.from_frame(pd.DataFrame({"x": cells}), **options)
    return {name: context.extent([name]) for name in context.attributes}


@pytest.mark.parametrize(
    ("values", "dtypes", "expected"),
    [
        (
            [False, True],
            [bool, int, "uint8", float, object, "boolean", "Sparse[bool]", "Sparse[int]"],
            {"x": {1}},
        ),
        ([False, True], [pd.SparseDtype(bool, True), "bool[pyarrow]"], {"x": {1}}),
        ([False, True, None], [object, "boolean", "bool[pyarrow]"], FLAGS),
        ([0, 1, None], [float, "Int8", "Sparse[float]"], FLAGS),
        ([1, 5, None], [float, "float32", object, "Int64", "Float64", "int64[pyarrow]"], NUMBERS),
        ([Decimal(1), Decimal(5), None], [object], NUMBERS),
        (["a", "b", None], [object, "string", "category", pd.ArrowDtype(pa.string())], WORDS),
        (DAYS, [object, "datetime64[ns]", "datetime64[s]", "date32[pyarrow]"], DATES),
        (
            ["S", "L", None],
            [pd.CategoricalDtype(["S", "M", "L"], True)],
            {"x<=S": {0}, "x>S": {1}, "x is missing": {2}},
        ),
        ([3, "3"], [object], {"x=3": {0}, "x='3'": {1}}),
        ([-1, 0, 2], ["Sparse[int]"], {"x<=-1": {0}, "x>0": {2}}),
    ],
)
def test_the_items_depend_on_the_values_not_on_the_dtype(values, dtypes, expected):
    for dtype in dtypes:
        assert extents(pd.Series(values, dtype=dtype)) == expected, dtype


def test_arrow_nan_is_missing():
    assert extents(pd.arrays.ArrowExtensionArray(pa.array([1.0, 5.0, np.nan]))) == NUMBERS


@pytest.mark.parametrize("n", [1000, 50_000])
def test_cuts_spread_the_rows_evenly(n):
    found = extents(np.random.default_rng(0).lognormal(size=n), bins=3)
    shares = [len(rows) / n for name, rows in found.items() if "<=" in name]
    assert shares == pytest.approx([0.25, 0.5, 0.75], abs=0.03)


def test_a_heavy_value_takes_only_one_bin():
    found = extents([0] * 900 + list(range(1, 101)), bins=4)
    assert [name for name in found if "<=" in name] == ["x<=0", "x<=25", "x<=50", "x<=75"]


def test_a_column_of_ids_is_kept_as_lists():
    assert extents([f"id{i:04}" for i in range(200)] + [None]) == {
        **{f"x=id{i:04}": {i} for i in range(200)},
        "x is missing": {200},
    }
