"""The weights of given rules: damped Newton steps on the penalised log loss."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fca_sep import bits
from fca_sep.bits import Flags, Floats, Indices

#: Of two classes, a small weight w costs RIDGE · w² / 2 nats. In general each weight is charged for
#: its distance from the mean of its rule's. Past _KNEE that cost grows ever more slowly, or it
#: would pay to share one large weight among rules that say nearly the same.
RIDGE, _KNEE = 2.75, 1.2
_MANY = 0.5  # the share of the ridge on each weight, where there are over two classes
_SLACK = 1e-3  # to raise all the weights of a rule costs nothing, and changes nothing
_ANCHOR = 0.01  # the same for the start of each class, which is otherwise free to drift
_LONGEST_STEP = 4.0
_MOST_STEPS = 50
_STALE = 0.5  # after a step of this length, the Hessian is computed anew
_SINGLE = 1e5  # up to this weight of all rows, single precision is enough for a large Hessian


def probabilities(votes: Floats) -> Floats:
    """The softmax of classes × rows of votes."""
    odds = np.exp(votes - votes.max(axis=0))
    shares: Floats = odds / odds.sum(axis=0)
    return shares


def from_zero(weights: Floats) -> Floats:
    """The same votes, with each rule's least weight at zero."""
    return np.vstack([weights[0], weights[1:] - weights[1:].min(axis=1, keepdims=True)])


class Patterns(NamedTuple):
    """Rows merged by which rules hold on them."""

    holds: Floats  # 1 + rules × patterns; the first line is the start, which holds everywhere
    counts: Floats  # classes × patterns
    of_row: Indices

    @classmethod
    def of(cls, holds: Flags, codes: Indices, weights: Floats, n_classes: int) -> "Patterns":
        """From rules × rows of flags."""
        of_row = np.zeros(len(codes), np.int64)
        for start in range(0, len(holds), 32):
            lines = holds[start : start + 32]
            word = bits.pack(np.ascontiguousarray(lines.T))[:, 0].astype(np.int64)
            of_row = pd.factorize(of_row << 32 | word)[0]
        size = int(of_row.max()) + 1
        some_row = np.empty(size, np.intp)
        some_row[of_row] = np.arange(len(codes))
        counts = np.bincount(codes.astype(np.intp) * size + of_row, weights, n_classes * size)
        features = np.vstack([np.ones(size), holds[:, some_row]])
        return cls(features, counts.reshape(n_classes, size).astype(np.float64), of_row)


