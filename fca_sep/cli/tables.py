"""``fca-sep separate`` and ``fca-sep predict``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import pandas as pd

import fca_sep
from fca_sep.cli import options
from fca_sep.cli.output import check_outputs, picture, say, show
from fca_sep.errors import InputError
from fca_sep.text import counted, plain, printable

if TYPE_CHECKING:
    from fca_sep.io.dataset import Dataset

_SHOWN = 10
_STEERING = (
    "method",
    "negations",
    "bins",
    "max_error",
    "min_count",
    "max_rules",
    "target",
    "n_jobs",
)
_output = click.option(
    "--output",
    type=options.TARGET,
    metavar="FILE",
    help="Write the rows with their label and rule.",
)


@click.command()
@click.argument("file")
@click.option("--label", metavar="COLUMN", help="The column of labels.")
@click.option("--labels", metavar="FILE", help="Or a file of labels.")
@click.option("--method", type=click.Choice(["auto", "lattice", "greedy", "rules"]), default="auto")
@click.option("--negations/--no-negations", default=True, help="May rules ask for absent items?")
@options.bins
@click.option(
    "--max-error", type=float, default=0.0, help="Share of a rule's rows that may be wrong."
)
@click.option("--min-count", type=int, default=1, help="Fewest rows that a rule must add.")
@click.option("--max-rules", type=int, help="Most rules in all.")
@click.option("--target", metavar="LABEL", help="Find rules for this class only.")
@click.option(
    "--test-size",
    type=click.FloatRange(0, 1, True, True),
    help="Share of rows to hold out and score.",
)
@click.option("--seed", type=options.SEED, default=0, help="Chooses the held-out rows.")
@options.jobs
@_output
@click.option("--save", type=options.TARGET, metavar="MODEL", help="Save the rules for predict.")
@options.picture
@options.show_all
@options.output_format
@options.reading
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
    """Find rules that separate the classes of a table or of baskets.

    \b
    Example: fca-sep separate datasets/mushroom.csv --label class
    """
    from fca_sep.io.options import note
    from fca_sep.io.writing import write_files
    from fca_sep.tables import holdout, report

    if (label is None) == (labels is None):
        raise InputError("name the labels with either --label COLUMN or --labels FILE")
    check_outputs([file, labels], plot, output, save)
    steering = {name: flags.pop(name) for name in _STEERING}
    dataset = options.load(file, flags, label=label)
    data, truth = dataset.data, _labels(dataset, labels, flags["encoding"])
    if steering["target"] is not None:
        spelled = {plain(value): value for value in truth.dropna().unique().tolist()}
        steering["target"] = spelled.get(steering["target"], steering["target"])
    if test_size is None:
        result, remarks = fca_sep.separate(data, truth, progress=True, **steering), []
    else:
        test = holdout.held_out(truth, test_size, seed)
        result = fca_sep.separate(
            holdout.some_rows(data, ~test), truth[~test], progress=True, **steering
        )
        remarks = [
            report.held_out(*holdout.score(result, holdout.some_rows(data, test), truth[test]))
        ]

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
    for remark in remarks:
        say(f"\n{remark}") if form == "table" else note(remark)
    if advice := report.advice(result._document, steering["max_error"]):
        note(advice)


@click.command()
@click.argument("model")
@click.argument("file")
@_output
@options.output_format
@options.reading
def predict(model: str, file: str, output: Path | None, form: str, **flags: Any) -> None:
    """Label new rows by the rules that separate --save wrote.

    \b
    Example: fca-sep predict zoo.json new-animals.csv
    """
    from fca_sep.io.options import Expected, note
    from fca_sep.io.source import Source
    from fca_sep.io.writing import write_files

    check_outputs([model, file], None, output)
    result = fca_sep.TableSeparation.from_json(Source.open(model).text)
    book = result._book
    expected = {
        column: Expected(
            "item" if book.on_baskets else scale.kind, book.values_of(column), scale.has_missing
        )
        for column, scale in book.scales.items()
    }
    dataset = options.load(file, flags, expected=expected)
    explained = result.explain(dataset.spelled_as(expected))
    write_files(_rows_file(output, dataset, explained) if output else {})
    if not output or form != "table":
        show(
            explained.reset_index(drop=True).assign(row=dataset.index)[["row", "label", "rule"]],
            form,
        )
    note(f"labelled {explained['label'].notna().sum():,} of {counted(len(explained), 'row')}")


def _labels(dataset: "Dataset", path: str | None, encoding: str | None) -> pd.Series:
    from fca_sep.io.labels import read_labels

    if dataset.labels is not None:
        return dataset.labels
    labels = read_labels(path, dataset.index.tolist(), "row", encoding)
    return pd.Series(labels, dataset.index, object, "label")


def _rows_file(path: Path, dataset: "Dataset", explained: pd.DataFrame) -> dict[Path, bytes]:
    from fca_sep.io.writing import table_bytes

    return {
        path: table_bytes(
            dataset.written_with(explained.rename(columns={"label": "assigned"})), path
        )
    }


def _show_conflicts(result: "fca_sep.TableSeparation", most: int | None) -> None:
    from fca_sep.tables.report import conflict_lines

    assert result._origin is not None
    lines, hidden = conflict_lines(result._origin[0], most)
    if lines:
        lines += [f"... and {counted(hidden, 'more group')}; --all shows the rest"] * bool(hidden)
        title = "\nConflicting rows (those on one line have the same items)"
        say("\n  ".join([title, *map(printable, lines)]))
