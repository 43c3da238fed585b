"""Level diagrams, and how the network's levels move with its ceiling."""

import math
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path

from skyrmegraph import published
from skyrmegraph.figures.style import (
    BLUE,
    FOR_PRINT,
    GREY,
    INK,
    RED,
    Margins,
    notice,
    panels,
    parity_of,
    sector_label,
    short,
    spin_label,
    spread,
)
from skyrmegraph.tables.level_errors import Error, LevelErrors
from skyrmegraph.tables.results import Results

_FEWEST_LEVELS, _MOST_LEVELS = 3, 16
_HIGHEST_MEV = 16
_LEVELS_TRACKED = 6
_COLUMN_INCHES = 2.5
_LINE_WIDTH = 0.22
_NO_ERROR = Error(0, 0)
# The error bars of so many levels in a row stand side by side.
_BAR_PLACES = 5
_STATE = ["isospin", "spin", "parity", "level"]
_TITLES = {
    "rigid": "rigid body",
    "harmonic": "one vibration",
    "graph": "graph",
    "network": "network",
}
_MOMENTS = {
    "charge_radius_fm": "r = {:.2f} fm",
    "quadrupole_efm2": "Q = {:.2f} e fm²",
    "magnetic_moment_nm": "μ = {:.2f} n.m.",
}
_NUMERICAL: dict[str, Any] = {"linewidth": 3.5, "alpha": 0.45, "solid_capstyle": "butt"}
_TOTAL: dict[str, Any] = {"linewidth": 0.7, "marker": "_", "markersize": 4}
_CAPPED_BAR = Path([(-1, 2), (1, 2), (0, 2), (0, -2), (-1, -2), (1, -2)])


class _Shown(NamedTuple):
    """A level in the diagram, at its excitation energy."""

    height: float
    label: str
    colour: str
    error: Error = _NO_ERROR


def draw_levels(results: Results) -> Figure:
    """The lowest levels by each method, with their errors, and the measured ones in their range."""
    count = min(results.lowest_listed, _MOST_LEVELS)
    columns = _computed_columns(results, count)
    measured = published.table("measured_levels").query("B == @results.baryons")
    if len(measured):
        nucleus = measured["nucleus"].iloc[0]
        measured = measured[measured["nucleus"] == nucleus].head(count)
        reach = max((column[-1].height for column in columns.values()), default=math.inf)
        measured = measured.head(max(_FEWEST_LEVELS, (measured["excitation_mev"] <= reach).sum()))
        columns[f"{nucleus}, measured\nwith sure J and parity{_moments(results, 'measured')}"] = [
            _Shown(row["excitation_mev"], _level_label(row), INK) for _, row in measured.iterrows()
        ]
    title = f"B = {results.baryons}: the lowest levels"
    points = 8 if FOR_PRINT.get() else 10
    captions = 0.2 + 0.0175 * points * max((name.count("\n") + 1 for name in columns), default=2)
    shown = [level for column in columns.values() for level in column]
    key = _key([level.error for level in shown], "attempts" in results)
    below = captions + (0.04 * points if key else 0)
    size = 0.8 + _COLUMN_INCHES * len(columns), 4.45 + below
    figure, (axes,) = panels(1, title, size=size, margins=Margins(bottom=below))
    if key:
        figure.legend(
            handles=key,
            title="Errors of the excitations, if wider than the lines",
            loc="lower center",
            ncols=len(key),
            fontsize=points,
            title_fontsize=points,
            borderaxespad=0,
        )
    top = max([1.0] + [level.height for level in shown])
    labels = [_draw_column(axes, x, c, top / 20, points) for x, c in enumerate(columns.values())]
    # A very long bar runs out of the frame, and does not squash the levels.
    bars = [min(level.height + level.error.total, 1.2 * top) for level in shown if _is_sure(level)]
    highest = max([top, *labels, *bars])
    axes.set_xticks([x + 0.3 for x in range(len(columns))], list(columns))
    axes.set(
        xlim=(-0.1, max(1, len(columns))),
        ylim=(-0.04 * top, 1.05 * highest),
    )
    axes.set_ylabel("excitation energy (MeV)", fontsize=points)
    axes.tick_params(labelsize=points)
    axes.tick_params(axis="x", length=0)
    return figure


