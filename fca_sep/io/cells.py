"""Columns of text to typed columns. Each is judged on its distinct values."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fca_sep.errors import InputError
from fca_sep.io import words
from fca_sep.io.dates import looks_like_date, plain_dates, read_dates
from fca_sep.io.formulas import unguarded
from fca_sep.io.grid import composed
from fca_sep.io.numerals import CODE, as_array, looks_like_number, plain_numbers, read_numerals
from fca_sep.io.options import Expected, Options, flag, note
from fca_sep.text import listing, plain

_SAMPLE = 200  # distinct values that show whether a column could be numbers or dates
_GAPS = words.MISSING | words.MISSING_OR_WORD


class _Readings(NamedTuple):
    """A column's distinct values under each choice of `option` that suits most of its cells."""

    option: str
    choices: dict[str, Any]
    codes: Any
    example: str


def typed_columns(
    columns: Mapping[str, Any], delimiter: str | None, options: Options
) -> dict[str, Any]:
    """Type all columns. What one column shows of decimals or dates settles it for the others."""
    typed: dict[str, Any] = {}
    shown: dict[str, set[str]] = defaultdict(set)
    for name, column in columns.items():
        typed[name] = result = _Column(name, column, options).typed()
        if isinstance(result, _Readings):
            shown[result.option].update(result.choices if len(result.choices) == 1 else ())
        elif getattr(result, "dtype", None) == np.float64 and (result[:1000] % 1 > 0).any():
            shown["decimal"].add(".")
    for name, result in typed.items():
        if isinstance(result, _Readings):
            is_unused = options.expected and name not in options.expected
            evidence = {next(iter(result.choices))} if is_unused else shown[result.option]
            choice = _settle(name, result, evidence, delimiter)
            typed[name] = pd.api.extensions.take(
                result.choices[choice], result.codes, allow_fill=True
            )
    return typed


def _settle(name: str, readings: _Readings, shown: set[str], delimiter: str | None) -> str:
    (first, values), *others = readings.choices.items()
    if not others or pd.Series(values).equals(pd.Series(others[0][1])):
        return first
    if len(shown) == 1:
        return next(iter(shown))
    example = readings.example
    if readings.option == "dates":
        if "." in example[:3]:
            return "day-first"
        raise InputError(
            f"column {name!r} has dates such as {example!r}, whose day and month cannot be told "
            f"apart; pass --dates day-first or {flag('dates', 'month-first')}"
        )
    if "," not in example and delimiter != ";":
        return "."
    if "," in example and delimiter in (",", ";"):
        mark, role = (".", "separates thousands") if delimiter == "," else (",", "is decimal")
        note(
            f"column {name!r}: the comma in {example!r} {role}; else pass {flag('decimal', 'MARK')}"
        )
        return mark
    raise InputError(
        f"column {name!r} has numbers such as {example!r}, whose mark may be decimal or separate "
        f"thousands; pass --decimal . or {flag('decimal', ',')}"
    )


