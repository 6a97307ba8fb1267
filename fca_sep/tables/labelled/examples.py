"""Rows with their classes and weights: as the user gave them, and coded to be learnt from."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fca_sep.bits import Flags, Floats, Indices
from fca_sep.context.cells import as_printed, factorize
from fca_sep.context.coded import CodedTable
from fca_sep.context.columns import Column, Items
from fca_sep.context.context import Context
from fca_sep.context.intake import as_coded_table, rows_of
from fca_sep.context.scale import Condition
from fca_sep.errors import InputError
from fca_sep.names import in_order
from fca_sep.search.packed_rows import UNLABELLED
from fca_sep.tables.labelled.alignment import index_of, split_off


@dataclass(frozen=True)
class Examples:
    """The user's data. `codes` holds each row's position in `classes`, or UNLABELLED."""

    source: pd.DataFrame | Context
    codes: Indices
    classes: list[Hashable]
    label_name: Hashable
    weights: Floats

    @classmethod
    def of(cls, data: object, labels: object, weights: object = None) -> "Examples":
        """Check what was passed. A row of weight 0 counts as unlabelled."""
        given = {"labels": labels} | ({} if weights is None else {"weights": weights})
        source, found = split_off(data, given)
        if not len(index := index_of(source)):
            raise InputError("the data has no rows")
        codes, values = factorize("labels", found["labels"])
        listed, amounts = [*map(as_printed, values.tolist())], np.ones(len(index))
        if weights is not None:
            amounts = _checked_weights(found["weights"].set_axis(index), codes >= 0)
            codes = np.where(amounts > 0, codes, UNLABELLED)
        classes = in_order(listed[code] for code in pd.unique(codes) if code >= 0)
        if len(classes) < 2:
            held = f"only one class, {classes[0]!r}" if classes else "none"
            whose = "the labels" if weights is None else "the rows with a weight above 0"
            raise InputError(f"two or more classes are needed, but {whose} hold {held}")
        position = {label: code for code, label in enumerate(classes)}
        recode = np.array([*(position.get(x, UNLABELLED) for x in listed), UNLABELLED], np.int32)
        return cls(source, recode[codes], classes, found["labels"].name, amounts)

    @property
    def is_baskets(self) -> bool:
        """Whether the data was items already."""
        return isinstance(self.source, Context)

    def coded(self) -> "CodedRows":
        """All rows."""
        return CodedRows(as_coded_table(self.source), self.codes, self.weights, self.classes)

    def labelled(self) -> "CodedRows":
        """The labelled rows, coded as if there were no others."""
        rows = np.flatnonzero(self.codes != UNLABELLED)
        source = self.source if len(rows) == len(self.codes) else rows_of(self.source, rows)
        table = as_coded_table(source)
        parts = [part.occurring() if isinstance(part, Items) else part for part in table.parts]
        weights = self.weights[rows]
        if (weights % 1).any() or weights.max() > 2**53:  # no counts; Kish's effective size is one
            weights = weights / weights.max()
            weights *= weights.sum() / (weights @ weights)
        return CodedRows(replace(table, parts=parts), self.codes[rows], weights, self.classes)


@dataclass(frozen=True)
class CodedRows:
    """A coded table with a class and a weight for each row."""

    table: CodedTable
    codes: Indices
    weights: Floats
    classes: list[Hashable]

    def take(self, rows: Indices, weights: Floats | None = None) -> "CodedRows":
        """Some rows, with their own weights or others."""
        weights = self.weights[rows] if weights is None else weights
        return CodedRows(self.table.take(rows), self.codes[rows], weights, self.classes)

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
    def groups(self) -> Indices:
        """A number for each row, shared by rows that are equal in every column."""
        return pd.factorize(self.table.keys)[0]

    @cached_property
    def conflicts(self) -> Flags:
        """Which labelled rows equal a row of another class."""
        return conflicts_in(self.groups, self.codes)

    @cached_property
    def copies(self) -> Floats:
        """How many rows each stands for: its weight, if all weights are whole."""
        return np.ones(len(self.weights)) if (self.weights % 1).any() else self.weights


def conflicts_in(groups: Indices, codes: Indices) -> Flags:
    """Which labelled rows share their group with a row of another class."""
    labelled = codes != UNLABELLED
    some_code = np.zeros(len(codes), codes.dtype)
    some_code[groups[labelled]] = codes[labelled]
    mixed = np.zeros(len(codes), np.bool_)
    mixed[groups[labelled & (some_code[groups] != codes)]] = True
    conflicts: Flags = mixed[groups] & labelled
    return conflicts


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
