"""Irreducible rows and the arrow relations (Ganter and Wille, *Formal Concept Analysis*).

g ↙ m holds if the row g lacks the column m and every row that strictly contains g has it. A row is
irreducible just if it has such an arrow. For columns and g ↗ m, pass the transposed matrix.
"""

from collections.abc import Iterator

import numpy as np

from fca_sep.bits import Indices
from fca_sep.context.incidence import Incidence


def irreducible_rows(incidence: Incidence) -> Indices:
    """One of each group of equal rows, unless it is the intersection of other rows."""
    kept = [
        row
        for row in incidence.distinct_rows()
        if len(_next_up(incidence, row)) > len(incidence.row(row))
    ]
    return np.array(kept, np.intp)


def arrow_pairs(incidence: Incidence) -> Iterator[tuple[int, int]]:
    """All pairs with row ↙ column: the row lacks it, and every strictly larger row has it."""
    for row in range(incidence.shape[0]):
        columns = np.setdiff1d(_next_up(incidence, row), incidence.row(row))
        yield from ((row, column) for column in columns.tolist())


def _next_up(incidence: Incidence, row: int) -> Indices | range:
    """The columns that all strictly larger rows share."""
    own = incidence.row(row)
    larger = incidence.rows_with(own)
    larger = larger[incidence.row_sizes[larger] > len(own)]
    return incidence.T.rows_with(larger) if len(larger) else range(incidence.shape[1])
