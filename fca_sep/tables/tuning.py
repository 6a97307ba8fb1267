"""How much noise to tolerate, chosen on held-out parts of the training rows.

Three learners compete, from the one that trusts the labels most to the one that trusts them least:
pure rules, rules that pass a description-length test, and weighted rules that vote.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from fca_sep import bits
from fca_sep.bits import Floats, Indices
from fca_sep.progress import Advance, run_tasks
from fca_sep.tables.boosting import class_prior, probabilities, voting_rules
from fca_sep.tables.covering import Region, find_rules
from fca_sep.tables.labelled import LabelledTable
from fca_sep.tables.objectives import Objective, Significance
from fca_sep.tables.regions import rule_weight
from fca_sep.tables.rows import Rows

_FOLDS = 4
_SMALL, _SAMPLE = 4_000, 40_000  # rows: up to here every fold is used; no more are looked at
_RULE_PRICE = 0.0003  # the held-out loss that a rule must save
_PATIENCE = 15  # rounds without such a saving, after which a large table's trial ends


class Model(NamedTuple):
    """Weighted regions, and each class's vote before them."""

    regions: list[Region]
    baseline: list[float]


@dataclass(frozen=True)
class Learner:
    """Covers under an `objective`; without one, votes with the rules of so many `rounds`."""

    objective: Objective | None
    max_rules: float
    rounds: int = 0

    @property
    def name(self) -> str:
        """A word for the user."""
        if self.objective is None:
            return "voting"
        return "exact" if self.objective.is_exact else "tolerant"

    def fit(self, rows: Rows, min_count: int, n_jobs: int | None, advance: Advance) -> Model:
        """The model of some rows."""
        if self.objective is not None:
            codes = [code for code, members in enumerate(rows.classes) if members.any()]
            regions = find_rules(rows, codes, self.objective, self.max_rules, n_jobs)
            advance(1)
            return _weighted(rows, regions)
        weights: dict[Region, float] = {}
        for region in islice(voting_rules(rows, min_count), self.rounds):
            key = region._replace(weight=None)
            weights[key] = weights.get(key, 0) + (region.weight or 0)
        advance(1)
        merged = [region._replace(weight=weight) for region, weight in weights.items()]
        return Model(merged, class_prior(rows).tolist())


def choose_learner(
    data: LabelledTable,
    negations: bool,
    min_count: int,
    max_rules: float,
    n_jobs: int | None,
    advance: Advance,
) -> Learner:
    """The learner with the least held-out error, counting a small price for each rule."""
    exact = Learner(Objective(0, min_count), max_rules)
    tolerant = Learner(Significance(min_count=min_count), max_rules)
    n_rows = int((data.codes >= 0).sum())
    if n_rows < 5 * _FOLDS:
        return exact
    folds = [tuple(Rows(data, negations, part) for part in fold) for fold in _folds(data.codes)]
    # The more rows, the more rules they can support.
    most = max(np.clip(n_rows // 8, 20, 50), min(n_rows // 50, 300), 4 * len(data.classes))
    voting = Learner(None, max_rules, int(min(most, max_rules)))

    def trials(*learners: Learner) -> list[Floats]:
        tasks = [
            (learner, *fold, min_count, len(folds) == 1) for learner in learners for fold in folds
        ]
        curves = run_tasks(_trial, tasks, n_jobs, advance)
        return [
            np.mean(curves[i : i + len(folds)], axis=0) for i in range(0, len(tasks), len(folds))
        ]

    covering, curve = trials(tolerant, voting)
    rounds = int((curve[:, 1] + _RULE_PRICE * curve[:, 2]).argmin())
    outcomes = {tolerant: covering[0], replace(voting, rounds=rounds + 1): curve[rounds]}
    # Pure rules for a large noisy table would take long to find, and lose.
    if n_rows <= _SMALL or min(outcome[0] for outcome in outcomes.values()) < 0.08:
        outcomes = {exact: trials(exact)[0][0], **outcomes}
    return min(outcomes, key=lambda learner: _cost(outcomes[learner]))


def _cost(outcome: Floats) -> float:
    error, loss, n_rules = outcome
    return float((error + loss) / 2 + _RULE_PRICE * n_rules)


def _folds(codes: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Stratified training and test rows, the same in every run."""
    rows = np.random.default_rng(0).permutation(np.flatnonzero(codes >= 0))[:_SAMPLE]
    rows = rows[np.argsort(codes[rows], kind="stable")]
    fold_of = np.arange(len(rows)) % _FOLDS
    for fold in range(_FOLDS if len(rows) <= _SMALL else 1):
        yield rows[fold_of != fold], rows[fold_of == fold]


def _trial(
    learner: Learner, train: Rows, test: Rows, min_count: int, may_stop: bool, advance: Advance
) -> Floats:
    """Rows of error, Brier loss and rule count on `test`: one in all, or one for each round."""
    copies = np.repeat(test.weights, 64) * (test.codes >= 0)
    truth = test.codes == np.arange(len(test.classes))[:, None]

    def cast(region: Region) -> None:
        votes[region.code, bits.to_indices(test.select(region.literals))] += region.weight

    def measure(n_rules: int) -> list[float]:
        wrong, loss = votes.argmax(axis=0) != test.codes, (probabilities(votes) - truth) ** 2
        return [wrong @ copies / copies.sum(), loss.sum(axis=0) @ copies / copies.sum(), n_rules]

    if learner.objective is not None:
        regions, baseline = learner.fit(train, min_count, 1, advance)
        votes = np.repeat(np.array(baseline)[:, None], len(copies), axis=1)
        for region in regions:
            cast(region)
        return np.array([measure(len(regions))])
    votes = np.repeat(class_prior(train)[:, None], len(copies), axis=1)
    curve = np.tile(measure(0), (learner.rounds, 1))
    for number, region in enumerate(islice(voting_rules(train, min_count), learner.rounds)):
        cast(region)
        curve[number:] = measure(number + 1)
        advance(0)
        best = (curve[:, 1] + _RULE_PRICE * curve[:, 2]).argmin()
        if may_stop and number - best > max(_PATIENCE, len(test.classes)):
            break
    return curve


def _weighted(rows: Rows, regions: list[Region]) -> Model:
    """Weigh covering rules by their support. The baseline decides only where no rule holds."""
    uncovered, weighted = rows.labelled, []
    for region in regions:
        inside = rows.select(region.literals, rows.labelled)
        support = rows.size(inside & rows.classes[region.code])
        weight = rule_weight(support, rows.size(inside) - support, len(rows.classes))
        weighted.append(region._replace(weight=weight))
        uncovered = uncovered & ~inside
    left = [rows.size(members & uncovered) for members in rows.classes]
    baseline = np.log(left + 2 * np.exp(class_prior(rows)))
    baseline -= baseline.max()
    lightest = min((region.weight or 0 for region in weighted), default=np.inf)
    return Model(weighted, (baseline * min(1, 0.9 * lightest / (1e-9 - baseline.min()))).tolist())
