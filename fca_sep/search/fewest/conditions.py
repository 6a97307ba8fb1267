"""Of covers with equally few rules, one with few conditions.

`shortened` is a local search, one rule at a time. `fewest_conditions` is exact: a weighted set
cover over the rules of `Enumeration`, each of which costs its length.
"""

import numpy as np

from fca_sep.search.fewest.bounds import UNIT, DualBound
from fca_sep.search.fewest.enumeration import Enumeration
from fca_sep.search.fewest.set_cover import cheapest_cover
from fca_sep.search.fewest.space import Box, Space


def n_conditions(rules: list[Box]) -> int:
    """The length of all rules together."""
    return int(np.count_nonzero(rules))


def shortened(space: Space, cover: list[Box], share: float) -> list[Box]:
    """Replace each rule in turn by the shortest for the rows that it alone holds."""
    cover, until = list(cover), space.work.mark(share)
    holders = np.zeros(space.size, np.int64)
    for held in map(space.held, cover):
        holders += held
    while True:
        before, kept = n_conditions(cover), []
        for place, rule in enumerate(cover):
            holders -= space.held(rule)
            if not holders.all():
                effort = (space.work.left - until) // (2 * (len(cover) - place))
                rule = _shortest(space, rule, space.around(np.flatnonzero(holders == 0)), effort)
                kept.append(space.widened(rule, np.argsort(-holders, kind="stable")))
                holders += space.held(kept[-1])
        cover = kept
        if n_conditions(cover) == before or space.work.left <= until:
            return cover


def _shortest(space: Space, rule: Box, tightest: Box, effort: int) -> Box:
    """The shortest pure rule within `tightest` that is found with some effort; `rule` is one."""
    rule = min(map(space.irreducible, (rule, tightest)), key=np.count_nonzero)
    no_rows, until = np.zeros(0, np.int64), space.work.left - effort
    while length := int(np.count_nonzero(rule)):
        left = space.work.left - until
        found = space.search(tightest, no_rows, no_rows, 0, left, max_len=length - 1).rules
        if not found:
            break
        rule = space.irreducible(found[0])
    return rule


def fewest_conditions(dual: DualBound, cover: list[Box], share: float) -> list[Box]:
    """The cover of this size with fewest conditions, if the work allows; else a good one.

    Short rules are listed soonest, so the length that is looked at grows step by step.
    """
    until, lengths = dual.space.work.mark(share), np.count_nonzero(cover, axis=1)
    conceivable = int(lengths.sum()) - len(cover)  # the other rules have a condition each
    if dual.space.max_len is not None:
        conceivable = min(conceivable, dual.space.max_len)
    for max_len in [*range(lengths.min(), min(lengths.max() + 1, conceivable)), conceivable]:
        cover, is_complete = _fewest_conditions_within(dual, cover, max(max_len, 0), until)
        if not is_complete:
            break
    return cover


def _fewest_conditions_within(
    dual: DualBound, cover: list[Box], max_len: int, until: int
) -> tuple[list[Box], bool]:
    """The shortest cover by its own rules and those up to `max_len`, and whether that is proved."""
    size, enumeration = len(cover), Enumeration(dual, len(cover), until, max_len)
    enumeration.rules += cover
    rows = enumeration.first_rows()
    fee = n_conditions(cover)  # for each rule; it makes the bounds mind the number of rules
    budget = n_conditions(cover) + fee * size - 1
    while (sets := enumeration.extend(rows)) is not None:
        costs = fee + np.count_nonzero(enumeration.rules, axis=1)
        multipliers = dual.weights[enumeration.sample] / UNIT * budget / size
        choice = cheapest_cover(sets, costs, multipliers, size, budget, dual.space.work, until)
        if choice.sets is None:
            return cover, choice.is_complete
        rules, rows = enumeration.generalised(choice.sets)
        if not len(rows):
            return rules, choice.is_complete
    return cover, False
