"""A separation as a person reads it: in a terminal, or in a notebook."""

import html
import textwrap
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from fca_sep.tables.labelled import LabelledTable
from fca_sep.tables.saved import Document
from fca_sep.text import aligned, counted, listing, plain, printable

_LONGEST_RULE = 400  # characters; a filter over thousands of items is cut


class _Section(NamedTuple):
    title: str
    rows: list[list[str]]  # the first is the header
    rest: str


def as_text(document: Document, most: int | None, hint: str) -> str:
    """The verdict, then at most `most` rules of each class; `hint` says how to see the rest."""
    blocks = ["\n".join(textwrap.fill(sentence, 96) for sentence in _verdict(document))]
    for title, rows, rest in _sections(document, most, hint):
        lines = aligned(rows, right=range(len(rows[0]) - 1)) + [rest] * bool(rest)
        blocks.append("\n  ".join([title, *lines]))
    return "\n\n".join(blocks)


def as_html(document: Document, most: int | None, hint: str) -> str:
    """The same in HTML. The classes of the outer element keep MathJax away from dollar signs."""
    parts = [f"<p>{html.escape(' '.join(_verdict(document)))}</p>"]
    for title, rows, rest in _sections(document, most, hint):
        parts.append(
            f"<table><caption style='text-align:left'><b>{html.escape(title)}</b></caption>"
        )
        for tag, (*figures, rule) in zip(["th"] + ["td"] * (len(rows) - 1), rows, strict=True):
            cells = "".join(f"<{tag}>{html.escape(figure)}</{tag}>" for figure in figures)
            parts.append(
                f"<tr>{cells}<{tag} style='text-align:left'>{html.escape(rule)}</{tag}></tr>"
            )
        parts.append("</table>" + f"<p>{html.escape(rest)}</p>" * bool(rest))
    return f"<div class='tex2jax_ignore mathjax_ignore'>{''.join(parts)}</div>"


def held_out(rows: int, assigned: int, right: int) -> str:
    """The score on rows that the rules have not seen."""
    return (
        f"On {counted(rows, 'held-out row')}: coverage {assigned / rows:.1%}, accuracy "
        f"{right / max(assigned, 1):.1%} on the covered ones and {right / rows:.1%} on all."
    )


def advice(document: Document, max_error: float) -> str | None:
    """What to try if an exact separation has mostly learnt noise, or is blocked by it."""
    n_rules, summary = len(document.book.rules), document.summary
    if max_error or document.method != "rules":
        return None
    if n_rules > max(25, 3 * len(summary.sizes)):
        cause = f"an exact separation takes {n_rules:,} rules, and small ones may only fit noise"
    elif summary.conflicts > sum(summary.sizes) / 20:
        cause = "exact rules leave the conflicting rows out"
    else:
        return None
    return f"{cause}; try max_error 0.1, min_count, max_rules or --target, and --test-size 0.25"


def conflict_lines(data: LabelledTable, most: int | None) -> tuple[list[str], int]:
    """A line for each group of equal rows with different labels, and how many are left out."""
    rows = np.flatnonzero(data.conflicts)
    groups = pd.Series(rows).groupby(data.groups[rows], sort=False)
    lines = []
    for _, members in islice(groups, most):
        by_class = members.groupby(data.codes[members])
        names = {data.classes[code]: data.table.index[part].tolist() for code, part in by_class}
        shown = len(members) if most is None else 3
        lines.append("; ".join(f"{plain(c)}: {listing(n, shown)}" for c, n in names.items()))
    return lines, groups.ngroups - len(lines)


def _verdict(document: Document) -> Iterator[str]:
    summary, rules = document.summary, document.book.rules
    if document.witness:
        what = (
            "closed itemset for each class" if document.method == "greedy" else "ideal/filter pair"
        )
        yield f"No single {what} separates the classes: {printable(document.witness)}."
        if document.method != "rules":
            return
    labelled = counted(sum(summary.sizes), "labelled row")
    if document.method == "lattice":
        yield f"A single ideal/filter pair separates all {labelled}."
    elif document.method == "greedy":
        yield f"One closed itemset for each class separates all {labelled}."
    elif document.book.baseline is not None:
        yield f"{counted(len(rules), 'weighted rule')}, found on {labelled}."
    elif summary.covered == summary.sizes and document.separated:
        yield f"{counted(len(rules), 'rule')} separate all {labelled}."
    else:
        wrong = f"; {summary.misplaced:,} fall under a rule of another class" * bool(
            summary.misplaced
        )
        verb = "covers" if len(rules) == 1 else "cover"
        yield f"{counted(len(rules), 'rule')} {verb} {sum(summary.covered):,} of {labelled}{wrong}."
    if summary.unlabelled:
        yield f"Assigned: {summary.assigned:,} of {counted(summary.unlabelled, 'unlabelled row')}."
    if summary.conflicts:
        yield f"{summary.conflicts:,} rows conflict: a row of another class has the same items."


def _sections(document: Document, most: int | None, hint: str) -> Iterator[_Section]:
    book, summary = document.book, document.summary
    figures = {"support": "{:,}"}
    if summary.misplaced:
        figures["errors"] = "{:,}"
    if book.baseline is not None:
        figures["weight"] = "{:.2f}"
    if document.method == "lattice":
        figures["kind"] = "{}"
    for label, size, covered in zip(book.classes, summary.sizes, summary.covered, strict=True):
        if not (rules := [rule for rule in book.rules if rule.label == label]):
            continue
        rows = [[*figures, "rule"]]
        for rule in rules[:most]:
            text = printable(rule.rule)
            if most is not None and len(text) > _LONGEST_RULE:
                text = f"{text[:_LONGEST_RULE]} ... ({hint})"
            cells = (printable(form.format(getattr(rule, key))) for key, form in figures.items())
            rows.append([*cells, text])
        hidden = len(rules) - len(rows) + 1
        part = f"{covered:,} of " * (covered < size)
        title = f"{printable(label)} ({part}{counted(size, 'row')}, {counted(len(rules), 'rule')})"
        yield _Section(title, rows, f"... and {hidden:,} more; {hint}" * bool(hidden))
