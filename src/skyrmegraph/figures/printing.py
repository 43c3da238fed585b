"""Figures for a journal: PDF and SVG, as wide as one column or as both, and without a title."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.collections import Collection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Annotation, Text

from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.style import FOR_PRINT, PRINT_SCALE, Notice
from skyrmegraph.files import replacing, write_text

# With no date, one figure is always one file.
_UNDATED = {"pdf": "CreationDate", "svg": "Date"}
_IMAGE_DPI = 400


def for_print(draw: Callable[[], Figure]) -> Figure:
    """The figure as `draw` lays it out for print, at its final size. Its label is its caption."""
    token = FOR_PRINT.set(True)
    try:
        figure = draw()
    finally:
        FOR_PRINT.reset(token)
    _shrink(figure, PRINT_SCALE)
    return figure


def _shrink(figure: Figure, scale: float) -> None:
    """Scale the figure, and with it all that matplotlib measures in points."""
    for artist in set(figure.findobj()):
        if isinstance(artist, Text):
            artist.set_fontsize(scale * float(artist.get_fontsize()))
        if isinstance(artist, Annotation) and artist.anncoords == "offset points":
            artist.xyann = scale * artist.xyann[0], scale * artist.xyann[1]
        if isinstance(artist, Line2D):
            artist.set_markersize(scale * artist.get_markersize())
        if isinstance(artist, PathCollection):
            artist.set_sizes(scale**2 * artist.get_sizes())
        if isinstance(artist, Line2D | Patch):
            artist.set_linewidth(scale * artist.get_linewidth())
        if isinstance(artist, Collection):
            artist.set_linewidth(list(scale * np.ravel(artist.get_linewidth())))
    width, height = scale * figure.get_size_inches()
    figure.set_size_inches(width, height)


def print_figures(drawings: Drawings, folder: Path) -> list[Path]:
    """Write each figure that has something to show as PDF and SVG, and `captions.txt`.

    The files that were written are returned.
    """
    captions, written = [], []
    for name, draw in drawings.items():
        if isinstance(figure := for_print(draw), Notice):
            continue
        captions.append(f"{name}: {' '.join(str(figure.get_label()).split())}\n")
        for kind, date in _UNDATED.items():
            path = folder / f"{name}.{kind}"
            with replacing(path) as temporary:
                figure.savefig(temporary, format=kind, dpi=_IMAGE_DPI, metadata={date: None})
            written.append(path)
    write_text(folder / "captions.txt", "".join(captions))
    return [*written, folder / "captions.txt"]