class LogisticFit:
    """The best `weights`, 1 + rules × classes, given which of them are `free` to differ from 0.

    The search for them begins at `start`, and ends within about `tolerance` nats of the best.
    No rule's weight is negative, unless there are two classes: its sign then picks one.
    """

    def __init__(self, patterns: Patterns, free: Flags, start: Floats, tolerance: float) -> None:
        self.patterns, self.free = patterns, free
        self._sizes = patterns.counts.sum(axis=0)
        sizes = patterns.counts.sum(axis=1) + 0.5
        self._prior = np.log(sizes / sizes.sum())
        self._classes, self._rules = free.T.nonzero()
        self._ridge = RIDGE * (2 if free.shape[1] == 2 else _MANY)
        self._move_to(start * free)
        moved = np.inf
        for _ in range(_MOST_STEPS):
            if moved > _STALE:
                self._covariance, anchor = np.linalg.inv(self._hessian()), self.weights
            if self._descend() < tolerance:
                break
            moved = np.abs(self.weights - anchor).max()

    def wald_of_votes(self) -> Floats:
        """For each weight, about how far the loss would rise without it and the others refitted."""
        worth, votes = np.zeros(self.free.shape), (self._rules, self._classes)
        worth[votes] = self.weights[votes] ** 2 / (2 * self._covariance.diagonal())
        return worth

    def wald_of_rules(self) -> Floats:
        """The same for all the weights of a rule."""
        worth: Floats = self.wald_of_votes().sum(axis=1)
        weights = self.weights[self._rules, self._classes]
        for rule in np.flatnonzero((self.weights[1:] != 0).sum(axis=1) > 1) + 1:
            own = np.flatnonzero((self._rules == rule) & (weights != 0))
            block = self._covariance[own[:, None], own]
            worth[rule] = weights[own] @ np.linalg.solve(block, weights[own]) / 2
        return worth[1:]

    def _move_to(self, weights: Floats) -> None:
        self.weights = weights
        votes = weights.T @ self.patterns.holds
        votes -= votes.max(axis=0)
        odds = np.exp(votes)
        total = odds.sum(axis=0)
        self.shares: Floats = odds / total
        self._leads = weights[1:] - weights[1:].mean(axis=1, keepdims=True)
        penalty = self._ridge * _KNEE**2 / 2 * np.log1p((self._leads / _KNEE) ** 2).sum()
        self._stiffness = self._ridge / (1 + (self._leads / _KNEE) ** 2)
        drift = _ANCHOR / 2 * ((weights[0] - self._prior) ** 2).sum()
        misfit = self._sizes @ np.log(total) - np.vdot(self.patterns.counts, votes)
        self.loss = float(misfit + penalty + drift)

    def _gradient(self) -> Floats:
        gradient = self.patterns.holds @ (self.shares * self._sizes - self.patterns.counts).T
        pull = self._stiffness * self._leads
        gradient[1:] += pull - pull.mean(axis=1, keepdims=True)
        gradient[0] += _ANCHOR * (self.weights[0] - self._prior)
        found: Floats = gradient[self._rules, self._classes]
        return found

    def _hessian(self) -> Floats:
        rules, classes, shares = self._rules, self._classes, self.shares
        if len(shares) == 2:
            scaled = self.patterns.holds[rules] * np.sqrt(self._sizes * shares[0] * shares[1])
            hessian = scaled @ scaled.T * np.where(classes[:, None] == classes, 1, -1)
        else:
            kind = np.float32 if self._sizes.sum() <= _SINGLE else np.float64
            features = (self.patterns.holds * np.sqrt(self._sizes)).astype(kind)
            shares, ends = shares.astype(kind), np.cumsum(self.free.sum(axis=0))
            blocks, scaled = [*map(slice, [0, *ends], ends)], features[rules]
            for own, share in zip(blocks, shares, strict=True):
                scaled[own] *= share
            hessian = -(scaled @ scaled.T)
            for own, share in zip(blocks, shares, strict=True):
                hessian[own, own] = scaled[own] * (1 - share) @ features[rules[own]].T
        rounding = 8 * np.finfo(scaled.dtype).eps * hessian.diagonal().max()  # keeps it regular
        found: Floats = (
            hessian + self._ridge_hessian() + np.diag(np.where(rules, _SLACK, _ANCHOR) + rounding)
        )
        return found

    def _ridge_hessian(self) -> Floats:
        """The Hessian of a parabola above the penalty. A rule's weights are tied by their mean."""
        rules, size = self._rules, len(self.shares)
        bends = np.zeros(self.weights.shape)
        bends[1:] = self._stiffness
        own = bends[rules, self._classes]
        shared = bends.mean(axis=1)[rules] - own - own[:, None]
        found: Floats = np.diag(own) + (rules[:, None] == rules) * shared / size
        return found

    def _newton_step(self) -> Floats:
        """A weight that would turn negative stops at zero, and the others make up for that."""
        weights, covariance = self.weights[self._rules, self._classes], self._covariance
        step = unbounded = -covariance @ self._gradient()
        stopped = np.zeros(len(step), np.bool_)
        while len(self.shares) > 2 and (below := (weights + step < 0) & (self._rules > 0)).any():
            own = np.flatnonzero(stopped := stopped | below)
            excess = np.linalg.solve(covariance[own[:, None], own], unbounded[own] + weights[own])
            step = np.where(stopped, -weights, unbounded - covariance[:, own] @ excess)
        whole = np.zeros(self.weights.shape)
        whole[self._rules, self._classes] = step
        return whole

    def _descend(self) -> float:
        """One step, halved until it helps; returns the nats that it saved."""
        before, loss, step = self.weights, self.loss, self._newton_step()
        step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
        for halving in range(8):
            self._move_to(before + step / 2**halving)
            if self.loss <= loss + 1e-12 * abs(loss):
                return loss - self.loss
        self._move_to(before)
        return 0
