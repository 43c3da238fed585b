"""The energy along each edge of the graph, or along each lowest route."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator

from skyrmegraph.figures.style import (
    BLUE,
    FOR_PRINT,
    GREY,
    INK,
    RED,
    Margins,
    label_all,
    label_point,
    most_panels,
    notice,
    panels,
    short,
)
from skyrmegraph.tables.results import Results

_MOST_PANELS = 66
_TITLES = {
    "edge": "energy along each edge of the graph",
    "barrier": "the lowest route between each pair of vertices",
}


def draw_profiles(results: Results, kind: str) -> Figure:
    """Draw the energy along each "edge" or each "barrier", with minima and saddles marked."""
    routes = results.routes(kind)
    if not routes:
        return notice(f"B = {results.baryons}: no two vertices are joined by a known path")
    shown = routes[: most_panels(_MOST_PANELS)]
    title = f"B = {results.baryons}: {_TITLES[kind]}"
    if len(shown) < len(routes):
        title += f" (the first {len(shown)})"
    figure, grid = panels(
        len(shown),
        title,
        columns=3 if len(shown) < 10 else 4,
        size=(3.8, 3.7 if len(shown) == 1 else 2.7),
        margins=Margins(0.55, 0.3, 0.28, (0.25, 0, 0.22)),
    )
    vertices = set(results.vertices["name"])
    # A field's descent ends on its own copy of a minimum, whose energy differs by the grid's error.
    barriers = results[f"{kind}s"].set_index(["source", "target"])["barrier"].to_dict()
    for axes, route in zip(grid, shown, strict=True):
        source, target = route[["source", "target"]].iloc[0]
        _draw_profile(axes, route, vertices)
        name = f"{short(source)} to {short(target)}: barrier {barriers[source, target]:.3f}"
        if FOR_PRINT.get() and len(shown) == 1:
            figure.set_label(f"{title}; {name}")
        else:
            axes.set_title(name, fontsize=8 if FOR_PRINT.get() else 10)
    label_all(figure, "distance along the path", "interaction energy")
    return figure


def _draw_profile(axes: Axes, route: pd.DataFrame, vertices: set[str]) -> None:
    distances = np.linspace(0, route["distance"].iloc[-1], 6 * len(route))
    axes.plot(
        distances, PchipInterpolator(route["distance"], route["energy"])(distances), color=BLUE
    )
    points = route.dropna(subset="point")
    minima, saddles = points.iloc[::2], points.iloc[1::2]
    axes.plot(minima["distance"], minima["energy"], "o", color=INK, markersize=4)
    axes.plot(saddles["distance"], saddles["energy"], "^", color=RED, markersize=5)
    label = partial(label_point, axes, in_layout=False)
    for name, distance, energy in minima[["point", "distance", "energy"]].to_numpy():
        if name in vertices or len(minima) < 8:
            colour = INK if name in vertices else GREY
            label(short(name), (distance, energy), (0, -11), color=colour)
    top = saddles.nlargest(1, "energy").iloc[0]
    text = f"{short(top['point'])}  {top['energy']:.4f}"
    label(text, (top["distance"], top["energy"]), (0, 6), color=RED)
    axes.margins(x=0.07, y=0.16)
    axes.locator_params(nbins=4)
