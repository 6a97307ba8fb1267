"""Exact rules or a scorecard? Exact rules win where they fit the budget and do at least as well."""

from collections.abc import Sequence

import numpy as np

from fca_sep.progress import Advance
from fca_sep.search.covering import held_out
from fca_sep.search.covering.objectives import Objective
from fca_sep.search.covering.sequential import Region
from fca_sep.search.labelled_rows import Labelled, holds
from fca_sep.search.packed_rows import Rows
from fca_sep.search.scorecard.candidates import SIGNIFICANCE, Limits
from fca_sep.search.scorecard.card import Card
from fca_sep.search.scorecard.sample import Sample, Span
from fca_sep.search.scorecard.stepwise import find_scorecard

_SHORT = 40  # up to so many conditions, the penalty of rules is a fair guide to how they hold up
_CONFLICTS = 0.01  # with a larger share of conflicting rows, the labels are plainly noisy
_GROWTH = 2  # how many times as long as in their trial exact rules may be on all rows
_SMALL_TABLE = 50_000  # rows × items, up to which exact rules are always worth a try
_CLOSE = 0.15, 5  # where short exact rules exist, a scorecard keeps at most this share of the
# largest class's errors, plus so many


class ModelSelection:
    """Both searches on the same distinct, weighted rows."""

    def __init__(
        self, data: Labelled, spans: Sequence[Span], limits: Limits, advance: Advance
    ) -> None:
        self.data, self.spans, self.limits, self.advance = data, spans, limits, advance
        self.objective = Objective(0, max(int(limits.min_count), 1), limits.max_len)

    def best(self) -> held_out.Model | list[Region]:
        """A scorecard, or exact rules, which have no weights yet."""
        card = self._scorecard(self.data)
        regions: list[Region] = []
        if self.data.weights @ self.data.conflicts <= _CONFLICTS * self.data.weights.sum():
            regions = self._cheaper_than(card)
            if not regions and self.limits.max_conditions > _SHORT:
                regions = self._more_accurate_than(card)
        return regions or self._model(card)

    def _cheaper_than(self, card: Card) -> list[Region]:
        """Short exact rules. They leave no loss, but pay in full for their conditions."""
        everyone = np.arange(len(self.data.weights))
        guessed = len(everyone) - np.bincount(self.data.codes).max()
        errors = self._model(card).errors(self.data, everyone)
        is_slow = np.prod(self.data.incidence.shape) > _SMALL_TABLE
        if is_slow and card.rules and errors > _CLOSE[0] * guessed + _CLOSE[1]:
            return []
        covers = self._covers(min(self.limits.max_conditions, _SHORT))
        regions = self._all_but(held_out.default_class(covers, self.data), covers)
        nats = sum(card.sample.description_lengths[region.literals].sum() for region in regions)
        # Where no single rule beats chance, exact ones must do so clearly.
        penalty = nats if card.rules else nats - np.log(SIGNIFICANCE)
        return regions if penalty <= card.cost else []

    def _more_accurate_than(self, card: Card) -> list[Region]:
        """Exact rules of any length, unless scorecards make fewer errors on held-out rows."""
        budget = self.limits.max_conditions
        outcome = held_out.held_out_check(self.data, self.objective, budget, self.advance)
        if outcome is None or self._beats(card, outcome.errors):
            return []
        # Rules for clean labels hardly grow with more rows, unless they are cheap anyway.
        cheap = card.cost / card.sample.description_lengths.mean()
        covers = self._covers(min(budget, max(_GROWTH * outcome.size, cheap)))
        return self._all_but(outcome.default, covers)

    def _covers(self, budget: float) -> dict[int, list[Region]]:
        return held_out.short_cover(Rows(self.data), self.objective, budget, self.advance) or {}

    def _all_but(self, default: int | None, covers: dict[int, list[Region]]) -> list[Region]:
        """The rules of all classes but one, if they keep the limits and leave hardly a row out."""
        regions = [region for code, own in covers.items() if code != default for region in own]
        left = (self.data.codes != default) & ~self.data.conflicts
        for region in regions:
            left &= ~holds(self.data.incidence, region.literals)
        is_short = held_out.size_of(regions) <= self.limits.max_conditions
        is_whole = left.sum() <= _CONFLICTS * (self.data.codes != default).sum()
        return regions if is_short and is_whole and len(regions) <= self.limits.max_rules else []

    def _beats(self, card: Card, errors: int) -> bool:
        """Whether scorecards make fewer held-out errors. One does best on its own rows."""
        data, parts = self.data, list(held_out.folds(self.data))
        if sum(self._model(card).errors(data, test) for _, test in parts) >= errors:
            return False
        for train, test in parts:
            rival = self._scorecard(data.take(train))
            if (errors := errors - self._model(rival).errors(data, test)) <= 0:
                return False
        return True

    def _scorecard(self, data: Labelled) -> Card:
        return find_scorecard(Sample(data, self.spans), self.limits, self.advance)

    @staticmethod
    def _model(card: Card) -> held_out.Model:
        regions = [
            Region(code, card.sample.literals[list(card.rules[rule])].tolist(), weight=weight)
            for (rule, code), weight in np.ndenumerate(card.weights[1:])
            if weight > 0
        ]
        return held_out.Model(regions, card.weights[0])
