"""What all pictures share: colours, markers, text that stays text, and the canvas."""

import textwrap
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from fca_sep.text import printable

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
_COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"]
_MARKERS = "os^DvP<X>ph"
INK, GREY = "#222222", "#B0B0B0"


def colour(side: int) -> str:
    """The colour of a class."""
    return _COLOURS[side % len(_COLOURS)]


def marker(side: int) -> str:
    """The marker of a class. With its colour it tells 77 classes apart."""
    return _MARKERS[side % len(_MARKERS)]


def wrapped(value: object, width: int, lines: int = 1) -> str:
    """A user's text, cut to fit, in which a dollar sign starts no formula."""
    parts = textwrap.wrap(printable(value)[: 4 * width * lines], width, break_on_hyphens=False)
    if len(parts) > lines:
        parts[lines - 1 :] = [" ".join(parts[lines - 1 :])[: width - 1] + "…"]
    return "\n".join(parts).replace("$", r"\$")


def canvas(ax: Axes | None, width: float, height: float) -> Axes:
    """The given axes, or those of a new figure of this many inches."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(width, height), layout="constrained")[1]


def legend(ax: Axes, entries: Mapping[str, Any]) -> None:
    """A legend below the picture. The space keeps labels that start with "_" visible."""
    labels = [f" {label}" for label in entries]
    options: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "frameon": False}
    ax.legend(
        entries.values(),
        labels,
        ncols=min(len(labels), 4),
        fontsize=9,
        handletextpad=0.2,
        columnspacing=1.2,
        borderaxespad=3.5 if ax.axison else 0.5,
        **options,
    )
