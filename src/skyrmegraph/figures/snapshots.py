"""The minima and saddles along each edge, as clusters of spheres."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skyrmegraph.figures.spheres import RADIUS, clearest_view, render
from skyrmegraph.figures.style import GREY, INK, RED, short
from skyrmegraph.tables.results import Results

_MOST_IN_A_ROW = 9
_MOST_ROWS = 24
_CELL, _TOP = 2.0, 0.5  # inches


def draw_snapshots(results: Results, bond_length: float, length_unit_fm: float) -> Figure:
    """Minimum, saddle, minimum and so on for each edge; and the vertices that have no edge."""
    strips = [route.dropna(subset="point") for route in results.routes("edge")]
    joined = {name for strip in strips for name in strip["point"]}
    lone = results.vertices[~results.vertices["name"].isin(joined)].rename(
        columns={"name": "point"}
    )
    strips += [lone.iloc[[i]] for i in range(len(lone))]
    width = min(_MOST_IN_A_ROW, max(map(len, strips)))
    # Short strips share a row, with a gap between them.
    width = 7 if width <= 3 and len(strips) > 4 else max(width, 3)
    cells = _lay_out([len(strip) for strip in strips], width)
    shown = [
        (strip, first)
        for strip, first in zip(strips, cells, strict=True)
        if first // width < _MOST_ROWS
    ]
    rows = math.ceil((shown[-1][1] + len(shown[-1][0])) / width)
    figure = Figure(figsize=(_CELL * width, 1.1 * _CELL * rows + _TOP))
    part = f" (the first {len(shown)} of {len(strips)})" * (len(shown) < len(strips))
    figure.suptitle(
        f"B = {results.baryons}: minima and saddles of the graph{part}",
        y=1 - 0.1 / figure.get_figheight(),
    )
    reach = RADIUS * bond_length + max(
        np.linalg.norm(_images(strip)[..., :3], axis=-1).max() for strip, _ in shown
    )
    for strip, first in shown:
        _draw_strip(
            figure, strip, [divmod(first + i, width) for i in range(len(strip))], bond_length, reach
        )
    bar = figure.axes[0]
    bar.plot([-reach, 1 / length_unit_fm - reach], [-0.95 * reach] * 2, color=INK, linewidth=1.5)
    bar.text(-reach, -0.9 * reach, "1 fm", fontsize=7)
    return figure


def _lay_out(lengths: list[int], width: int) -> list[int]:
    """The first cell of each strip, counting along the rows."""
    firsts, cell = [], 0
    for length in lengths:
        if cell % width and cell % width + 1 + length > width:
            cell += -cell % width
        cell += bool(cell % width)
        firsts.append(cell)
        cell += length
    return firsts


def _images(strip: pd.DataFrame) -> np.ndarray:
    return np.stack(list(strip["coordinates"])).reshape(len(strip), -1, 7)


def _draw_strip(
    figure: Figure,
    strip: pd.DataFrame,
    cells: list[tuple[int, int]],
    bond_length: float,
    reach: float,
) -> None:
    images, (width, height) = _images(strip), figure.get_size_inches()
    view = clearest_view(images)
    for i, (name, energy, (row, column)) in enumerate(
        zip(strip["point"], strip["energy"], cells, strict=True)
    ):
        left, bottom, side = (
            _CELL * (column + 0.05),
            height - _TOP - 1.1 * _CELL * (row + 1),
            0.9 * _CELL,
        )
        axes = figure.add_axes((left / width, (bottom + 0.1) / height, side / width, side / height))
        axes.imshow(
            render(images[i], view, bond_length, reach),
            origin="lower",
            extent=(-reach, reach, -reach, reach),
        )
        label = f"saddle  {energy:.3f}" if i % 2 else f"{short(name)}  {energy:.3f}"
        axes.set_title(label, color=RED if i % 2 else INK, y=1, pad=2)
        axes.set_axis_off()
        if i + 1 < len(strip):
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
