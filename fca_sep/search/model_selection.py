"""Model selection between exact rules and a scorecard, on the same distinct, weighted rows.

Exact rules win if they fit the budget and do at least as well: short ones by minimum description
length, and long ones by their errors in cross-validation.
"""

from collections.abc import Sequence

import numpy as np

from fca_sep.progress import Advance
from fca_sep.search import label_noise
from fca_sep.search.covering.objectives import Objective
from fca_sep.search.covering.sequential import Region
from fca_sep.search.covering.short_cover import default_class, short_cover, size_of
from fca_sep.search.labelled_rows import Labelled, holds
from fca_sep.search.packed_rows import Rows
from fca_sep.search.scorecard.candidates import SIGNIFICANCE, Limits
from fca_sep.search.scorecard.card import Card
from fca_sep.search.scorecard.histograms import Span
from fca_sep.search.scorecard.sample import Sample
from fca_sep.search.scorecard.stepwise import find_scorecard
from fca_sep.search.voting import Model

_SHORT = 40  # conditions; the description length of more overstates how much they overfit
_SMALL_TABLE = 50_000  # rows × items, up to which exact rules take too little time to be skipped
_GROWTH = 2  # exact rules that grow more than this from the check to all rows are copying noise
# Exact rules may leave out this share of the rows for conflicts, and as many for the limits. Their
# description length does not count the errors on those.
_UNCOVERED = 0.01


class ModelSelection:
    """Both searches, and their comparison."""

    def __init__(
        self, data: Labelled, spans: Sequence[Span], limits: Limits, advance: Advance
    ) -> None:
        self.data, self.spans, self.limits, self.advance = data, spans, limits, advance
        self.objective = Objective(0, max(int(limits.min_count), 1), limits.max_len)

    def best(self) -> Model | list[Region]:
        """A scorecard, or exact rules, which have no weights yet."""
        card = self._scorecard(self.data)
        regions: list[Region] = []
        if self.data.weights @ self.data.conflicts <= _UNCOVERED * self.data.weights.sum():
            regions = self._cheaper_than(card)
            if not regions and self.limits.max_conditions > _SHORT:
                regions = self._more_accurate_than(card)
        return regions or self._model(card)

    def _cheaper_than(self, card: Card) -> list[Region]:
        """Short exact rules. They leave no loss, but cost their whole description length."""
        if card.rules and np.prod(self.data.incidence.shape) > _SMALL_TABLE:
            errors = self._model(card).errors(self.data, np.arange(len(self.data.codes)))
            if label_noise.are_many_errors(errors, label_noise.baseline_errors(self.data.codes)):
                return []
        covers = self._covers(min(self.limits.max_conditions, _SHORT))
        regions = self._all_but(default_class(covers, self.data), covers)
        nats = sum(card.sample.description_lengths[region.literals].sum() for region in regions)
        # Where no single rule beats chance, exact ones must do so clearly.
        penalty = nats if card.rules else nats - np.log(SIGNIFICANCE)
        return regions if penalty <= card.cost else []

    def _more_accurate_than(self, card: Card) -> list[Region]:
        """Exact rules of any length, unless scorecards make fewer errors on held-out rows."""
        budget = self.limits.max_conditions
        outcome = label_noise.held_out_check(self.data, self.objective, budget, self.advance)
        if outcome is None or self._beats(card, outcome.errors):
            return []
        # Rules for clean labels hardly grow with more rows, unless they are cheap anyway.
        cheap = card.cost / card.sample.description_lengths.mean()
        covers = self._covers(min(budget, max(_GROWTH * outcome.size, cheap)))
        return self._all_but(outcome.default, covers)

    def _covers(self, budget: float) -> dict[int, list[Region]]:
        return short_cover(Rows(self.data), self.objective, budget, self.advance) or {}

    def _all_but(self, default: int | None, covers: dict[int, list[Region]]) -> list[Region]:
        """The rules of all classes but one, if they keep the limits and leave hardly a row out."""
        regions = [region for code, own in covers.items() if code != default for region in own]
        left = (self.data.codes != default) & ~self.data.conflicts
        for region in regions:
            left &= ~holds(self.data.incidence, region.literals)
        is_short = size_of(regions) <= self.limits.max_conditions
        is_whole = left.sum() <= _UNCOVERED * (self.data.codes != default).sum()
        return regions if is_short and is_whole and len(regions) <= self.limits.max_rules else []

    def _beats(self, card: Card, errors: int) -> bool:
        """Whether scorecards make fewer held-out errors. The card's own errors are a floor."""
        data, parts = self.data, list(label_noise.folds(self.data))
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
    def _model(card: Card) -> Model:
        regions = [
            Region(code, card.sample.literals[list(card.rules[rule])].tolist(), weight=weight)
            for (rule, code), weight in np.ndenumerate(card.weights[1:])
            if weight > 0
        ]
        return Model(regions, card.weights[0])
