"""Quantum states drawn on their graph."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from skyrmegraph.figures.graphs import Positions, frame, layout
from skyrmegraph.figures.style import (
    BLUE,
    GREY,
    INK,
    RED,
    Margins,
    label_point,
    notice,
    panels,
    sector_label,
    short,
)
from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.results import Results

_STATES_SHOWN = 4
_LISTED_SHARE, _LISTED_WHOLE = 0.95, 6
_STATE = ["isospin", "spin", "parity", "level"]


@dataclass(frozen=True, eq=False)
class StateMap:
    """A drawing of one method's graph, with minima as points and paths as curves, and its states.

    `near_minima` and `on_saddles` have a row for each of the `labels`, lowest state first.
    Figures and tables have the `shown` lowest states.
    """

    positions: Positions
    curves: list[Floats]
    labels: list[str]
    near_minima: Floats
    on_saddles: Floats
    shown: int

    def homes(self, number: int) -> list[tuple[str, float]]:
        """A state's probability near each minimum; among many, near those that hold 95% of it."""
        near, names = self.near_minima[number], list(self.positions)
        order = np.argsort(-near, kind="stable")
        enough = np.searchsorted(np.cumsum(near[order]), _LISTED_SHARE * near.sum()) + 1
        enough = enough if len(names) > _LISTED_WHOLE else len(names)
        return [(names[index], float(near[index])) for index in order[:enough]]


@lru_cache(maxsize=32)  # a report asks twice, and the layout is slow
def state_maps(results: Results) -> dict[str, StateMap]:
    """The `StateMap` of each method of quantization that has any state."""
    maps = {}
    for method, rows in results["probabilities"].groupby("method"):
        spectrum = results["spectrum"]
        levels = spectrum[spectrum["method"] == method].sort_values("energy")
        rows = levels[_STATE].merge(rows)
        first = rows.iloc[: len(rows) // len(levels)]
        is_minimum = (first["kind"] == "minimum").to_numpy()
        links = first[~is_minimum].merge(results["saddles"][["name", "source", "target"]])
        positions = layout(
            list(first["name"][is_minimum]),
            list(zip(links["source"], links["target"], strict=True)),
        )
        probabilities = rows["probability"].to_numpy().clip(0).reshape(len(levels), -1)
        maps[str(method)] = StateMap(
            positions={name: positions[name] for name in first["name"][is_minimum]},
            curves=_curves(positions, links),
            labels=[
                f"{sector_label(row)}, level {row.level}, {row.energy_mev:.2f} MeV"
                for row in levels.itertuples()
            ],
            near_minima=probabilities[:, is_minimum],
            on_saddles=probabilities[:, ~is_minimum],
            shown=min(_STATES_SHOWN, results.lowest_listed, len(levels)),
        )
    return maps


def _curves(positions: Positions, links: pd.DataFrame) -> list[Floats]:
    """A curve for each link between positions. Parallel links bow apart, and loops are petals."""
    t, curves = np.linspace(0, 1, 13)[:, None], []
    repeats = links.groupby(["source", "target"]).cumcount()
    for source, target, repeat in zip(links["source"], links["target"], repeats, strict=True):
        start, span = positions[source], positions[target] - positions[source]
        if source == target:
            angles = 2.4 * repeat + 1.2 * t
            curves.append(
                start + 0.3 * np.sin(np.pi * t) * np.hstack([np.cos(angles), np.sin(angles)])
            )
        else:
            bow = 0.5 * (-1) ** repeat * np.sqrt((repeat + 1) // 2) * np.array([-span[1], span[0]])
            curves.append(start + t * span + t * (1 - t) * bow)
    return curves


def draw_states(results: Results) -> Figure:
    """Draw the lowest states' probabilities on the graph and on the network."""
    shown = [
        (method, states, number)
        for method, states in state_maps(results).items()
        for number in range(states.shown)
    ]
    if not shown:
        return notice(f"B = {results.baryons}: the graph was not quantized")
    title = f"B = {results.baryons}: probability near each minimum (area) and on each edge (width)"
    figure, grid = panels(
        len(shown), title, columns=_STATES_SHOWN, size=(3.7, 3.6), margins=Margins(0.12, 0.4, 0.45)
    )
    for axes, (method, states, number) in zip(grid, shown, strict=True):
        _draw_state(axes, states, number)
        sector, level = states.labels[number].split(", level")
        axes.set_title(f"{method}: {sector}\nlevel{level}", fontsize=9)
    return figure


def _draw_state(axes: Axes, states: StateMap, number: int) -> None:
    near, on_saddles = states.near_minima[number], states.on_saddles[number]
    widths = on_saddles * 7 / on_saddles.max(initial=0.1)
    axes.add_collection(LineCollection(states.curves, colors=GREY, linewidths=0.25))
    axes.add_collection(LineCollection(states.curves, colors=BLUE, linewidths=widths, alpha=0.75))
    names, points = list(states.positions), np.array(list(states.positions.values()))
    axes.scatter(points[:, 0], points[:, 1], s=3, color=INK, linewidths=0, zorder=3)
    axes.scatter(
        points[:, 0], points[:, 1], s=700 * near, color=RED, alpha=0.6, linewidths=0, zorder=4
    )
    likeliest = [index for index in np.argsort(-near)[:3] if near[index] > 0.005]
    for index in range(len(names)) if len(names) <= 12 else likeliest[:1]:
        offset = 0, 3 + 13 * np.sqrt(near[index])
        label_point(axes, short(names[index]), points[index], offset, zorder=5)
    shares = [f"{short(names[index])}: {near[index]:.0%}" for index in likeliest]
    rest, others = near.sum() - near[likeliest].sum(), len(names) - len(likeliest)
    caption = ", ".join(shares)
    if rest > 0.005:
        caption += f"\nthe other {others}: {rest:.0%}"
    axes.text(
        0.5, 0, caption, transform=axes.transAxes, ha="center", va="top", color=RED, fontsize=8
    )
    frame(axes, states.positions, 0.4)
