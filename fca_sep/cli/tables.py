"""``fca-sep separate`` and ``fca-sep predict``."""

from pathlib import Path
from typing import Any

import pandas as pd

import fca_sep
from fca_sep.cli.loading import load
from fca_sep.cli.output import check_outputs, picture, say, show
from fca_sep.errors import InputError
from fca_sep.io.dataset import Dataset
from fca_sep.io.labels import read_labels
from fca_sep.io.options import Expected, note
from fca_sep.io.source import Source
from fca_sep.io.writing import table_bytes, write_files
from fca_sep.tables import report
from fca_sep.tables.holdout import separate_and_score
from fca_sep.text import counted, plain, printable

_SHOWN = 10
_LIMITS = ("max_error", "min_count", "max_rules", "target")


def separate(
    file: str,
    label: str | None,
    labels: str | None,
    test_size: float | None,
    seed: int,
    output: Path | None,
    save: Path | None,
    plot: Path | None,
    show_all: bool,
    form: str,
    **flags: Any,
) -> None:
    """Find rules that separate the classes of a table or of baskets."""
    if (label is None) == (labels is None):
        raise InputError("name the labels with either --label COLUMN or --labels FILE")
    check_outputs([file, labels], plot, output, save)
    steering = {
        name: flags.pop(name) for name in ("method", "negations", "bins", "n_jobs", *_LIMITS)
    }
    dataset = load(file, flags, label=label)
    data, truth = dataset.data, _labels(dataset, labels, flags["encoding"])
    if steering["target"] is not None:
        spelled = {plain(value): value for value in truth.dropna().unique().tolist()}
        steering["target"] = spelled.get(steering["target"], steering["target"])
    score = None
    if test_size is None:
        result = fca_sep.separate(data, truth, progress=True, **steering)
    else:
        result, score = separate_and_score(data, truth, test_size, seed, progress=True, **steering)

    files = picture(plot, lambda draw: draw.rules(result))
    if save:
        files[save] = (result.to_json() + "\n").encode()
    write_files(files | (_rows_file(output, dataset, result.explain(data)) if output else {}))
    if form == "table":
        say(report.as_text(result._document, None if show_all else _SHOWN, "--all shows the rest"))
        _show_conflicts(result, None if show_all else _SHOWN)
    elif form == "json":
        say(result.to_json())
    else:
        show(result.rules[["label", "kind", "rule", "support", "errors"]], form)
    if score is not None and form == "table":
        say("\n" + report.held_out(*score))
    elif score is not None:
        note(report.held_out(*score))
    if advice := report.advice(result._document, steering["max_error"]):
        note(advice)


def predict(model: str, file: str, output: Path | None, form: str, **flags: Any) -> None:
    """Label new rows by the rules that separate --save wrote."""
    check_outputs([model, file], None, output)
    result = fca_sep.TableSeparation.from_json(Source.open(model).text)
    book = result._book
    expected = {
        column: Expected(
            "item" if book.on_baskets else scale.kind, book.values_of(column), scale.has_missing
        )
        for column, scale in book.scales.items()
    }
    dataset = load(file, flags, expected=expected)
    explained = result.explain(dataset.spelled_as(expected))
    write_files(_rows_file(output, dataset, explained) if output else {})
    if not output or form != "table":
        show(
            explained.reset_index(drop=True).assign(row=dataset.index)[["row", "label", "rule"]],
            form,
        )
    note(f"labelled {explained['label'].notna().sum():,} of {counted(len(explained), 'row')}")


def _labels(dataset: Dataset, path: str | None, encoding: str | None) -> pd.Series:

    if dataset.labels is not None:
        return dataset.labels
    labels = read_labels(path, dataset.index.tolist(), "row", encoding)
    return pd.Series(labels, dataset.index, object, "label")


def _rows_file(path: Path, dataset: Dataset, explained: pd.DataFrame) -> dict[Path, bytes]:

    return {
        path: table_bytes(
            dataset.written_with(explained.rename(columns={"label": "assigned"})), path
        )
    }


def _show_conflicts(result: fca_sep.TableSeparation, most: int | None) -> None:

    assert result._origin is not None
    lines, hidden = report.conflict_lines(result._origin[0], most)
    if lines:
        lines += [f"... and {counted(hidden, 'more group')}; --all shows the rest"] * bool(hidden)
        title = "\nConflicting rows (those on one line have the same items)"
        say("\n  ".join([title, *map(printable, lines)]))
