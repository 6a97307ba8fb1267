"""A whole table scaled to items, from a pandas or a Dask DataFrame."""

import sys
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from fca_sep import bits
from fca_sep.context.baskets import check_frame
from fca_sep.context.incidence import Incidence, PackedIncidence, SparseIncidence
from fca_sep.context.scale import Condition, Scale
from fca_sep.context.survey import Survey
from fca_sep.errors import InputError, check_count
from fca_sep.text import no_such_column


@dataclass(frozen=True)
class ScaledTable:
    """Rows × items, with the scales that say what each item means."""

    incidence: Incidence
    index: pd.Index
    scales: Sequence[Scale]
    aside: Any = None  # a frame of the columns that were kept from scaling

    @cached_property
    def items(self) -> list[tuple[Scale, Condition]]:
        """Each item's scale and meaning."""
        return [(scale, item) for scale in self.scales for item in scale.items()]

    @cached_property
    def names(self) -> list[Hashable]:
        """Each item's label."""
        return [scale.name(item) for scale, item in self.items]


def is_dask(data: Any) -> bool:
    """Whether `data` is a Dask DataFrame or Series. Asking does not import Dask."""
    module = sys.modules.get("dask.dataframe")
    return module is not None and isinstance(data, module.DataFrame | module.Series)


def scale_frame(frame: Any, bins: int, aside: Sequence[Hashable] = ()) -> ScaledTable:
    """Scale every column but those set `aside`. The frame is only read."""
    bins = check_count("bins", bins)
    check_frame(pd.DataFrame(columns=frame.columns) if is_dask(frame) else frame)
    for name in aside:
        if name not in frame.columns:
            raise InputError(no_such_column(name, frame.columns))
    if is_dask(frame):
        return _scale_partitions(frame, bins, tuple(aside))
    scales = [Scale.fit(survey, bins) for survey in _survey(frame, aside)]
    return ScaledTable(_encode(frame, scales), frame.index, scales, frame[list(aside)])


def _survey(frame: pd.DataFrame, aside: Sequence[Hashable]) -> list[Survey]:
    return [Survey.of(column, cells) for column, cells in frame.items() if column not in aside]


def _merge(*parts: list[Survey]) -> list[Survey]:
    merged = parts[0]
    for part in parts[1:]:
        merged = [mine.merge(theirs) for mine, theirs in zip(merged, part, strict=True)]
    return merged


def _encode(frame: pd.DataFrame, scales: Sequence[Scale]) -> Incidence:
    """Index lists for sparse columns, or where they take less room than bits; else bits."""
    n_rows, n_items = len(frame), sum(len(scale.items()) for scale in scales)
    items = (rows for scale in scales for rows in scale.encode(frame[scale.column]))
    most_per_row = sum(1 if s.kind == "category" else len(s.values) + 1 for s in scales)
    if n_items > 64 * most_per_row or any(isinstance(t, pd.SparseDtype) for t in frame.dtypes):
        lists = [(r.nonzero()[0] if r.dtype == bool else r).astype(np.int32) for r in items]
        starts = bits.offsets([len(rows) for rows in lists])
        return SparseIncidence.from_lists(
            starts, np.concatenate([np.zeros(0, np.int32), *lists]), n_rows
        ).T
    columns = np.empty((n_items, bits.n_words(n_rows)), np.uint64)
    for column, rows in zip(columns, items, strict=True):
        column[:] = bits.pack(rows) if rows.dtype == bool else bits.from_indices(rows, n_rows)
    return PackedIncidence(columns, n_rows)


def _pack(
    frame: pd.DataFrame, scales: Sequence[Scale], aside: Sequence[Hashable]
) -> tuple[Any, Any]:
    incidence = _encode(frame, scales)
    packed = incidence.rows if isinstance(incidence, PackedIncidence) else incidence.index_lists()
    return packed, frame[list(aside)]


def _scale_partitions(frame: Any, bins: int, aside: Sequence[Hashable]) -> ScaledTable:
    """Two passes on the workers: one surveys the columns, one packs the rows.

    What is set aside comes back with its rows, since Dask may order them anew in every pass.
    """
    from dask import compute, delayed

    partitions = frame.to_delayed()
    surveys = [delayed(_survey)(partition, aside) for partition in partitions]
    while len(surveys) > 1:
        surveys = [delayed(_merge)(*surveys[i : i + 8]) for i in range(0, len(surveys), 8)]
    scales = [Scale.fit(survey, bins) for survey in surveys[0].compute()]
    shared = delayed(scales, traverse=False)
    blocks, kept = zip(
        *compute(*(delayed(_pack)(p, shared, aside) for p in partitions)), strict=True
    )
    incidence: Incidence
    if sparse.issparse(blocks[0]):
        incidence = SparseIncidence(sparse.vstack(blocks, format="csr"))
    else:
        n_items = sum(len(scale.items()) for scale in scales)
        incidence = PackedIncidence.from_rows(np.concatenate(blocks), n_items)
    rest = pd.concat(kept)
    return ScaledTable(incidence, rest.index, scales, rest)
