"""NumPy and SciPy matrices as cross tables."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fca_sep.context.incidence import Incidence, PackedIncidence, SparseIncidence
from fca_sep.errors import InputError
from fca_sep.frames import is_scipy

if TYPE_CHECKING:
    from fca_sep.inputs import Matrix


def first_non_binary(matrix: Any) -> list[Any]:
    """A list of the first cell that is neither 0 nor 1; an empty one if there is none."""
    cells = matrix.data if is_scipy(matrix) else matrix
    if cells.dtype == bool:
        return []
    if cells.dtype.kind not in "iuf":
        return [cell for cell in cells.ravel().tolist() if cell is pd.NA or cell not in (0, 1)][:1]
    return list(cells[(cells != 0) & (cells != 1)][:1].tolist())


def as_matrix(m: Any) -> Any:
    """A two-dimensional NumPy array, or a canonical SciPy CSR array of our own."""
    try:
        matrix: Any = _own_csr(m) if is_scipy(m) else np.asarray(m)
    except ValueError:
        raise InputError("the rows of the matrix differ in length") from None
    if matrix.shape == (0,):
        return np.zeros((0, 0), bool)
    if matrix.ndim != 2:
        raise InputError(f"a matrix has two dimensions, but this has shape {matrix.shape}")
    if is_scipy(matrix):
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    return matrix


def _own_csr(matrix: Any) -> Any:
    from scipy import sparse

    return sparse.csr_array(matrix, copy=True)


def matrix_incidence(m: "Matrix") -> Incidence:
    """A matrix of 0 and 1 as bits, or as index lists if it is sparse."""
    matrix = as_matrix(m)
    for cell in first_non_binary(matrix):
        raise InputError(
            f"a cross table holds only 0 and 1, not {cell!r}; "
            "pass m > 0, or scale the values with Context.from_frame"
        )
    if is_scipy(matrix):
        return SparseIncidence.from_lists(matrix.indptr, matrix.indices, matrix.shape[1])
    return PackedIncidence.from_flags(matrix.astype(bool, copy=False))
