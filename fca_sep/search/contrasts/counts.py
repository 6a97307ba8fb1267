"""The contrast search's one hot loop: how many rows of a set have a literal, for many pairs."""

from typing import NamedTuple

import numpy as np

from fca_sep.bits import Bits, Indices
from fca_sep.compiled import kernel, popcount

_BLOCK_WORDS = 1 << 16  # so many stay in the processor's cache between NumPy's passes


class Side(NamedTuple):
    """The rows inside a class, or outside it: a line for each literal, and the weight of a word."""

    lines: Bits
    weights: Indices

    @classmethod
    def of(cls, lines: Bits, weights: Indices, members: Bits) -> "Side":
        """Keep just the words that hold `members`."""
        words = members.nonzero()[0]
        return cls(np.ascontiguousarray(lines[:, words] & members[words]), weights[words])

    def rows_with(self, paths: Indices) -> Bits:
        """For each line of literals, the rows that have them all."""
        sets: Bits = self.lines[paths[:, 0]]
        for literals in paths.T[1:]:
            sets &= self.lines[literals]
        return sets

    def counts(self, sets: Bits, owners: Indices, literals: Indices) -> Indices:
        """For each k, how many rows of `sets[owners[k]]` have `literals[k]`."""
        counts = np.empty(len(owners), np.int64)
        if _count.is_repaid(len(owners) * len(self.weights)):
            _count(sets, self.lines, self.weights, owners, literals, counts)
            return counts
        step, weights = _BLOCK_WORDS // len(self.weights) + 1, self.weights.astype(np.float64)
        for first in range(0, len(owners), step):
            words = sets[owners[first : first + step]]
            words &= self.lines[literals[first : first + step]]
            counts[first : first + step] = np.bitwise_count(words).astype(np.float64) @ weights
        return counts


@kernel(rate=3e8, compile_seconds=1, allocates=False)  # the rate is that of NumPy, in words
def _count(
    sets: Bits, lines: Bits, weights: Indices, owners: Indices, literals: Indices, out: Indices
) -> None:
    for k in range(len(owners)):
        members, line, total = sets[owners[k]], lines[literals[k]], 0
        for w in range(len(weights)):
            total += popcount(members[w] & line[w]) * weights[w]
        out[k] = total
