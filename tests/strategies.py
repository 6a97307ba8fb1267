"""Random inputs that several test modules share."""

import numpy as np
from hypothesis import strategies as st
from scipy import sparse

from fca_sep import Context
from tests.oracles import intersections

rngs = st.integers(0, 2**32).map(np.random.default_rng)


@st.composite
def matrices(draw, most_rows=7, most_columns=6, least=0):
    """Cross tables; many have empty, full and repeated rows and columns."""
    rng = draw(rngs)
    shape = rng.integers(least, most_rows + 1), rng.integers(least, most_columns + 1)
    matrix = rng.random(shape) < rng.choice([0.3, 0.5, 0.7])
    for lines in (matrix, matrix.T):
        if len(lines) and rng.random() < 0.4:
            lines[rng.integers(len(lines))] = (False, True, lines[0])[rng.integers(3)]
    return matrix


@st.composite
def contexts(draw, **sizes):
    """A matrix and its context, packed or sparse."""
    matrix = draw(matrices(**sizes))
    return matrix, Context.from_matrix(sparse.csr_array(matrix) if draw(st.booleans()) else matrix)


@st.composite
def families(draw, most=7):
    """The closed sets of a closure system on range(n)."""
    rng = draw(rngs)
    n = int(rng.integers(2, most + 1))
    sets = [
        frozenset(np.flatnonzero(rng.random(n) < 0.6).tolist()) for _ in range(rng.integers(14))
    ]
    complements = [frozenset(range(n)) - each for each in sets if rng.random() < 0.5]
    return intersections([*sets, *complements], range(n))


def some(elements):
    return st.lists(st.sampled_from(list(elements)), min_size=1, max_size=2)
