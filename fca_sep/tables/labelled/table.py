"""A scaled table together with the class of each row."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fca_sep.bits import Flags, Indices
from fca_sep.context.intake import as_coded_table
from fca_sep.context.scale import Condition
from fca_sep.context.scaled import ScaledTable, scale_blindly
from fca_sep.errors import InputError
from fca_sep.search.packed_rows import Labelled, Rows
from fca_sep.tables.labelled.examples import Examples, conflicts_in
from fca_sep.text import listing, suggestion


@dataclass(frozen=True)
class LabelledTable:
    """`codes` holds each row's position in `classes`, or UNLABELLED.

    A *literal* is an item's number, or that number plus the number of items for its negation.
    """

    table: ScaledTable
    codes: Indices
    classes: list[Hashable]
    label_name: Hashable = None
    is_baskets: bool = False

    @classmethod
    def of(cls, data: object, labels: object, bins: int) -> "LabelledTable":
        """Check what a user passed, and scale it without a look at the labels."""
        examples = Examples.of(data, labels)
        return cls.scaled(
            examples, scale_blindly(as_coded_table(examples.source), bins, rounded=True)
        )

    @classmethod
    def scaled(cls, examples: Examples, table: ScaledTable) -> "LabelledTable":
        """The `examples` under the items of `table`."""
        return cls(
            table, examples.codes, examples.classes, examples.label_name, examples.is_baskets
        )

    def code_of(self, label: Hashable) -> int:
        """The position of a class."""
        if label not in self.classes:
            hint = suggestion(label, self.classes) or f"; the classes are {listing(self.classes)}"
            raise InputError(f"no row has the label {label!r}{hint}")
        return self.classes.index(label)

    def rows_of(self, code: int) -> Indices:
        """The rows of one class."""
        return np.flatnonzero(self.codes == code)

    @cached_property
    def groups(self) -> Indices:
        """A number for each row, shared by rows with the same items."""
        return self.table.incidence.row_groups()

    @cached_property
    def conflicts(self) -> Flags:
        """Which labelled rows have the same items as a row of another class."""
        return conflicts_in(self.groups, self.codes)

    def literals(self, negations: bool) -> Flags:
        """Which literals a rule may use. A sparse number needs its other side in any case."""
        negatable = [
            (negations or item.op != "==") and scale.negation(item) is not None
            for scale, item in self.table.items
        ]
        return np.array([True] * len(negatable) + negatable, np.bool_)

    def for_search(self, negations: bool) -> Labelled:
        """Just the arrays."""
        incidence, allowed = self.table.incidence, self.literals(negations)
        return Labelled(
            incidence, self.codes, len(self.classes), allowed, self.groups, self.conflicts
        )

    def packed(self, negations: bool) -> Rows:
        """The rows, for a search."""
        return Rows(self.for_search(negations))

    def in_column_order(self, literals: Iterable[int]) -> list[Condition]:
        """What a rule's literals say, in the order of the table's columns."""
        ordered = sorted(literals, key=lambda literal: literal % len(self.table.items))
        return [*map(self.condition, ordered)]

    def condition(self, literal: int) -> Condition:
        """What a literal says."""
        negated, number = divmod(literal, len(self.table.items))
        scale, item = self.table.items[number]
        condition = scale.negation(item) if negated else item
        assert condition is not None
        return condition
