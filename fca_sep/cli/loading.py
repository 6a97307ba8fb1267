"""From a command's flags to its data."""

from collections.abc import Hashable, Iterable
from typing import Any

from fca_sep.io.dataset import DESCRIPTIONS, Dataset
from fca_sep.io.options import Options, note
from fca_sep.io.reading import read_dataset
from fca_sep.text import counted, plain


def reading_options(flags: dict[str, Any], **more: Any) -> Options:
    """The reading flags as the readers take them."""
    flags = dict(flags)
    if flags.pop("no_names", False):
        flags["names"] = False
    if flags["delimiter"] in ("tab", r"\t"):
        flags["delimiter"] = "\t"
    return Options(**flags, **more)


def load(file: str, flags: dict[str, Any], **more: Any) -> Dataset:
    """Read a command's file, say how it was understood, and number unnamed rows from 1."""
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
