"""A Hasse diagram as TikZ. Edges and labels refer to named nodes, so they follow a moved one."""

from typing import Any

import numpy as np

from fca_sep.lattice.lattice import Lattice
from fca_sep.plot.diagram.drawing import Drawing
from fca_sep.plot.diagram.geometry import FONT, LINE, RADIUS, arranged

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",  # babel makes it an active character in some languages
        "…": r"\dots{}",
        "\n": r"\\{}",  # the braces keep a following [ or * from the line break
    }
    | {character: character + "{}" for character in "-`'"}  # no dashes or quotes by ligature
)
_OPTIONS = rf"""[x=1pt, y=1pt,
  concept/.style={{circle, draw, fill=white, inner sep=0pt, minimum size={2 * RADIUS}pt}},
  caption/.style={{inner sep=0.5pt, fill=white, fill opacity=0.8, text opacity=1}},
  attribute/.style={{caption, font=\fontsize{{{FONT}}}{{{LINE}}}\selectfont}},
  object/.style={{caption, font=\fontsize{{{FONT}}}{{{LINE}}}\itshape}}]"""
_PREAMBLE = r"""\documentclass[tikz, border=4pt]{standalone}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\fi
\begin{document}"""
_MOST_POINTS = 16_000  # TeX has no length past 16,384 points


def tikz(lattice: Lattice[Any], labels: str, max_elements: int, is_document: bool) -> str:
    """The picture that `hasse` draws: alone, or as a document of its own."""
    drawing = Drawing.of(lattice, None, labels, max_elements)
    geometry = arranged(drawing.positions, drawing.edges, drawing.climb, drawing.labels)
    scale = min(1, _MOST_POINTS / np.ptp(geometry.bounds(), axis=0).max())
    lines = [r"\begin{tikzpicture}" + _OPTIONS]
    for node, (x, y) in enumerate(scale * geometry.places):
        lines.append(rf"  \node[concept] (c{node}) at ({x:.1f}, {y:.1f}) {{}};")
    lines += [rf"  \draw (c{low}) -- (c{high});" for low, high in drawing.edges]
    for (node, side, text), (x, y), alignment, is_remote in geometry.placed(drawing.labels):
        escaped = text.replace(r"\$", "$").translate(_ESCAPES)  # it was escaped for matplotlib
        style = f"{'attribute' if side > 0 else 'object'}, align={alignment}"
        way = rf"\draw[dotted] (c{node}) --" if is_remote else rf"\path (c{node})"
        lines.append(f"  {way} ++({x:.1f}, {y:.1f}) node[{style}] {{{escaped}}};")
    lines.append(r"\end{tikzpicture}")
    if is_document:
        lines = [_PREAMBLE, *lines, r"\end{document}"]
    return "\n".join([*lines, ""])