class _Column:
    """One column on its way to a type."""

    def __init__(self, name: str, cells: Any, options: Options) -> None:
        self.name, self.cells, self.options = name, cells, options
        self.expected: Expected | None = options.expected.get(name)
        self.kind = "text" if name in options.text else self.expected and self.expected.kind
        self.is_label = name == options.label

    def typed(self) -> Any:
        """An array, or the readings between which the whole file must decide."""
        may_be_number, may_be_date = self.kind in (None, "number"), self.kind in (None, "date")
        quick = plain_numbers(self.cells) if may_be_number and self.options.decimal != "," else None
        if quick is None and may_be_date:
            quick = plain_dates(self.cells)
        if quick is not None:
            return quick
        distinct, self.codes = _distinct(self.cells)
        sample = [text for text in distinct[:_SAMPLE].to_pylist() if text not in _GAPS]
        lower = {text.lower() for text in sample}
        if len(distinct) <= _SAMPLE and (errors := words.SHEET_ERRORS & {*distinct.to_pylist()}):
            note(f"column {self.name!r}: read {listing(sorted(errors))} as missing")
        is_free = self.kind is None and not self.is_label and len(distinct) <= _SAMPLE
        if self.kind == "yes/no" or (is_free and (words.is_yes_no(lower) or _are_marks(lower))):
            return self._yes_no(distinct.to_pylist(), lower)
        readings = None
        if self.kind == "number" or (may_be_number and _most(map(looks_like_number, sample))):
            readings = self._numbers(distinct.to_pylist())
        elif self.kind == "date" or (may_be_date and _most(map(looks_like_date, sample))):
            texts = distinct.to_pylist()
            readings = self._best("dates", "date", texts, read_dates(texts))
        return self._text(distinct, sample) if readings is None else readings

    def _yes_no(self, texts: list[str], lower: set[str]) -> Any:
        if unknown := [t for t in texts if t not in _GAPS and t.lower() not in words.CROSSES]:
            raise InputError(f"column {self.name!r} should be yes/no, but holds {listing(unknown)}")
        all_blank = not lower and not (self.expected and self.expected.has_missing)
        blanks = ("", ".", "-") if _are_marks(lower) or all_blank else ()
        flags = [
            False if t in blanks else None if t in _GAPS else t.lower() in words.YES for t in texts
        ]
        return (pd.array(flags, "boolean") if None in flags else np.array(flags, bool))[self.codes]

    def _numbers(self, texts: list[str]) -> _Readings | None:
        if self.kind is None and any(map(CODE.fullmatch, texts)):
            return None
        readings, unit = read_numerals(texts)
        if unit and self.is_label:
            return None
        best = self._best("decimal", "number", texts, {m: as_array(r) for m, r in readings.items()})
        if best and unit:
            note(f"column {self.name!r}: read as numbers, without the unit {unit!r}")
        return best

    def _best(
        self, option: str, noun: str, texts: list[str], choices: dict[str, Any]
    ) -> _Readings | None:
        """The choices that fit most cells, unless too many cells fit none."""
        if given := getattr(self.options, option):
            choices = {given: choices[given]}
        counts = np.bincount(self.codes, minlength=len(texts)) * [t not in _GAPS for t in texts]
        misfits = {choice: int(counts[pd.isna(values)].sum()) for choice, values in choices.items()}
        fewest = min(misfits.values())
        choices = {
            choice: values for choice, values in choices.items() if misfits[choice] == fewest
        }
        first, last = (pd.Series([*choices.values()][i]) for i in (0, -1))
        if fewest:
            strays = [texts[i] for i in np.flatnonzero(first.isna() & (counts > 0))]
            problem = f"column {self.name!r} holds {noun}s and also {listing(strays)}"
            if self.kind is not None and 2 * fewest > counts.sum():
                raise InputError(f"column {self.name!r} should hold {noun}s, not {listing(strays)}")
            is_rare = fewest <= max(counts.sum() / 10, 1) < first.count()
            # A word that recurs among a few numbers is a category, as in 1, 2, 3, "more".
            is_slip = (
                is_rare and (fewest == len(strays) or first.count() > 10) and not self.is_label
            )
            if self.kind is None and not is_slip:
                note(f"{problem}, so all of it is read as text")
                return None
            note(f"{problem}, read as missing; to keep all as text pass {flag('text', 'COLUMN')}")
        differing = np.flatnonzero((first != last).fillna(False) & first.notna())
        return _Readings(option, choices, self.codes, texts[differing[0]] if len(differing) else "")

    def _text(self, distinct: Any, sample: list[str]) -> Any:
        known = {plain(value): value for value in self.expected.values} if self.expected else {}
        gaps = words.MISSING | (set() if words.na_is_a_code(sample) else {"NA"})
        gaps = frozenset([""]) if self.kind == "text" else gaps.difference(known)
        distinct = pc.if_else(pc.is_in(distinct, pa.array(gaps, distinct.type)), None, distinct)
        if len(distinct) <= 10_000:
            note_lookalikes(f"column {self.name!r}", distinct.drop_null().to_pylist())
        if not all(isinstance(value, str) for value in known.values()):
            values = (known.get(text, text) for text in distinct.to_pylist())
            return np.fromiter(values, object)[self.codes]
        return distinct.take(self.codes).to_pandas().array


def _distinct(cells: Any) -> tuple[Any, Any]:
    """The distinct cells, tidied, and each cell's position among them."""
    encoded = pc.dictionary_encode(cells)
    encoded = encoded.combine_chunks() if isinstance(encoded, pa.ChunkedArray) else encoded
    texts = pc.utf8_trim_whitespace(encoded.dictionary)
    is_odd = pc.or_(pc.invert(pc.string_is_ascii(texts)), pc.starts_with(texts, "'"))
    tidied = [unguarded(composed(text)) for text in texts.filter(is_odd).to_pylist()]
    texts = pc.replace_with_mask(texts, is_odd, pa.array(tidied, texts.type)) if tidied else texts
    return texts, encoded.indices.to_numpy()


def _are_marks(lower: set[str]) -> bool:
    return bool(lower) and lower <= words.MARKS


def _most(flags: Iterable[bool]) -> bool:
    listed = list(flags)
    return 2 * sum(listed) > len(listed)


def note_lookalikes(where: str, texts: Sequence[str]) -> None:
    """Point out values that are probably one, typed in two ways."""
    groups: dict[str, set[str]] = defaultdict(set)
    for text in texts:
        groups[unicodedata.normalize("NFKC", text).casefold().strip(".\0 ")].add(text)
    if alike := [text for group in groups.values() if len(group) > 1 for text in sorted(group)]:
        note(
            f"in {where}, these differ only in letter case or form and are kept apart: "
            + listing(alike, 8)
        )
