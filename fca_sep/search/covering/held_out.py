"""Pure rules as a model that predicts, and whether they hold on rows that they have not seen."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from fca_sep.bits import Flags, Floats, Indices
from fca_sep.progress import Advance, silent
from fca_sep.search.covering.objectives import Objective
from fca_sep.search.covering.sequential import Found, Region, find_rules
from fca_sep.search.labelled_rows import Labelled, holds
from fca_sep.search.packed_rows import Rows

FEW_ROWS = 4_000  # up to so many rows every fold is tried; of more, one fold of as many
_FOLDS = 4
_WRONG_SHARE, _WRONG_ROWS = 0.3, 3  # rules that miss on this share of held-out rows, plus so many,
# copy noise
_BASELINE_SHARE = 0.7  # so do rules that keep more than this of the largest class's errors
_REST = 3, 25  # the largest class may take so many times the others' conditions, plus so many


class Model(NamedTuple):
    """Weighted regions, and each class's vote before them."""

    regions: list[Region]
    baseline: Floats

    def errors(self, data: Labelled, rows: Indices) -> int:
        """How many of some rows it gets wrong."""
        votes = np.repeat(self.baseline[:, None], len(rows), axis=1)
        for region in self.regions:
            votes[region.code] += (region.weight or 0) * holds(data.incidence, region.literals)[
                rows
            ]
        return int((votes.argmax(axis=0) != data.codes[rows]).sum())


class Outcome(NamedTuple):
    """The held-out errors of pure rules, and the class that is best left without rules, if any."""

    errors: int
    default: int | None
    size: int  # the most conditions in a fold
    guessed: int  # the errors of always naming the largest class


class _GivenUp(Exception):
    """Ends the search for a class's rules."""


class _Noise(Exception):
    """Ends a trial."""


def rule_weight(support: float, errors: float, n_classes: int) -> float:
    """The weight at which a lone rule's label gets Laplace's (support + 1) / (rows + 2)."""
    return max(float(np.log((support + 1) * (n_classes - 1) / (errors + 1))), 0.01)


def with_weights(
    regions: Sequence[Region], covered: Sequence[Flags], codes: Indices, weights: Floats, size: int
) -> Model:
    """Weigh covering rules of `size` classes. The baseline decides only where no rule holds."""
    sizes, uncovered = np.bincount(codes, weights, size) + 0.5, weights.copy()
    for inside in covered:
        uncovered[inside] = 0
    baseline = np.log(np.bincount(codes, uncovered, size) + 2 * sizes / sizes.sum())
    baseline -= baseline.max()
    found = []
    for region, inside in zip(regions, covered, strict=True):
        support, rows = weights[inside & (codes == region.code)].sum(), weights[inside].sum()
        weight = rule_weight(support, rows - support, size) - baseline[region.code]
        found.append(region._replace(weight=float(weight)))
    return Model(found, baseline)


def short_cover(
    rows: Rows, objective: Objective, budget: float, advance: Advance, found: Found | None = None
) -> dict[int, list[Region]] | None:
    """Rules for all classes or all but one, none of which takes more than `budget` conditions."""
    covers: dict[int, list[Region]] = {}
    by_size = sorted(range(len(rows.classes)), key=lambda code: rows.size(rows.classes[code]))
    room, left = budget, 0

    def watch(region: Region, new_rows: int) -> None:
        nonlocal room, left
        if found is not None:
            found(region, new_rows)
        room, left = room - len(region.literals), left - new_rows
        # Later rules add no more rows than this one, and are seldom under half as long.
        if room < left / new_rows * max(len(region.literals) / 2, 1):
            raise _GivenUp

    for done, code in enumerate(by_size):
        sizes = sorted(map(size_of, covers.values()))
        if len(covers) < done - 1 or sum(sizes[: None if len(covers) < done else -1]) > budget:
            return None
        is_the_rest = len(covers) == len(by_size) - 1
        room = min(budget, _REST[0] * sum(sizes) + _REST[1]) if is_the_rest else budget
        left = rows.size(rows.classes[code] & ~rows.conflicts)
        with suppress(_GivenUp):
            covers[code] = find_rules(rows, [code], objective, advance=advance, found=watch)
    return covers if len(covers) >= len(by_size) - 1 else None


