"""The user's rows with their classes and weights, before any item is chosen."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fca_sep.bits import Flags, Floats, Indices
from fca_sep.context.bins import Cuts, cut_at, interval_names
from fca_sep.context.cells import as_printed, factorize
from fca_sep.context.coded import CodedTable
from fca_sep.context.columns import Column, Items
from fca_sep.context.context import Context
from fca_sep.context.intake import as_coded_table, rows_of
from fca_sep.context.scale import Condition
from fca_sep.errors import InputError
from fca_sep.names import in_order
from fca_sep.search.labelled_rows import UNLABELLED, conflicts_in
from fca_sep.tables.labelled.alignment import index_of, split_off
from fca_sep.text import no_such_column


@dataclass(frozen=True)
class Examples:
    """`codes` holds each row's position in `classes`, or UNLABELLED.

    The `source` is the data as it was given, or its `table` once it is `coded` or `labelled`.
    """

    source: pd.DataFrame | Context | CodedTable
    codes: Indices
    weights: Floats
    classes: list[Hashable]
    label_name: Hashable
    is_baskets: bool  # whether the data was items already
    cuts: Cuts = field(default_factory=dict)  # the user's own, for columns of the source

    @classmethod
    def of(
        cls, data: object, labels: object, weights: object = None, *, cuts: Cuts | None = None
    ) -> "Examples":
        """Check what was passed. A row of weight 0 counts as unlabelled.

        The `cuts` of the label column make the classes, in ascending order. Those of any other
        column become its only thresholds, however the coded table is scaled.
        """
        given = {"labels": labels} | ({} if weights is None else {"weights": weights})
        source, found = split_off(data, given)
        if not len(index := index_of(source)):
            raise InputError("the data has no rows")
        name, cuts, amounts = found["labels"].name, cuts or {}, np.ones(len(index))
        column_cuts = _cuts_of_columns(cuts, source, name)
        codes, listed = _coded_labels(found["labels"], cuts.get(name))
        if weights is not None:
            amounts = _checked_weights(found["weights"].set_axis(index), codes >= 0)
            codes = np.where(amounts > 0, codes, UNLABELLED)
        classes = [listed[code] for code in np.unique(codes[codes >= 0])]
        if name not in cuts:
            classes = in_order(classes)
        if len(classes) < 2:
            held = f"only one class, {classes[0]!r}" if classes else "none"
            whose = "the labels" if weights is None else "the rows with a weight above 0"
            raise InputError(f"two or more classes are needed, but {whose} hold {held}")
        position = {label: code for code, label in enumerate(classes)}
        recode = np.array([*(position.get(x, UNLABELLED) for x in listed), UNLABELLED], np.int32)
        is_baskets = isinstance(source, Context)
        return cls(source, recode[codes], amounts, classes, name, is_baskets, column_cuts)

    @property
    def table(self) -> CodedTable:
        """The cells of coded examples."""
        assert isinstance(self.source, CodedTable)
        return self.source

    def take(self, rows: Indices) -> "Examples":
        """Some rows, in the given order."""
        source = self.source
        source = source.take(rows) if isinstance(source, CodedTable) else rows_of(source, rows)
        return replace(self, source=source, codes=self.codes[rows], weights=self.weights[rows])

    def coded(self) -> "Examples":
        """All rows, with each column ranked."""
        assert not isinstance(self.source, CodedTable)
        if isinstance(self.source, Context):
            return replace(self, source=as_coded_table(self.source))
        return replace(self, source=CodedTable.of(self.source, lists=True, cuts=self.cuts))

    def labelled(self) -> "Examples":
        """The labelled rows, coded as if there were no others."""
        rows = np.flatnonzero(self.codes != UNLABELLED)
        table = (self if len(rows) == len(self.codes) else self.take(rows)).coded().table
        parts = [part.occurring() if isinstance(part, Items) else part for part in table.parts]
        weights = self.weights[rows]
        if (weights % 1).any() or weights.max() > 2**53:  # no counts; Kish's effective size is one
            weights = weights / weights.max()
            weights *= weights.sum() / (weights @ weights)
        table = replace(table, parts=parts)
        return replace(self, source=table, codes=self.codes[rows], weights=weights)

    def holds(self, conditions: Iterable[Condition]) -> Flags:
        """The rows of a rule."""
        flags = np.ones(len(self.codes), np.bool_)
        for condition in conditions:
            flags &= self.table.holds(condition)
        return flags

    def class_counts(self, column: Column) -> tuple[Indices, Floats]:
        """The ranks that labelled rows have, and ranks × classes of their weight."""
        codes, n_classes = column.codes, len(self.classes)
        known = (codes >= 0) & (self.codes >= 0)
        cells = codes[known].astype(np.intp) * n_classes + self.codes[known]
        counts = np.bincount(cells, self.weights[known], len(column.values) * n_classes)
        table = counts.reshape(-1, n_classes).astype(np.float64)
        ranks = np.flatnonzero(table.any(axis=1))
        return ranks, table[ranks]

    @cached_property
    def conflicts(self) -> Flags:
        """Which labelled rows equal a row of another class."""
        return conflicts_in(pd.factorize(self.table.keys)[0], self.codes)

    @cached_property
    def copies(self) -> Floats:
        """How many rows each stands for: its weight, if all weights are whole."""
        return np.ones(len(self.weights)) if (self.weights % 1).any() else self.weights


def _coded_labels(
    labels: pd.Series, cuts: tuple[float, ...] | None
) -> tuple[Indices, list[Hashable]]:
    """A code for each row, -1 without a label, and each code's label or interval."""
    if cuts is None:
        codes, values = factorize("labels", labels)
        return codes, [*map(as_printed, values.tolist())]
    column = cut_at(Column.of(labels.name, labels), cuts)
    return column.codes, [*interval_names(labels.name, cuts)]


def _cuts_of_columns(cuts: Cuts, source: pd.DataFrame | Context, label: Hashable) -> Cuts:
    """The cuts that are not just for the labels. Each must belong to a column."""
    columns = pd.Index([]) if isinstance(source, Context) else source.columns
    for name in cuts:
        if name == label or name in columns:
            continue
        if isinstance(source, Context):
            raise InputError(
                f"there are cut points for {name!r}, but the data is items, not a table with "
                "columns; pass a DataFrame, or leave them out"
            )
        raise InputError(no_such_column(name, [*columns] if label is None else [*columns, label]))
    return {name: cuts[name] for name in cuts if name in columns}


def _checked_weights(cells: pd.Series, labelled: Flags) -> Floats:
    """Only labelled rows need a weight."""
    numbers = pd.to_numeric(
        cells.astype(object) if cells.dtype.kind not in "iuf" else cells, "coerce"
    )
    weights = np.where(labelled, numbers.to_numpy(np.float64, na_value=np.nan), 0)
    for row in np.flatnonzero(~np.isfinite(weights) | (weights < 0))[:1]:
        given = cells.iloc[[row]]
        found = "no weight" if given.isna().all() else f"the weight {given.tolist()[0]!r}"
        raise InputError(
            f"row {given.index.tolist()[0]!r} has {found}; "
            "weights must be finite numbers that are not negative"
        )
    if labelled.any() and not weights.any():
        raise InputError("all weights are zero, so there is no row to learn from")
    return weights
