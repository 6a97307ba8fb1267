"""Literals that imply one another, as the thresholds of a number do."""

import numpy as np

from fca_sep.bits import Indices
from fca_sep.search.packed_rows import Rows


def ordinal_scales(rows: Rows) -> list[Indices]:
    """The allowed literals in runs, in which each holds on no row that the one before fails.

    A rule needs at most one threshold of a scale. Only neighbours are compared: a scale lists its
    cuts in order, and a scale that is missed costs time but changes no answer.
    """
    runs: list[list[int]] = []
    before, falls, rises = rows.labelled, False, False
    for literal in rows.allowed.nonzero()[0].tolist():
        holds = rows.satisfying(literal) & rows.labelled
        falls, rises = falls and not (holds & ~before).any(), rises and not (before & ~holds).any()
        if not (falls or rises):
            runs.append([])
            falls = rises = True
        runs[-1].append(literal)
        before = holds

    def loosest_first(run: list[int]) -> list[int]:
        first, last = (rows.size(rows.satisfying(end) & rows.labelled) for end in (run[0], run[-1]))
        return run if first >= last else run[::-1]

    return [np.array(loosest_first(run) if len(run) > 1 else run, np.intp) for run in runs]
