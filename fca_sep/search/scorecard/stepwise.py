"""Find a scorecard by stepwise selection of rules: forward steps, each with backward elimination.

The model is a rule ensemble (Friedman and Popescu, Predictive learning via rule ensembles, 2008),
but rules are generated as they are needed, and all weights are refitted after each. Every step
lowers `Card.cost`, so the search stops by itself and needs no held-out rows. A local search then
refines the conditions of each rule.
"""

import numpy as np

from fca_sep.bits import Floats
from fca_sep.progress import Advance
from fca_sep.search.scorecard.candidates import Limits, Pool
from fca_sep.search.scorecard.card import Card, fingerprint
from fca_sep.search.scorecard.sample import Conjunction, Sample
from fca_sep.search.scorecard.weights import from_zero, probabilities

_OVERSHOOT = 1.3  # a card grows to this many times its budget, and is then cut back
_POOL_DECAY = 0.25  # a pool is filled anew once its best candidate has fallen to this share
_MARGIN = 1.0  # nats that another condition must save to replace one
_FURTHER_VOTES = 2  # that a rule may take in order to be said more plainly
_MOST_CONDITIONS = 400  # where no budget is given, this ends the search on a large table


def find_scorecard(sample: Sample, limits: Limits, advance: Advance) -> Card:
    """The best card found. Labels that look like noise get no rules."""
    card = Card.empty(sample)
    if len(sample.literals) and Pool(card, limits, set()).has_signal():
        budget = min(limits.max_conditions, _MOST_CONDITIONS)
        limits = limits._replace(max_len=min(limits.max_len, budget))
        generous = limits._replace(max_rules=_OVERSHOOT * limits.max_rules)
        card = _grown(card, generous, _OVERSHOOT * budget, advance)
        card = _pruned(_refined(card, limits))
        if card.size > budget:
            card = _grown(_cut_back(card, budget), limits, budget, advance)
            card = _cut_back(_pruned(_refined(card, limits)), budget)
    return _within(_complemented(card), limits)


def _grown(card: Card, limits: Limits, budget: float, advance: Advance) -> Card:
    """Forward selection, until no rule of a fresh pool lowers the cost or the budget is spent."""
    barred: set[Conjunction] = set()
    while card.size < budget and len(card.rules) < limits.max_rules:
        longest = min(limits.max_len, budget - card.size)
        pool, before, first = Pool(card, limits._replace(max_len=longest), barred), card, 0.0
        while len(card.rules) < limits.max_rules:
            candidates = pool.candidates(card, budget - card.size)
            candidate = next((c for c in candidates if c.rule not in barred), None)
            if candidate is None or candidate.score < _POOL_DECAY * first:
                break
            barred.add(candidate.rule)
            larger = _pruned(card.adding(candidate.rule, candidate.classes))
            if larger.cost < card.cost:
                card, first = larger, first or candidate.score
            advance(1)
        if card is before:
            break
    return card


def _pruned(card: Card) -> Card:
    """Backward elimination: drop the rules that save less than their penalty."""
    while card.rules:
        surplus = card.fit.wald_of_rules() - card.penalties
        if surplus.min() > 0 or (smaller := card.without(int(surplus.argmin()))).cost > card.cost:
            break
        card = smaller
    return card


def _cut_back(card: Card, budget: float) -> Card:
    """Drop the rules that save least for their size, until the card fits."""
    while card.size > budget:
        lengths = np.minimum([*map(len, card.rules)], card.size - budget)
        card = card.without(int((card.fit.wald_of_rules() / lengths).argmin()))
    return card


def _complemented(card: Card) -> Card:
    """Replace a single condition by its complement, if that has no negation or fewer rows.

    The intercepts take up the difference, so no probability changes.
    """
    sample, rules, weights = card.sample, list(card.rules), card.weights.copy()
    for number, ((literal, *more), holds) in enumerate(zip(card.rules, card.holds, strict=True)):
        other = None if more else sample.opposite(literal)
        if other is None or (sample.holds((other,)) == holds).any():
            continue
        is_larger = 2 * sample.weights @ holds > sample.weights.sum()
        own, flipped = weights[number + 1], weights[number + 1].max() - weights[number + 1]
        is_as_short = np.count_nonzero(flipped) <= np.count_nonzero(own) + _FURTHER_VOTES
        negated = sample.is_negated[[literal, other]].tolist()
        is_plainer = negated == [True, False] or (negated[0] == negated[1] and is_larger)
        if is_plainer and is_as_short:
            weights[0] += own - own.max()
            rules[number], weights[number + 1] = (other,), flipped
    return card if rules == card.rules else card.with_rules(rules, weights)


def _within(card: Card, limits: Limits) -> Card:
    """Drop the votes with too few rows of their class, and the weakest if there are too many."""
    while True:
        hits = card.fit.patterns.holds[1:] @ card.fit.patterns.counts.T
        votes = card.votes & (hits >= max(limits.min_count, 1e-9))
        if (surplus := votes.sum() - limits.max_rules) > 0:
            savings = from_zero(card.fit.wald_of_votes() * np.sign(card.fit.weights))[1:]
            weakest = np.argsort(np.where(votes, savings, np.inf), axis=None, kind="stable")
            votes.flat[weakest[: int(surplus + 3) // 4]] = False
        if (votes == card.votes).all() and votes.any(axis=1).all():
            return card
        card = card.with_votes(votes)


def _refined(card: Card, limits: Limits) -> Card:
    """With the weights fixed, drop, swap or add a condition of each rule, if the cost falls."""
    sample, rules, taken = card.sample, list(card.rules), set(card.fingerprints)
    votes = card.weights[0][:, None] + card.weights[1:].T @ card.holds
    for number, (weights, holds) in enumerate(zip(card.weights[1:], card.holds, strict=True)):
        votes -= weights[:, None] * holds
        taken.discard(fingerprint(holds))
        rise = np.log(np.exp(weights) @ probabilities(votes)) - weights[sample.codes]
        values = np.array([rise, np.ones(len(rise))]).T * sample.weights[:, None]
        for literal in (*card.rules[number], None):
            rule = rules[number]
            rest = tuple(other for other in rule if other != literal)
            has_room = len(rule) < limits.max_len and sum(map(len, rules)) < limits.max_conditions
            if literal is not None or has_room:
                options = _variants(sample, rest, literal, values, limits)
                rules[number] = next(
                    option
                    for option in options
                    if option == rule or fingerprint(sample.holds(option)) not in taken
                )
        holds = sample.holds(rules[number])
        taken.add(fingerprint(holds))
        votes += weights[:, None] * holds
    return card if rules == card.rules else card.with_rules(rules)


def _variants(
    sample: Sample, rest: Conjunction, literal: int | None, values: Floats, limits: Limits
) -> list[Conjunction]:
    """The rule `rest` alone, with `literal`, and with the best other literal; cheapest first.

    `values` has for each row the rise in loss if the rule holds there, and the row's weight.
    """
    sums, total = sample.sums(rest, values)
    costs = sums[:, 0] + sample.penalties
    margins = np.where(sums[:, 1] >= limits.least_rows(sample), _MARGIN, np.inf)
    best = int((costs + margins).argmin())
    options = [(total[0] if rest else np.inf, rest), (costs[best] + margins[best], (*rest, best))]
    options += [] if literal is None else [(costs[literal], (*rest, literal))]
    return [tuple(sorted(set(rule))) for _, rule in sorted(options)]
