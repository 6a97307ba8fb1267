"""Flags that several commands share."""

from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fca_sep.text import counted, plain

if TYPE_CHECKING:
    from fca_sep.io.dataset import Dataset
    from fca_sep.io.options import Options

Decorator = Callable[[Any], Any]
TARGET = click.Path(path_type=Path, readable=False)
SEED = click.IntRange(0)


def _together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _choice(name: str, choices: str, text: str) -> Decorator:
    return click.option(name, type=click.Choice(choices.split()), help=text)


output_format = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    help="How to print.",
)
show_all = click.option("--all", "show_all", is_flag=True, help="Do not cut long lists.")
picture = click.option("--plot", type=TARGET, metavar="FILE", help="Draw to PNG, SVG or PDF.")
bins = click.option(
    "--bins", type=click.IntRange(1), default=32, help="Most cut points of a number (32)."
)
jobs = click.option("--jobs", "n_jobs", type=int, help="Threads to use; -1 for all.")
frequency = _together(
    click.option("--min-support", type=float, help="Least fraction of rows."),
    click.option("--min-count", type=int, help="Least number of rows."),
)
text_reading = _together(
    click.option("--encoding", metavar="NAME", help="Such as cp1250. [reading]"),
    click.option("--delimiter", metavar="CHAR", help="Such as ';' or tab. [reading]"),
    _choice("--decimal", ". ,", "The decimal mark. [reading]"),
    click.option("--header", type=int, metavar="LINE", help="Its line; 0 for none. [reading]"),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook. [reading]"),
)
reading = _together(
    _choice(
        "--layout", "table baskets fimi items long context", "How rows are laid out. [reading]"
    ),
    click.option("--drop", multiple=True, metavar="COLUMN", help="Leave it out. [reading]"),
    click.option("--names", metavar="COLUMN", help="It names the rows. [reading]"),
    click.option("--no-names", is_flag=True, help="No column names the rows. [reading]"),
    click.option("--text", multiple=True, metavar="COLUMN", help="Keep it as text. [reading]"),
    click.option("--items", metavar="COLUMN", help="It holds the items. [reading]"),
    click.option("--transaction", metavar="COLUMN", help="It groups a long table. [reading]"),
    _choice("--dates", "day-first month-first", "How to read 01/02/2024. [reading]"),
    text_reading,
)


def reading_options(flags: dict[str, Any], **more: Any) -> "Options":
    """The reading flags as the readers take them."""
    from fca_sep.io.options import Options

    flags = dict(flags)
    if flags.pop("no_names", False):
        flags["names"] = False
    if flags["delimiter"] in ("tab", r"\t"):
        flags["delimiter"] = "\t"
    return Options(**flags, **more)


def load(file: str, flags: dict[str, Any], **more: Any) -> "Dataset":
    """Read a command's file, say how it was understood, and number unnamed rows from 1."""
    from fca_sep.io.dataset import DESCRIPTIONS
    from fca_sep.io.options import note
    from fca_sep.io.reading import read_dataset

    dataset = read_dataset(file, reading_options(flags, **more)).numbered()
    way_out = "; else pass --layout" if dataset.layout != "table" and not flags["layout"] else ""
    note(f"read {counted(len(dataset.index), 'row')} as {DESCRIPTIONS[dataset.layout]}{way_out}")
    return dataset


def named(text: str, labels: Iterable[Hashable]) -> list[Hashable]:
    """The labels in a list between commas. A label with commas of its own is taken whole."""
    spelled = {plain(label): label for label in labels}
    parts = (
        [text] if text in spelled else [part.strip() for part in text.split(",") if part.strip()]
    )
    return [spelled.get(part, part) for part in parts]
