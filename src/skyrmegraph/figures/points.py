"""Every figure of one B of the point model, and the two that only particles have."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skyrmegraph.figures.drawings import shared_drawings
from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.spheres import RADIUS, SPHERE_KEY, clearest_view, render
from skyrmegraph.figures.strips import Picture, draw_strips, lay_out, route_strip
from skyrmegraph.figures.style import (
    GREY,
    Margins,
    label_all,
    most_panels,
    notice,
    panels,
    short,
    spin_label,
)
from skyrmegraph.tables.results import Results

_MOST_IN_A_ROW = 9
_MOST_ROWS = 24
_MOST_PANELS = 24


def point_drawings(results: Results, bond_length: float, length_unit_fm: float) -> Drawings:
    """For each figure's name, a function that draws it."""
    return shared_drawings(results) | {
        "snapshots": lambda: draw_snapshots(results, bond_length, length_unit_fm),
        "densities": lambda: draw_densities(results),
    }


def draw_snapshots(results: Results, bond_length: float, length_unit_fm: float) -> Figure:
    """Draw the minima and saddles along each edge, and the vertices that have no edge."""
    strips = [route.dropna(subset="point") for route in results.routes("edge")]
    joined = {name for strip in strips for name in strip["point"]}
    lone = results.vertices[~results.vertices["name"].isin(joined)].rename(
        columns={"name": "point"}
    )
    strips += [lone.iloc[[i]] for i in range(len(lone))]
    width = min(_MOST_IN_A_ROW, max(map(len, strips)))
    # Short strips share a row, with a gap between them.
    width = 7 if width <= 3 and len(strips) > 4 else max(width, 3)
    cells = lay_out([len(strip) for strip in strips], width)
    shown = [
        strip for strip, first in zip(strips, cells, strict=True) if first // width < _MOST_ROWS
    ]
    title = f"B = {results.baryons}: minima and saddles of the graph"
    if len(shown) < len(strips):
        title += f" (the first {len(shown)} of {len(strips)})"
    reach = RADIUS * bond_length + max(
        np.linalg.norm(_images(strip)[..., :3], axis=-1).max() for strip in shown
    )
    return draw_strips(
        title,
        [_pictures(strip, bond_length, reach) for strip in shown],
        width,
        reach,
        (1 / length_unit_fm, "1 fm"),
        SPHERE_KEY,
    )


def _images(strip: pd.DataFrame) -> np.ndarray:
    return np.stack(list(strip["coordinates"])).reshape(len(strip), -1, 7)


def _pictures(strip: pd.DataFrame, bond_length: float, reach: float) -> list[Picture]:
    images = _images(strip)
    view = clearest_view(images)
    pixels = [render(x, view, bond_length, reach) for x in images]
    return route_strip(pixels, strip["point"], strip["energy"])


def draw_densities(results: Results) -> Figure:
    """|psi(S)|^2 of the graph's lowest level for each spin, at the lowest isospin."""
    densities = results["densities"].query("isospin == isospin.min()")
    if densities.empty:
        return notice(f"B = {results.baryons}: the graph has no edge")
    all_edges = list(densities.groupby("saddle", sort=False))
    edges = all_edges[: most_panels(_MOST_PANELS)]
    isospin = spin_label(densities["isospin"].iloc[0])
    title = f"B = {results.baryons}, I = {isospin}: |ψ(S)|² of the graph's lowest states"
    if len(edges) < len(all_edges):
        title += f" (the first {len(edges)} edges)"
    figure, grid = panels(
        len(edges),
        title,
        columns=3 if len(edges) < 10 else 4,
        size=(3.6, 4.0 if len(edges) == 1 else 2.6),
        margins=Margins(0.5, 0.45, 0.1, (0.25, 1.05, 0.22)),
    )
    for axes, (name, rows) in zip(grid, edges, strict=True):
        for _, row in rows.iterrows():
            axes.plot(
                row["volume_fraction"], row["density"], label=f"J = {spin_label(row['spin'])}"
            )
        saddle = row["saddle_fraction"]
        axes.axvline(saddle, color=GREY, linestyle=":")
        axes.set_xticks(
            [0, saddle, 1],
            [
                f"0\n{short(row['source'])}",
                f"{saddle:.3f}\n{short(str(name))}",
                f"1\n{short(row['target'])}",
            ],
        )
        axes.set(xlim=(0, 1))
        axes.locator_params("y", nbins=4)
    label_all(figure, "volume fraction S", "probability per unit S")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="center right")
    return figure