def _computed_columns(results: Results, count: int) -> dict[str, list[_Shown]]:
    """Each method's lowest levels, under its caption."""
    columns, errors = {}, LevelErrors(results)
    spectrum = results["spectrum"].sort_values("energy")
    lowest = {row["method"]: row for _, row in spectrum.drop_duplicates("method").iterrows()}
    for method in (method for method in _TITLES if method in lowest):
        ground = lowest.get("rigid" if method == "harmonic" else method, lowest[method])
        levels = spectrum[spectrum["method"] == method].head(count)
        # A few high levels would squash the low ones together.
        low = levels["energy_mev"] < lowest[method]["energy_mev"] + _HIGHEST_MEV
        heading = _TITLES[method] + (", of vertices" if _leaves_out_minima(results, method) else "")
        origin = _origin(ground["energy_mev"], errors.of_energy(ground).total)
        columns[f"{heading}\nfrom {origin} MeV{_moments(results, method)}"] = [
            _Shown(
                row["energy_mev"] - ground["energy_mev"],
                _level_label(row),
                BLUE if row["isospin"] < 1 else RED,
                _NO_ERROR if index == ground.name else errors.of_excitation(row, ground),
            )
            for index, row in levels.head(max(_FEWEST_LEVELS, low.sum())).iterrows()
        ]
    return columns


def _origin(energy: float, error: float) -> str:
    """A ground state's energy, and its error if that reaches the last digit."""
    if math.isinf(error):
        return f"{energy:.1f} ± ?"
    return f"{energy:.1f} ± {error:.1f}" if error >= 0.05 else f"{energy:.1f}"


def _is_sure(level: _Shown) -> bool:
    """Whether another search for saddles would give this level too."""
    return math.isfinite(level.error.total)


def _key(errors: list[Error], of_fields: bool) -> list[Line2D]:
    """The legend's entries for those kinds of error that the diagram has."""
    numerical = "mesh and grid" if of_fields else "mesh"
    upright = {"linestyle": "", "markersize": 9}
    thick = upright | {"marker": "|", "markeredgewidth": 3.5, "alpha": _NUMERICAL["alpha"]}
    capped = upright | {"marker": _CAPPED_BAR, "markeredgewidth": 0.7, "fillstyle": "none"}
    kinds: list[tuple[bool, str, dict[str, Any]]] = [
        (any(error.numerical for error in errors), numerical, thick),
        (any(0 < error.of_search < math.inf for error in errors), "with the search", capped),
        (any(math.isinf(error.total) for error in errors), "may vanish", {"linestyle": ":"}),
    ]
    return [Line2D([], [], color=INK, label=name, **style) for there, name, style in kinds if there]


def _leaves_out_minima(results: Results, method: str) -> bool:
    """Whether a method that takes one minimum at a time has left some out, as not vertices."""
    bodies = set(results["spectrum"].query("method == @method")["minimum"].dropna())
    others = results["minima"].query("not vertex")["name"]
    return bool(bodies) and not bodies >= set(others)


def _moments(results: Results, method: str) -> str:
    """Caption lines with the moments of a method's counterpart of the measured ground state.

    That is its lowest level of the same spin, parity and isospin. Without one there are no lines.
    """
    if "nuclei" not in results or "measured" not in set((nuclei := results["nuclei"])["method"]):
        return ""
    measured = nuclei[nuclei["method"] == "measured"]
    ground = measured.iloc[0]
    own = nuclei[(nuclei["nucleus"] == ground["nucleus"]) & (nuclei["method"] == method)]
    isospin = abs(ground["protons"] - results.baryons / 2)
    alike = (own["spin"] == ground["spin"]) & (own["isospin"].fillna(isospin) == isospin)
    # A level without a parity comes in both.
    alike &= own["parity"].fillna(ground["parity"]) == ground["parity"]
    if not alike.any():
        return ""
    state = own[alike].iloc[0]
    label = spin_label(state["spin"], state["parity"])
    values = [(form, state[column]) for column, form in _MOMENTS.items()]
    lines = [form.format(value) for form, value in values if pd.notna(value) and value]
    # A method's strengths are those of decays to its own ground state.
    decays = own.dropna(subset="e2_to_ground")[: int(alike.iloc[0])]
    for decay in decays.itertuples():
        strength, start = decay.e2_to_ground, spin_label(decay.spin, decay.parity)
        lines.append(f"B(E2; {start}) = {strength:.2f} e² fm⁴")
    return "".join(f"\n{line}" for line in [f"lowest {label}:", *lines]) if lines else ""


