"""Irreducible rows and the arrow relations, after Ganter and Wille. Columns are rows of `.T`."""

from collections.abc import Iterator

import numpy as np

from fca_sep.bits import Indices
from fca_sep.context.incidence import Incidence


def down_arrows(incidence: Incidence, row: int) -> Indices:
    """The columns m with row ↙ m: the row lacks m, and every strictly larger row has it."""
    own = incidence.row(row)
    larger = incidence.rows_with(own)
    columns, counts = incidence.T.overlaps(larger)
    extra = ~np.isin(columns, own)
    if not extra.any():
        return np.setdiff1d(np.arange(incidence.shape[1]), own)
    strictly = incidence.take(larger).overlaps(columns[extra])[0]
    return columns.compress(extra & (counts == len(strictly)))


def irreducible_rows(incidence: Incidence) -> Indices:
    """One of each group of equal rows, unless it is the intersection of other rows."""
    kept = [row for row in incidence.distinct_rows() if len(down_arrows(incidence, row))]
    return np.array(kept, np.intp)


def arrow_pairs(incidence: Incidence) -> Iterator[tuple[int, int]]:
    """All pairs (row, column) with row ↙ column."""
    for row in range(incidence.shape[0]):
        yield from ((row, column) for column in down_arrows(incidence, row).tolist())
