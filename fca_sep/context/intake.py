"""Whatever users pass as data, as a context or a coded table."""

import os
import sys
from collections.abc import Collection, Iterable
from typing import Any, cast

import numpy as np
import pandas as pd

from fca_sep.bits import Indices
from fca_sep.context.coded import CodedTable
from fca_sep.context.columns import Items
from fca_sep.context.context import Context, as_index, as_matrix, first_non_binary, subcontext
from fca_sep.context.scaled import scale_frame
from fca_sep.errors import InputError
from fca_sep.frames import as_pandas, is_dask, is_scipy


def frame_or_context(data: Any) -> Any:
    """A DataFrame if the data has values to scale; a Context if it is items already."""
    data = as_pandas(data)
    if isinstance(data, Context | pd.DataFrame) or (is_dask(data) and data.ndim == 2):
        return data
    if is_dask(data):
        raise InputError("a Dask Series is not a table; pass a Dask DataFrame")
    if is_scipy(data) or (isinstance(data, np.ndarray) and data.ndim != 1):
        matrix = as_matrix(data)
        if not first_non_binary(matrix):
            return Context.from_matrix(matrix)
        return matrix_frame(matrix)
    if "concepts" in sys.modules and isinstance(data, sys.modules["concepts"].Context):
        return Context.from_concepts(data)
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError(f"the data is {data!r}; read a file with read_table or read_context")
    if not isinstance(data, Iterable):
        raise InputError(
            f"the data must be a DataFrame, baskets, a matrix or a Context, not {data!r}"
        )
    return Context.from_baskets(data)


def matrix_frame(matrix: Any) -> pd.DataFrame:
    """A matrix as a frame with numbered columns. A sparse one stays sparse."""
    if not is_scipy(matrix):
        return pd.DataFrame(matrix)
    columns, kind = as_matrix(matrix).tocsc(), cast(Any, pd.arrays.SparseArray)
    arrays = (kind.from_spmatrix(columns[:, [j]]) for j in range(columns.shape[1]))
    return pd.DataFrame(dict(enumerate(arrays)), index=range(columns.shape[0]))


def as_context(data: Any) -> Context:
    """Any data as a context. Frames are scaled."""
    source = frame_or_context(data)
    return source if isinstance(source, Context) else Context.from_frame(source)


def as_item_context(data: Any, kinds: Collection[str] = ("yes/no", "category")) -> Context:
    """Any data as a context whose items need no judgement: no thresholds, and none for gaps."""
    source = frame_or_context(data)
    if isinstance(source, Context):
        return source
    table = scale_frame(source, 1)
    for scale in table.scales if len(table.index) else ():
        if scale.has_missing:
            cause, way_out = "has missing cells", "df.fillna(False)"
        elif scale.kind == "number":
            cause, way_out = "holds quantities, not just 0 and 1", "df > 0"
        elif scale.kind not in kinds:
            cause, way_out = f"holds {scale.kind} values, not just 0 and 1", "a one-hot frame"
        else:
            continue
        raise InputError(
            f"column {scale.column!r} {cause}; pass {way_out}, or make items of its values with "
            "Context.from_frame(df)"
        )
    return Context(table.incidence, table.index, table.names)


def rows_of(source: pd.DataFrame | Context, rows: Indices) -> pd.DataFrame | Context:
    """Some rows of a frame or a context."""
    if isinstance(source, Context):
        return subcontext(source, rows, np.arange(len(source.attributes)))
    return source.iloc[rows]


def as_coded_table(source: pd.DataFrame | Context) -> CodedTable:
    """A frame or context as a table. A context's attributes are yes/no columns."""
    if not isinstance(source, Context):
        return CodedTable.of(source, lists=True)
    source._attributes.require_distinct("a rule")
    items = Items.named(source.attributes, source._incidence)
    return CodedTable(as_index(source._objects.source), [items])
