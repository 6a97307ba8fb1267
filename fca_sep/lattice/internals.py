"""What the pictures and the commands may ask of a lattice or a separation, beyond the public."""

from collections.abc import Hashable, Sequence

from fca_sep.lattice.lattice import Lattice
from fca_sep.lattice.separation import LatticeSeparation
from fca_sep.lattice.walks import Element


def count_up_to(lattice: Lattice[Element], limit: float) -> int:
    """The number of elements, or any number above `limit` once that is passed."""
    return lattice._count(limit)


def require_at_most(lattice: Lattice[Element], max_elements: int | None) -> None:
    """Raise `LimitError` for a larger lattice."""
    lattice._require_at_most(max_elements)


def label_of(lattice: Lattice[Element], x: Element) -> str:
    """An element as text."""
    return lattice._label(x)


def reduced_label_of(
    lattice: Lattice[Element], x: Element
) -> tuple[Sequence[object], Sequence[object]]:
    """The names above and below an element in a diagram that names each thing once."""
    return lattice._reduced_label(x)


def size_of(lattice: Lattice[Element], x: Element) -> int | None:
    """The number by which a diagram of counts labels an element, if the kind has one."""
    return lattice._size(x)


def paths_of(separation: LatticeSeparation) -> tuple[list[Hashable], ...]:
    """The climb up to the ideal's top, and the climb down to the filter's bottom."""
    return separation._paths


def ideal_side_of(separation: LatticeSeparation) -> int | None:
    """Which class lies in the ideal: 0 or 1, and None after a "No"."""
    return separation._ideal_side