def _level_label(row: pd.Series) -> str:
    about = ["I = ?" if pd.isna(row["isospin"]) else f"I = {spin_label(row['isospin'])}"]
    about += [short(row[key]) for key in ("minimum", "irrep") if pd.notna(row.get(key))]
    if FOR_PRINT.get():  # where a column has half the room
        details = "".join(f" {part.replace(' = ', '=')}" for part in about)
    else:
        details = f"  ({', '.join(about)})"
    return spin_label(row["spin"], parity_of(row)) + details


def _draw_column(axes: Axes, x: int, levels: list[_Shown], gap: float, points: int) -> float:
    """Draw one column of labelled levels, and return the height of the highest label."""
    label_heights, end = spread([level.height for level in levels], gap), x + _LINE_WIDTH
    for number, (level, label_height) in enumerate(zip(levels, label_heights, strict=True)):
        height, label, colour, _ = level
        axes.plot([x, end], [height, height], "-" if _is_sure(level) else ":", color=colour)
        axes.plot([end, x + 0.29], [height, label_height], color=GREY, linewidth=0.5)
        axes.text(x + 0.3, label_height, label, va="center", color=colour, fontsize=points)
        _draw_bars(axes, x + _LINE_WIDTH * (number % _BAR_PLACES + 0.5) / _BAR_PLACES, level)
    return label_heights[-1]


def _draw_bars(axes: Axes, x: float, level: _Shown) -> None:
    height, _, colour, error = level
    total = error.total if error.of_search and _is_sure(level) else 0
    for half, style in ((error.numerical, _NUMERICAL), (total, _TOTAL)):
        if half:
            axes.plot([x, x], [height - half, height + half], color=colour, **style)


def draw_ceilings(results: Results) -> Figure:
    """Draw the network's lowest levels against the ceiling, to show whether they settle."""
    levels = results["ceilings"]
    if levels["ceiling"].nunique() < 2:
        return notice(f"B = {results.baryons}: too few saddles under the ceiling to vary it")
    figure, (absolute, relative) = panels(
        2,
        f"B = {results.baryons}: network levels as the ceiling rises",
        2,
        (4.9, 4.2),
        Margins(0.9, 0.65, 0.1, (0, 1.9, 0)),
    )
    ground = levels.groupby("ceiling")["energy_mev"].transform("min")
    levels = levels.assign(excitation=levels["energy_mev"] - ground)
    count = min(_LEVELS_TRACKED, results.lowest_listed)
    last = levels[levels["ceiling"] == levels["ceiling"].max()].nsmallest(count, "energy")
    for _, row in last.iterrows():
        track = levels[(levels[_STATE] == row[_STATE]).all(axis="columns")]
        name = sector_label(row) + (f", level {row['level']:g}" if row["level"] else "")
        for axes, column in ((absolute, "energy_mev"), (relative, "excitation")):
            axes.plot(
                track["ceiling"],
                track[column],
                "o-" if row["parity"] > 0 else "s--",
                markersize=4,
                label=name,
            )
    steps = levels.drop_duplicates("ceiling")
    for axes, label in ((absolute, "energy (MeV)"), (relative, "excitation energy (MeV)")):
        axes.set_xticks(
            steps["ceiling"],
            [f"{c:.2f}\n({n})" for c, n in zip(steps["ceiling"], steps["saddles"], strict=True)],
        )
        axes.set(xlabel="ceiling (and saddles under it)", ylabel=label)
    figure.legend(*absolute.get_legend_handles_labels(), loc="center right", fontsize=8)
    return figure
