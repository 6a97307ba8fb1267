"""The scores of `learn`: stratified cross-validation, with accuracy, AUC and log loss."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fca_sep.bits import Flags, Floats
from fca_sep.notes import note
from fca_sep.progress import Advance, run_tasks
from fca_sep.search.scorecard.weights import probabilities
from fca_sep.search.splits import stratified_places
from fca_sep.tables.fitting.weighted_rules import FitOptions, fit_rules
from fca_sep.tables.labelled.examples import Examples
from fca_sep.text import counted


class Metrics(NamedTuple):
    """The columns of `TableSeparation.scores`."""

    accuracy: float
    balanced_accuracy: float
    auc: float
    log_loss: float


Marks = Metrics  # its name in released pickles


class Scores(NamedTuple):
    """The metrics of the rules, and of the class shares alone."""

    folds: int
    rules: Metrics
    baseline: Metrics


def cross_validated(
    rows: Examples, options: FitOptions, folds: int, n_jobs: int | None, advance: Advance
) -> Scores:
    """Learn anew without each of some stratified folds, and test on that fold."""
    fold_of = stratified_places(rows.codes) % folds
    tests = [fold_of == fold for fold in range(folds)]
    found = run_tasks(_held_out_shares, [(rows, options, test) for test in tests], n_jobs, advance)
    return Scores(folds, *(metrics(rows, tests, shares) for shares in zip(*found, strict=True)))


def usable_folds(rows: Examples, folds: int) -> int:
    """No more folds than the smallest class has rows, but at least two."""
    sizes = np.bincount(rows.codes)
    if sizes.min() >= folds:
        return folds
    usable = max(int(sizes.min()), 2)
    note(
        f"class {rows.classes[sizes.argmin()]!r} has only {counted(sizes.min(), 'row')}, so the "
        f"scores come from {usable} folds" + f", not {folds}" * (usable < folds)
    )
    return usable


def metrics(rows: Examples, tests: Sequence[Flags], shares: Sequence[Floats]) -> Metrics:
    """From each fold's classes × rows of probabilities. AUC is a mean over folds and classes."""
    parts = [(rows.codes[t], rows.weights[t], p) for t, p in zip(tests, shares, strict=True)]
    codes, weights, pooled = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    sizes = np.bincount(codes, weights)
    hits = np.bincount(codes, weights * (pooled.argmax(axis=0) == codes))
    areas = [
        _area_under_curve(part[code], truth == code, amounts)
        for truth, amounts, part in parts
        if len(present := np.unique(truth)) > 1
        for code in present
    ]
    loss = -np.log(np.maximum(pooled[codes, np.arange(len(codes))], 1e-15)) @ weights
    return Metrics(
        accuracy=float(hits.sum() / sizes.sum()),
        balanced_accuracy=float((hits / sizes).mean()),
        auc=float(np.mean(areas or 0.5)),
        log_loss=float(loss / sizes.sum()),
    )


def _held_out_shares(
    rows: Examples, options: FitOptions, test: Flags, advance: Advance
) -> tuple[Floats, Floats]:
    train, held = rows.take(np.flatnonzero(~test)), rows.take(np.flatnonzero(test))
    book, size = fit_rules(train, options, lambda steps: advance(0))[0], len(held.codes)
    vote = book.vote(book.regions(held.table.holds, size), size)
    sizes = np.bincount(train.codes, train.weights, len(rows.classes))[:, None]
    advance(1)
    return probabilities(vote.totals), np.repeat(sizes / sizes.sum(), size, axis=1)


def _area_under_curve(scores: Floats, wanted: Flags, weights: Floats) -> float:
    """The chance that a wanted row scores above another row; a tie counts half."""
    ranks = np.unique(scores, return_inverse=True)[1]
    ours, theirs = np.bincount(ranks, weights * wanted), np.bincount(ranks, weights * ~wanted)
    return float(ours @ (np.cumsum(theirs) - theirs / 2) / (ours.sum() * theirs.sum()))
