"""Energies of the field theory beside the point model's: along paths, and all at once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator

from skyrmegraph.figures.fields.counterparts import Counterparts
from skyrmegraph.figures.paths import draw_profiles
from skyrmegraph.figures.style import (
    BLUE,
    FOR_PRINT,
    GREY,
    INK,
    RED,
    label_all,
    label_point,
    notice,
    panels,
)
from skyrmegraph.tables.fields.results import FieldResults


def draw_compared_profiles(results: FieldResults, kind: str, counterparts: Counterparts) -> Figure:
    """Draw the energy along each "edge" or "barrier", beside that of the point model."""
    figure, compared = draw_profiles(results, kind), False
    for axes, route in zip(figure.axes, results.routes(kind), strict=False):
        source, target = route[["source", "target"]].iloc[0]
        if (theirs := counterparts.route(kind, source, target)) is not None:
            _draw_beside(axes, route, theirs)
            compared = True
    if compared:
        note = "dashed: the point model, shifted and stretched to fit"
        if FOR_PRINT.get():
            figure.set_label(f"{figure.get_label()} ({note})")
        else:
            label_all(figure, f"distance along the path ({note})", "interaction energy")
    return figure


def _draw_beside(axes: Axes, ours: pd.DataFrame, theirs: pd.DataFrame) -> None:
    rise = theirs["energy"] - theirs["energy"].iloc[0]
    curve = PchipInterpolator(theirs["distance"] / theirs["distance"].max(), rise)
    shares, start = np.linspace(0, 1, 6 * len(theirs)), ours["energy"].iloc[0]
    axes.plot(shares * ours["distance"].max(), start + curve(shares), "--", color=GREY, zorder=1)
    if not FOR_PRINT.get():
        axes.set_title(f"{axes.get_title()} (point {rise.max():.3f})")


def draw_energies(all_results: Sequence[FieldResults], comparison: pd.DataFrame) -> Figure:
    """Field against point energies and barriers, where there are any; and binding against B."""
    minima, saddles, barriers = (
        pd.concat([results[kind].assign(B=results.baryons) for results in all_results])
        for kind in ("minima", "saddles", "barriers")
    )
    if minima.empty:
        return notice("no search reached a minimum")
    barriers = barriers.dropna(subset=["barrier", "point_barrier"])
    compared = bool(minima["point_energy"].notna().any())
    title = "The field theory against the point model" if compared else "Binding of the minima"
    figure, grid = panels(1 + compared + (not barriers.empty), title, 3, (4.2, 4.2))
    if compared:
        _against(grid[0], minima, "energy", "o", BLUE, "minima")
        _against(grid[0], saddles, "energy", "^", RED, "saddles")
        lowest = minima.dropna(subset="point_energy").sort_values("energy").drop_duplicates("B")
        for baryons, point, field in lowest[["B", "point_energy", "energy"]].to_numpy():
            label_point(grid[0], f"B = {baryons:.0f}", (point, field), (-4, 5), ha="right")
        _finish(grid[0], "interaction energy")
    if not barriers.empty:
        _against(grid[1], barriers, "barrier", "o", BLUE, "lowest routes between vertices")
        _finish(grid[1], "barrier")
    _draw_binding(grid[-1], minima, comparison[comparison["quantity"] == "binding_fraction"])
    return figure


def _against(
    axes: Axes, rows: pd.DataFrame, column: str, marker: str, colour: str, label: str
) -> None:
    rows = rows.dropna(subset=f"point_{column}")
    if len(rows):
        x, y, errors = (rows[name] for name in (f"point_{column}", column, f"{column}_error"))
        axes.errorbar(x, y, errors, fmt=marker, color=colour, markersize=4, label=label)


def _finish(axes: Axes, quantity: str) -> None:
    low, high = min(axes.dataLim.extents), max(axes.dataLim.extents)
    room = 0.1 * (high - low) + 0.02
    ends = low - room, high + room
    axes.plot(ends, ends, color=GREY, linewidth=0.8, zorder=1, label="equal")
    axes.set(xlabel=f"{quantity}, point model", ylabel=f"{quantity}, field", xlim=ends, ylim=ends)
    axes.legend()


def _draw_binding(axes: Axes, minima: pd.DataFrame, published: pd.DataFrame) -> None:
    axes.plot(
        minima["B"], 100 * minima["binding_fraction"], "o", color=BLUE, markersize=4, label="minima"
    )
    if len(published):
        axes.plot(
            published["B"],
            100 * published["published"],
            "s",
            color=INK,
            markersize=8,
            fillstyle="none",
            label="lowest published",
        )
        axes.legend()
    axes.set(xlabel="B", ylabel="binding, 1 - E / (B E1), in per cent")
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
