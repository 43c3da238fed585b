"""The minima and saddles along each edge, as clusters of spheres."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skyrmegraph.figures.spheres import RADIUS, SPHERE_KEY, clearest_view, render
from skyrmegraph.figures.strips import Picture, draw_strips, lay_out, route_strip
from skyrmegraph.tables.results import Results

_MOST_IN_A_ROW = 9
_MOST_ROWS = 24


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
