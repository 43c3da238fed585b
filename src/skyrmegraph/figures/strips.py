"""Small square pictures in strips, such as minimum, saddle, minimum, packed in rows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from skyrmegraph.figures.spheres import PATCH_COLOURS, PION_KEY, ColourKey
from skyrmegraph.figures.style import (
    COLUMN,
    FOR_PRINT,
    GREY,
    INK,
    PAGE,
    PAGE_HEIGHT,
    RED,
    short,
    titled,
)
from skyrmegraph.model.arrays import Floats

_CELL, _LABEL, _KEY, _ARROW = 2.0, 0.3, 0.3, 0.15  # inches


@dataclass(frozen=True, eq=False)
class Picture:
    """A labelled RGB picture, with its first row at the bottom. An `arrow` leads to the next."""

    pixels: Floats
    label: str
    colour: str = INK
    arrow: bool = False


def route_strip(
    pixels: Sequence[Floats], names: Iterable[str], energies: Iterable[float]
) -> list[Picture]:
    """Labelled pictures of a route's minimum, saddle, minimum and so on, joined by arrows."""
    return [
        Picture(each, f"{short(name)}  {energy:.3f}", RED if i % 2 else INK, i + 1 < len(pixels))
        for i, (each, name, energy) in enumerate(zip(pixels, names, energies, strict=True))
    ]


def lay_out(lengths: Sequence[int], width: int) -> list[int]:
    """The first cell of each strip, counting along the rows. Short strips share a row."""
    firsts, cell = [], 0
    for length in lengths:
        if cell % width and cell % width + 1 + length > width:
            cell += -cell % width
        if cell % width:
            cell += 1
        firsts.append(cell)
        cell += length
    return firsts


def draw_strips(
    title: str,
    strips: Sequence[Sequence[Picture]],
    width: int,
    reach: float,
    bar: tuple[float, str],
    key: ColourKey = PION_KEY,
) -> Figure:
    """Draw strips in rows of `width` cells, each -reach to reach. `bar` is the scale bar."""
    last_arrow = _ARROW if any(len(strip) > width for strip in strips) else 0
    firsts, size = lay_out([len(strip) for strip in strips], width), _CELL
    ends = [first + len(strip) for first, strip in zip(firsts, strips, strict=True)]
    if FOR_PRINT.get():
        size = ((COLUMN if width <= 3 else PAGE) - last_arrow) / width
        cells = width * int((PAGE_HEIGHT - _KEY) / (0.9 * size + _LABEL))
        ends = [end for end in ends if end <= cells] or ends[:1]
        if len(ends) < len(strips):
            title += f", of which the first {len(ends)} fit the page"
    rows = math.ceil(ends[-1] / width)
    figure = titled(title, size * width + last_arrow, (0.9 * size + _LABEL) * rows + _KEY)
    for strip, first in zip(strips[: len(ends)], firsts, strict=False):
        for cell, picture in enumerate(strip, first):
            _draw_picture(figure, picture, (cell % width, rows - 1 - cell // width), size, reach)
    corner = figure.axes[0]
    corner.plot([-reach, bar[0] - reach], [-0.95 * reach] * 2, color=INK, linewidth=1.5)
    corner.text(-reach, -0.9 * reach, bar[1], fontsize=8)
    _draw_key(figure, key)
    return figure


def _draw_key(figure: Figure, key: ColourKey) -> None:
    patches = [Patch(facecolor=colour, edgecolor=GREY, linewidth=0.5) for colour in PATCH_COLOURS]
    spacing = {"handlelength": 0.8, "handletextpad": 0.3, "columnspacing": 0.8, "borderpad": 0}
    handles, labels = [Patch(visible=False), *patches], [f"{key.meaning}:", *key.labels]
    figure.legend(handles, labels, loc="lower center", ncols=len(labels), fontsize=8, **spacing)


def _draw_picture(
    figure: Figure, picture: Picture, cell: tuple[int, int], size: float, reach: float
) -> None:
    """Draw a picture in a cell of this size, whose column and row count from the bottom left."""
    (width, height), side = figure.get_size_inches(), 0.9 * size
    left, bottom = size * (cell[0] + 0.05), _KEY + (side + _LABEL) * cell[1]
    axes = figure.add_axes((left / width, bottom / height, side / width, side / height))
    axes.imshow(picture.pixels, origin="lower", extent=(-reach, reach, -reach, reach))
    points = 8 if FOR_PRINT.get() else 10
    axes.set_title(picture.label, color=picture.colour, y=1, pad=2, fontsize=points)
    axes.set_axis_off()
    if picture.arrow:
        axes.text(
            1.055,
            0.5,
            "→",
            transform=axes.transAxes,
            ha="center",
            va="center",
            color=GREY,
            fontsize=13,
        )
