"""Stratified splits of the rows, for cross-validation and for held-out tests."""

import numpy as np

from fca_sep.bits import Indices


def stratified_places(codes: Indices, *, groups: Indices | None = None, seed: int = 0) -> Indices:
    """Each row's place in a random order that lists one class after another.

    So `places % k` are k stratified folds, and the first places of a class are a sample of it. The
    rows of a group share one place, which is among those of the class of its first row.
    """
    groups = np.arange(len(codes)) if groups is None else groups
    _, firsts, group_of = np.unique(groups, return_index=True, return_inverse=True)
    shuffled = np.random.default_rng(seed).permutation(len(firsts))
    places = np.empty(len(firsts), np.intp)
    places[shuffled[np.argsort(codes[firsts[shuffled]], kind="stable")]] = np.arange(len(firsts))
    return places[group_of]
