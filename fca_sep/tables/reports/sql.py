"""A rule book as one SQL expression."""

import datetime
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

import pandas as pd

from fca_sep.context.cells import as_printed, narrowed
from fca_sep.context.scale import Condition, Member, Scale
from fca_sep.errors import InputError
from fca_sep.tables.rulebook import Rule, RuleBook

_CHAIN = 200  # longer chains of + or AND go in brackets, since databases limit their depth
_WORDS = {True: "('1', '1.0', 'true', 'yes')", False: "('0', '0.0', 'false', 'no')"}


def expression(book: RuleBook) -> str:
    """The vote of `RuleBook.vote`, added up in the same order and with the same ties."""
    points, names = book.points(), [f"c{code}" for code in range(len(book.classes))]
    number = int if points.factor > 1 else float
    terms: dict[Any, list[str]] = {label: [] for label in book.classes}
    for rule, weight in zip(book.rules, map(number, points.rules), strict=True):
        terms[rule.label].append(f"CASE WHEN {_test(rule, book)} THEN {weight!r} ELSE 0 END")
    sums = [
        _chain("\n    + ", [*own, repr(number(start))] if start or not own else own)
        for own, start in zip(terms.values(), points.starts, strict=True)
    ]
    cases = [f"WHEN {_chain(' + ', names)} = 0 THEN NULL"] * (book.baseline is None)
    for code, label in enumerate(book.classes[:-1]):
        leads = _chain(" AND ", [f"{names[code]} >= {other}" for other in names[code + 1 :]])
        cases.append(f"WHEN {leads} THEN {_literal(label)}")
    cases.append(f"ELSE {_literal(book.classes[-1])}")
    votes, choice = ",\n    ".join(sums), "\n    ".join(cases)
    return (
        f"(WITH votes ({', '.join(names)}) AS (VALUES (\n    {votes}\n  ))\n"
        f"  SELECT CASE\n    {choice}\n  END FROM votes)"
    )


def _chain(joint: str, parts: Sequence[str]) -> str:
    if len(parts) > _CHAIN:
        groups = (parts[start : start + _CHAIN] for start in range(0, len(parts), _CHAIN))
        return _chain(joint, [f"({joint.join(group)})" for group in groups])
    return joint.join(parts)


def _test(rule: Rule, book: RuleBook) -> str:
    groups = groupby(rule.conditions, lambda condition: condition.column)
    tests = [test for name, group in groups for test in _tests(book.scales[name], [*group])]
    return _chain(" AND ", tests) or "1 = 1"


def _tests(scale: Scale, group: list[Condition]) -> Iterator[str]:
    """NULL fails every comparison, as a missing cell does; only ``!=`` has to let it pass."""
    if isinstance(scale.column, Member):
        items, item = _name(scale.column.column), _literal(scale.column.item)
        has = f"EXISTS (SELECT 1 FROM UNNEST({items}) AS listed (item) WHERE listed.item = {item})"
        yield from (has if value == (op == "==") else f"NOT {has}" for _, op, value in group)
        return
    name, excluded = _name(scale.column), []
    for _, op, value in group:
        if value is None:
            yield f"{name} IS NULL" if op == "==" else f"{name} IS NOT NULL"
        elif scale.kind == "yes/no":  # databases and files spell truth in many ways
            test = f"LOWER(CAST({name} AS VARCHAR(9))) IN {_WORDS[bool(value)]}"
            yield test if op == "==" else f"({name} IS NULL OR NOT {test})"
        elif op == "!=":
            excluded.append(_literal(value))
        elif op != "==" and scale.kind == "ordered":
            cut = scale.levels.index(value) + 1
            levels = scale.levels[:cut] if op == "<=" else scale.levels[cut:]
            yield f"{name} IN ({', '.join(map(_literal, levels))})" if levels else "1 = 0"
        else:
            if scale.float_bits < 64:  # stored in 64 bits, a float32's 0.1 is a little more
                value = max(value, narrowed(value, scale.float_bits))
            yield f"{name} {op.replace('==', '=')} {_literal(value)}"
    if excluded:
        test = f"NOT IN ({', '.join(excluded)})" if len(excluded) > 1 else f"<> {excluded[0]}"
        yield f"({name} IS NULL OR {name} {test})"


def _name(column: object) -> str:
    return _quoted(str(column), '"')


def _quoted(text: str, mark: str) -> str:
    if "\0" in text:
        raise InputError(f"SQL has no way to write the NUL character in {text!r}")
    return mark + text.replace(mark, 2 * mark) + mark


def _literal(value: Any) -> str:
    """Dates are ISO text, which databases convert to the column's type and SQLite compares."""
    value = as_printed(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float | Decimal):
        return str(value) if math.isfinite(value) else "-" * (value < 0) + "9e999"
    if isinstance(value, datetime.timedelta):
        return f"INTERVAL '{pd.Timedelta(value).total_seconds():f}' SECOND"
    if isinstance(value, bytes):
        return f"X'{value.hex()}'"
    if isinstance(value, datetime.time):
        value = value.isoformat("microseconds")
    return _quoted(str(value), "'")
