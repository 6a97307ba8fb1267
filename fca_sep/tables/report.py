"""A separation as a person reads it: in a terminal, or in a notebook."""

import html
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from fca_sep.tables.saved import Document
from fca_sep.text import aligned, counted, printable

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
