"""What scaling needs to know of a column. Surveys of parts merge into the survey of the whole."""

import datetime
from collections.abc import Hashable
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fca_sep.errors import InputError
from fca_sep.names import in_order

#: Of a number or date column with more distinct values, cut points are chosen among a sample.
SAMPLE_SIZE = 4096


@dataclass(frozen=True)
class Survey:
    """The distinct values of a column with their counts, and whether a cell is missing."""

    column: Hashable
    dtype: Any
    values: Any  # an array, in no particular order
    counts: Any
    has_missing: bool

    @classmethod
    def of(cls, column: Hashable, cells: pd.Series) -> "Survey":
        """Survey a column, or a part of it."""
        ones = yes_rows(cells)
        if ones is not None:
            yes = int(np.count_nonzero(ones)) if ones.dtype == bool else len(ones)
            counts = np.array([len(cells) - yes, yes])
            values = np.array([0, 1], getattr(cells.dtype, "subtype", cells.dtype))
            return cls(column, cells.dtype, values[counts > 0], counts[counts > 0], False)
        codes, values = factorize(column, cells)
        counts = np.bincount(codes + 1, minlength=len(values) + 1)
        return cls(column, cells.dtype, values, counts[1:], bool(counts[0]))._sampled()

    def merge(self, other: "Survey") -> "Survey":
        """The survey of both parts together."""
        parts = [pd.Series(part.values) for part in (self, other) if len(part.values)]
        has_missing = self.has_missing or other.has_missing
        if len(parts) < 2:
            return replace(self if len(self.values) else other, has_missing=has_missing)
        codes, values = factorize(self.column, pd.concat(parts))
        counts = np.bincount(codes, np.concatenate([self.counts, other.counts])).astype(np.int64)
        return Survey(self.column, self.dtype, values, counts, has_missing)._sampled()

    def _sampled(self) -> "Survey":
        """Keep the extremes and the values of least hash: the same ones however rows are split."""
        if len(self.values) <= SAMPLE_SIZE or getattr(self.dtype, "kind", "O") not in "iufMm":
            return self
        values = pd.Series(self.values)
        as_floats = values.to_numpy(float) + 0.0 if self.dtype.kind in "iuf" else None
        hashes = pd.util.hash_pandas_object(
            values if as_floats is None else pd.Series(as_floats), index=False
        ).to_numpy()
        keep = hashes < np.partition(hashes, SAMPLE_SIZE - 2)[SAMPLE_SIZE - 2]
        keep[[values.argmin(), values.argmax()]] = True
        return replace(self, values=self.values[keep], counts=self.counts[keep])

    def tally(self) -> dict[Any, int]:
        """The values as Python objects, with their counts."""
        values = (v.item() if isinstance(v, np.number | np.bool_) else v for v in self.values)
        return dict(zip(values, self.counts.tolist(), strict=True))

    def kind_and_values(self) -> tuple[str, list[Any]]:
        """The kind of scale that suits the column, and its values in ascending order."""
        values = list(self.tally())
        if isinstance(self.dtype, pd.CategoricalDtype):
            if self.dtype.ordered:
                return "ordered", sorted(values, key=self.dtype.categories.get_loc)
            return "category", in_order(values)
        if values and all(isinstance(value, Real | Decimal) for value in values):
            return "yes/no" if set(values) <= {0, 1} else "number", sorted(values)
        moments = datetime.date | datetime.time | datetime.timedelta | pd.Period
        if values and all(isinstance(value, moments) for value in values):
            try:
                return "date", sorted(values)
            except TypeError as error:
                raise InputError(f"column {self.column!r} mixes kinds of dates: {error}") from None
        return "category", in_order(values)


def factorize(column: Hashable, cells: pd.Series) -> tuple[Any, Any]:
    """A code for each cell, -1 where it is missing, and the value of each code."""
    if isinstance(cells.dtype, pd.SparseDtype):
        cells = cells.sparse.to_dense()
    elif cells.dtype.kind == "f":  # Arrow and nullable floats keep NaN apart from missing
        cells = pd.Series(cells.to_numpy(np.float64, na_value=np.nan))
    try:
        codes, values = pd.factorize(cells)
    except (TypeError, NotImplementedError):
        raise InputError(
            f"column {column!r} holds lists or other unhashable cells; if they are baskets, "
            f"pass df[{column!r}] as the data"
        ) from None
    return codes, values


def zero_filled(dtype: Any) -> bool:
    """Whether a column of this type is sparse, and what it leaves out is zero or False."""
    if not isinstance(dtype, pd.SparseDtype) or dtype.subtype.kind not in "biuf":
        return False
    return not pd.isna(dtype.fill_value) and not dtype.fill_value


def yes_rows(cells: pd.Series) -> Any:
    """A shortcut for columns of nothing but 0 and 1: their rows with a 1, or else None.

    The rows are flags, or indices if the column is sparse.
    """
    is_sparse = zero_filled(cells.dtype)
    if not is_sparse and not (isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biuf"):
        return None
    values = cells.array.sp_values if is_sparse else np.ascontiguousarray(cells.to_numpy())
    ones = values == 1
    if np.count_nonzero(ones) != np.count_nonzero(values):
        return None
    return cells.array.sp_index.to_int_index().indices[ones] if is_sparse else ones
