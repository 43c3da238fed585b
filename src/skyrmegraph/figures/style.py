"""The look that all figures share."""

import math
from fractions import Fraction
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skyrmegraph.files import PathLike, replacing

INK, GREY, BLUE, RED, PALE = "#22272e", "#8b949e", "#1f6fb4", "#c8372d", "#dbe9f6"

mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "figure.titlesize": 11,
        "legend.frameon": False,
        # A user's name may hold a dollar sign.
        "text.parse_math": False,
    }
)


def panels(
    count: int, title: str, columns: int = 1, size: tuple[float, float] = (6.4, 4.6)
) -> tuple[Figure, list[Axes]]:
    """A titled figure with `count` panels of this size, in rows."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(
        figsize=(max(6.4, size[0] * columns), size[1] * rows + 0.5), layout="constrained"
    )
    figure.suptitle(title, wrap=True)
    grid = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(grid[divmod(i, columns)]) for i in range(count)]


def notice(message: str) -> Figure:
    """A figure that says why there is nothing to draw."""
    figure = Figure(figsize=(6.4, 0.8))
    figure.text(0.5, 0.5, message, ha="center", va="center", color=INK)
    return figure


def save(figure: Figure, path: PathLike) -> None:
    """Write a PNG, whole or not at all."""
    with replacing(path) as temporary:
        figure.savefig(temporary, format="png", dpi=130)


def short(name: str) -> str:
    """A name that fits beside a point."""
    return name if len(name) <= 16 else name[:15] + "…"


def spin_label(spin: float, parity: Any = None) -> str:
    """Such as 3/2 or 3/2⁻."""
    return str(Fraction(spin)) + ("" if pd.isna(parity) else "⁺" if parity > 0 else "⁻")


def sector_label(level: Any) -> str:
    """Such as I = 1/2, J = 3/2⁻, for a row of levels."""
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