def default_class(covers: dict[int, list[Region]], data: Labelled) -> int:
    """The class whose rules are missing, or else the longest, or else the most negated."""

    def cost(code: int) -> tuple[float, int]:
        if code not in covers:
            return np.inf, 0
        literals = [literal for region in covers[code] for literal in region.literals]
        return len(literals), sum(literal >= data.incidence.shape[1] for literal in literals)

    sizes = np.bincount(data.codes[data.codes >= 0], minlength=data.n_classes)
    return max(sorted(range(data.n_classes), key=lambda code: -sizes[code]), key=cost)


def size_of(regions: Sequence[Region]) -> int:
    """How many conditions some rules have."""
    return sum(len(region.literals) for region in regions)


def folds(data: Labelled) -> Iterator[tuple[Indices, Indices]]:
    """Stratified training and test rows, the same in every run. No row has an equal in them."""
    labelled = np.flatnonzero(data.codes >= 0)
    distinct = labelled[np.unique(data.signatures[labelled], return_index=True)[1]]
    rows = np.random.default_rng(0).permutation(distinct)[:FEW_ROWS]
    rows = rows[np.argsort(data.codes[rows], kind="stable")]
    fold_of = np.arange(len(rows)) % _FOLDS
    for fold in range(min(_FOLDS if len(distinct) <= FEW_ROWS else 1, len(rows) // 2)):
        yield rows[fold_of != fold], rows[fold_of == fold]


def held_out_check(
    data: Labelled, objective: Objective, budget: float = np.inf, advance: Advance = silent
) -> Outcome | None:
    """How pure rules do on held-out rows; None, and soon, if they copy noise or are too long."""
    errors: dict[int | None, int] = {}
    sizes: dict[int | None, int] = {}
    guessed, watch = 0, _Watch(data)
    for train, test in folds(data):
        try:
            covers = short_cover(
                Rows(data, train), objective, budget, advance, partial(watch, test)
            )
        except _Noise:
            return None
        if covers is None:
            return None
        errors = errors or {default_class(covers, data): 0, None: 0}
        for default in list(errors):
            wanted = [code for code in range(data.n_classes) if code != default]
            regions = [region for code in wanted for region in covers.get(code, [])]
            if size_of(regions) > budget or not covers.keys() >= set(wanted):
                del errors[default]
                continue
            covered = [holds(data.incidence, region.literals)[train] for region in regions]
            model = with_weights(
                regions, covered, data.codes[train], np.ones(len(train)), data.n_classes
            )
            errors[default] += model.errors(data, test)
            sizes[default] = max(sizes.get(default, 0), size_of(regions))
        guessed += len(test) - np.bincount(data.codes[test]).max()
        if min(errors.values(), default=np.inf) > _BASELINE_SHARE * guessed + 1:
            return None
    outcomes = (Outcome(wrong, code, sizes[code], guessed) for code, wrong in errors.items())
    return min(outcomes, key=lambda outcome: outcome.errors, default=None)


class _Watch:
    """Follows the rules as they are found, and raises `_Noise` once too many of them miss."""

    def __init__(self, data: Labelled) -> None:
        self.data = data
        self.held, self.wrong = np.zeros((2, len(data.codes)), np.bool_)

    def __call__(self, test: Indices, region: Region, new_rows: int) -> None:
        inside = test[holds(self.data.incidence, region.literals)[test]]
        self.held[inside], self.wrong[inside[self.data.codes[inside] != region.code]] = True, True
        if self.wrong.sum() > _WRONG_SHARE * self.held.sum() + _WRONG_ROWS:
            raise _Noise
