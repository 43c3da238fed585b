"""Energies, barriers, levels and shapes against a parameter, with the events marked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skyrmegraph.field.field import Field
from skyrmegraph.figures.fields.snapshots import BAR, Scene
from skyrmegraph.figures.fields.surfaces import render
from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.strips import Picture, draw_strips
from skyrmegraph.figures.style import GREY, INK, RED, notice, panels, sector_label, short

_LEVELS_SHOWN, _MOST_IN_ROW = 8, 8
# In radii of the Skyrmion, and in pixels.
_STEP, _TILE = 0.15, 240
_UNDER: dict[str, Any] = {
    "loc": "upper center",
    "bbox_to_anchor": (0.5, -0.14),
    "ncols": 2,
    "fontsize": 8,
}
_STATE = ["minimum", "isospin", "spin", "parity", "rigid_parity", "level"]


def branch_drawings(
    table: pd.DataFrame, levels: pd.DataFrame, fields: Mapping[tuple[str, float], Field]
) -> Drawings:
    """For the name of each figure of one B's branches, a function that draws it."""
    drawings: Drawings = {"energies": lambda: draw_branches(table)}
    if own := {key: field for key, field in fields.items() if key[0] in set(table["name"])}:
        drawings["shapes"] = lambda: draw_shapes(table, own)
    if len(own_levels := levels[levels["B"].isin(table["B"])]):
        drawings["levels"] = lambda: draw_branch_levels(own_levels, table)
    return drawings


def draw_branches(table: pd.DataFrame) -> Figure:
    """Draw the energies of each B's branches, and beside them the barriers if it has saddles."""
    if table.empty:
        return notice("no search reached a minimum, so there is nothing to follow")
    parameter = table["parameter"].iloc[0]
    columns = 2 if (table["kind"] == "saddle").any() else 1
    title = f"Branches against {parameter}"
    figure, axes = panels(columns * table["B"].nunique(), title, columns, (5.6, 4.2))
    for number, (baryons, rows) in enumerate(table.groupby("B")):
        energies, *barriers = own = axes[columns * number : columns * (number + 1)]
        _draw_energies(energies, rows[rows["event"].isna() | (rows["event"] == "new_minimum")])
        energies.set(xlabel=parameter, ylabel=f"E - {baryons} E₁")
        for panel in barriers:
            _draw_barriers(panel, rows[rows["event"].isna()])
            panel.set(xlabel=parameter, ylabel="barrier", ylim=0, xlim=energies.get_xlim())
        for panel in own:
            _mark_events(panel, rows)
    return figure


def draw_branch_levels(levels: pd.DataFrame, table: pd.DataFrame) -> Figure:
    """Draw one B's lowest levels by each method, above that method's lowest at the same value."""
    unit = "energy_mev" if levels["energy_mev"].notna().all() else "energy"
    methods, parameter = levels.groupby("method", sort=False), levels["parameter"].iloc[0]
    title = f"B = {levels['B'].iloc[0]}: the lowest levels against {parameter}"
    figure, axes = panels(len(methods), title, 2, (5.6, 4.6))
    for panel, (method, rows) in zip(axes, methods, strict=True):
        rows = rows.assign(height=rows[unit] - rows.groupby("value")[unit].transform("min"))
        rows = rows[rows["complete"].ne(False)]
        states = [state for _, state in rows.groupby(_STATE, dropna=False)]
        states.sort(key=lambda state: (len(state) == 1, state["height"].median()))
        for state in states[:_LEVELS_SHOWN]:
            first = state.iloc[0]
            label = sector_label(first) + (f", {short(first.minimum)}" if method == "rigid" else "")
            panel.plot(state["value"], state["height"], "o-", markersize=3, label=label)
        _draw_others(panel, rows, pd.concat(states[:_LEVELS_SHOWN]))
        panel.set_xlabel(parameter)
        panel.set_ylabel("excitation in MeV" if unit == "energy_mev" else "excitation")
        panel.set_xlim(axes[0].get_xlim())
        panel.set_title("rigid bodies" if method == "rigid" else str(method))
        panel.legend(**_UNDER)
        _mark_events(panel, table)
    return figure


def draw_shapes(table: pd.DataFrame, fields: Mapping[tuple[str, float], Field]) -> Figure:
    """Draw a row of surfaces for each branch of one B, all at one scale."""
    baryons, parameter = int(table["B"].iloc[0]), table["parameter"].iloc[0]
    scenes = {key: Scene.of([field], baryons, step=_STEP) for key, field in sorted(fields.items())}
    reach, kinds = max(s.reach for s in scenes.values()), dict(table[["name", "kind"]].to_numpy())
    strips: dict[str, list[Picture]] = {name: [] for name in kinds}
    for (name, value), scene in scenes.items():
        pixels = render(scene.meshes[0], scene.view, reach, _TILE)
        label = f"{short(name)}, {parameter} = {value:.4g}"
        strips[name].append(Picture(pixels, label, RED if kinds[name] == "saddle" else INK))
    width = min(max(2, *map(len, strips.values())), _MOST_IN_ROW)
    return draw_strips(
        f"B = {baryons}: shapes", [*filter(None, strips.values())], width, reach, BAR
    )


def _draw_others(axes: Axes, levels: pd.DataFrame, drawn: pd.DataFrame) -> None:
    """Mark the levels that no line follows, but that lie under one of those `drawn`."""
    others = levels.drop(drawn.index)
    others = others[others["height"] < others["value"].map(drawn.groupby("value")["height"].max())]
    if len(others):
        axes.plot(others["value"], others["height"], "_", color=GREY, label="other levels")


def _draw_energies(axes: Axes, points: pd.DataFrame) -> None:
    for name, rows in points.groupby("name", sort=False):
        style = "--" if rows["kind"].iloc[0] == "saddle" else "-"
        (line,) = axes.plot(rows["value"], rows["energy"], style, label=short(str(name)))
        known = rows.dropna(subset="energy_error")
        dots = known["value"], known["energy"], known["energy_error"]
        axes.errorbar(*dots, fmt="o", markersize=3, color=line.get_color())
    axes.legend(**_UNDER)


def _draw_barriers(axes: Axes, points: pd.DataFrame) -> None:
    """The height of each saddle above each minimum that it joins, wherever both were measured."""
    energies = points.pivot_table("energy", "value", "name")
    for name, rows in points.dropna(subset="source").groupby("name", sort=False):
        for end in dict.fromkeys(rows[["source", "target"]].to_numpy().ravel()):
            if end in energies:
                at, joins = rows["value"], (rows[["source", "target"]] == end).any(axis=1)
                heights = (energies[name] - energies[end]).reindex(at).where(joins.to_numpy())
                axes.plot(at, heights, "o-", markersize=3, label=f"{name} from {short(end)}")
    if axes.lines:
        axes.legend(**_UNDER)


def _mark_events(axes: Axes, table: pd.DataFrame) -> None:
    """A line for each event. Like events that are too close to tell apart share one."""
    events, (low, high) = table.dropna(subset="event").sort_values("value"), axes.get_xlim()
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom, bottom + (top - bottom) / (1 - 0.045 * events["event"].nunique()))
    for row, (kind, alike) in enumerate(events.groupby("event", sort=False)):
        values = alike["value"].to_numpy()
        for value in values[np.diff(values, prepend=-np.inf) > (high - low) / 30]:
            axes.axvline(value, color=GREY, linestyle=":", linewidth=1)
            text, place = str(kind).replace("_", " "), axes.get_xaxis_transform()
            axes.text(value, 0.97 - 0.045 * row, text, transform=place, ha="center", fontsize=7)
