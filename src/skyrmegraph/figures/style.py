"""The look that all figures share."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from numpy.typing import NDArray

from skyrmegraph.files import PathLike, replacing

INK, GREY, BLUE, RED, PALE = "#22272e", "#8b949e", "#1f6fb4", "#c8372d", "#dbe9f6"
DPI = 130

FOR_PRINT = ContextVar("for_print", default=False)
"""Whether figures are being laid out for a journal, as they are within `printing.for_print`."""
PRINT_SCALE = 0.8
"""A figure for print is laid out large and then shrunk by this, which leaves type of 7 points."""
COLUMN, PAGE, PAGE_HEIGHT = (mm / 25.4 / PRINT_SCALE for mm in (86, 178, 215))
"""A journal's column, both of its columns, and its height, in inches before shrinking."""
_WIDEST_IN_COLUMN = 8.0

_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    # Placing a title automatically measures every label of its panel.
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "figure.titlesize": 11,
    "legend.frameon": False,
    # A user's name may hold a dollar sign.
    "text.parse_math": False,
    # Journals refuse Type 3 fonts. With a fixed salt, one figure is always one file.
    "pdf.fonttype": 42,
    "svg.hashsalt": "skyrmegraph",
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save in our style, whatever the user's matplotlib settings are, and keep those."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


class Drawing(Figure):
    """A figure that keeps our style wherever it is saved, and that a notebook can show."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save it, as any figure is saved."""
        with styled():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi=100)
        return image.getvalue()


class Margins(NamedTuple):
    """Inches beside each panel, and `outside` them all on the left, the right and the bottom."""

    left: float = 0.7
    bottom: float = 0.5
    top: float = 0.1
    outside: tuple[float, float, float] = (0.0, 0.0, 0.0)


def panels(
    count: int,
    title: str,
    columns: int = 1,
    size: tuple[float, float] = (6.4, 4.6),
    margins: Margins | None = None,
) -> tuple[Figure, list[Axes]]:
    """A titled figure with `count` panels of this size, in rows.

    Without `margins` the labels are measured to make room for them, which doubles the cost.
    In print, a single panel takes one column unless it is very wide, and several take both.
    """
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    width, height = max(6.4, size[0] * columns), size[1] * rows + 0.15
    if FOR_PRINT.get():
        width = COLUMN if count == 1 and size[0] <= _WIDEST_IN_COLUMN else PAGE
        # Labels keep their size, so a panel that narrows loses less of its height.
        height = min(height * min(1, width / columns / size[0]) ** 0.5, PAGE_HEIGHT)
    figure = titled(title, width, height, constrained=margins is None)
    if margins is None:
        grid = figure.add_gridspec(rows, columns)
        return figure, [figure.add_subplot(grid[divmod(i, columns)]) for i in range(count)]
    left, right, bottom = margins.outside
    cell = np.array([width - left - right, height - bottom]) / (columns, rows)
    height = figure.get_figheight()
    inner = (cell - (margins.left + 0.12, margins.bottom + margins.top)) / (width, height)
    cells = np.array([(i % columns, rows - 1 - i // columns) for i in range(count)])
    corners = (cells * cell + (left + margins.left, bottom + margins.bottom)) / (width, height)
    return figure, [figure.add_axes((x, y, inner[0], inner[1])) for x, y in corners]


def titled(title: str, width: float, height: float, constrained: bool = False) -> Figure:
    """An empty figure of this size with a title on top. In print the title is only its label."""
    height += 0 if FOR_PRINT.get() else 0.35
    figure = Drawing(figsize=(width, height), layout="constrained" if constrained else None)
    figure.set_label(title)
    if not FOR_PRINT.get():
        figure.suptitle(title, wrap=constrained, y=None if constrained else 1 - 0.08 / height)
    return figure


def most_panels(on_screen: int) -> int:
    """How many panels a figure may have: this many, or in print as many as fit on a page."""
    return min(on_screen, 20) if FOR_PRINT.get() else on_screen


def label_all(figure: Figure, across: str, up: str) -> None:
    """Name the axes that all panels share, in the outside margins."""
    figure.supxlabel(across, fontsize=9, y=0.06 / figure.get_figheight())
    figure.supylabel(up, fontsize=9, x=0.06 / figure.get_figwidth())


def label_point(axes: Axes, text: str, point: Any, offset: Any, **style: Any) -> None:
    """Small text, centred unless `ha` is given, at an offset in points from a point of the data."""
    style = {"ha": "center", "fontsize": 8, **style}
    axes.annotate(text, point, offset, textcoords="offset points", **style)


class Notice(Drawing):
    """What a drawing gives when it has nothing to show. Its label says why."""


def notice(message: str) -> Figure:
    """A stand-in that says why there is nothing to draw. No report or folder of figures has it."""
    figure = Notice(figsize=(6.4, 0.8))
    figure.set_label(message)
    figure.text(0.5, 0.5, message, ha="center", va="center", color=INK)
    return figure


def pixels_of(figure: Figure) -> NDArray[np.uint8]:
    """The figure as an RGBA image."""
    figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def save(figure: Figure, path: PathLike) -> None:
    """Write a PNG, whole or not at all."""
    # savefig would draw a figure twice, and spend as long again on compressing it.
    pixels = pixels_of(figure)
    with replacing(path) as temporary:
        imsave(temporary, pixels, format="png", dpi=DPI, pil_kwargs={"compress_level": 3})


def short(name: str) -> str:
    """A name, cut if need be to fit beside a point."""
    return name if len(name) <= 16 else name[:15] + "…"


def spin_label(spin: float, parity: Any = None) -> str:
    """A spin and any parity as text, such as 3/2 or 3/2⁻."""
    return str(Fraction(spin)) + ("" if pd.isna(parity) else "⁺" if parity > 0 else "⁻")


def sector_label(level: Any) -> str:
    """The isospin, spin and parity of a row of levels as text, such as I = 1/2, J = 3/2⁻."""
    return f"I = {spin_label(level.isospin)}, J = {spin_label(level.spin, parity_of(level))}"


def parity_of(level: Any) -> Any:
    """The parity of a row of levels by any method; null if it has none."""
    return getattr(level, "rigid_parity", None) if pd.isna(level.parity) else level.parity


def spread(heights: list[float], gap: float) -> list[float]:
    """Ascending heights, pushed up until labels at them are a gap apart."""
    placed: list[float] = []
    for height in heights:
        placed.append(max(height, placed[-1] + gap) if placed else height)
    return placed
