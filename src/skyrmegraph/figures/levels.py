"""Level diagrams, and how the network's levels move with its ceiling."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skyrmegraph import published
from skyrmegraph.figures.style import (
    BLUE,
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
from skyrmegraph.tables.results import Results

_LEVELS_SHOWN = 8
_HIGHEST_MEV = 16
_SECTORS_SHOWN = 6
_COLUMN_INCHES, _LABEL_POINTS = 2.5, 10


def draw_levels(results: Results) -> Figure:
    """The lowest level of each sector by each method, beside the measured nucleus."""
    columns: dict[str, list[tuple[float, str, str]]] = {}
    for method, title in (("rigid", "rigid body"), ("graph", "graph"), ("network", "network")):
        levels = results["spectrum"][results["spectrum"]["method"] == method].sort_values("energy")
        sector = levels.columns.intersection(["isospin", "spin", "parity", "rigid_parity"])
        levels = levels.drop_duplicates(list(sector)).head(_LEVELS_SHOWN)
        if len(levels):
            ground = levels["energy_mev"].iloc[0]
            # A few high levels would squash the low ones together.
            levels = levels.head(max(3, (levels["energy_mev"] < ground + _HIGHEST_MEV).sum()))
            columns[f"{title}\nfrom {ground:.1f} MeV"] = [
                (row["energy_mev"] - ground, _level_label(row), BLUE if row["isospin"] < 1 else RED)
                for _, row in levels.iterrows()
            ]
    measured = published.table("measured_levels").query("B == @results.baryons")
    if len(measured):
        columns[f"{measured['nucleus'].iloc[0]}, measured\n(RIPL-3)"] = [
            (row["excitation_mev"], spin_label(row["spin"], row["parity"]), INK)
            for _, row in measured.iterrows()
        ]
    title = f"B = {results.baryons}: the lowest level of each spin, parity and isospin"
    size = 0.8 + _COLUMN_INCHES * len(columns), 5.0
    figure, (axes,) = panels(1, title, size=size, margins=Margins(bottom=0.55))
    top = max([1.0] + [height for column in columns.values() for height, _, _ in column])
    highest = max(
        [top]
        + [_draw_column(axes, x, column, top / 20) for x, column in enumerate(columns.values())]
    )
    axes.set_xticks([x + 0.3 for x in range(len(columns))], list(columns))
    axes.set(
        xlim=(-0.1, max(1, len(columns))),
        ylim=(-0.04 * top, 1.05 * highest),
    )
    axes.set_ylabel("excitation energy (MeV)", fontsize=_LABEL_POINTS)
    axes.tick_params(labelsize=_LABEL_POINTS)
    axes.tick_params(axis="x", length=0)
    return figure


def _level_label(row: pd.Series) -> str:
    minimum = "" if pd.isna(row["minimum"]) else f", {short(row['minimum'])}"
    return f"{spin_label(row['spin'], parity_of(row))}  (I = {spin_label(row['isospin'])}{minimum})"


def _draw_column(axes: Axes, x: int, levels: list[tuple[float, str, str]], gap: float) -> float:
    """Returns the height of the highest label."""
    places = spread([height for height, _, _ in levels], gap)
    for (height, label, colour), place in zip(levels, places, strict=True):
        axes.plot([x, x + 0.22], [height, height], color=colour)
        axes.plot([x + 0.22, x + 0.29], [height, place], color=GREY, linewidth=0.5)
        axes.text(x + 0.3, place, label, va="center", color=colour, fontsize=_LABEL_POINTS)
    return places[-1]


def draw_ceilings(results: Results) -> Figure:
    """The lowest level of the lowest sectors against the ceiling: the test of the approximation."""
    levels = results["ceilings"].query("level == 0")
    if levels["ceiling"].nunique() < 2:
        return notice(f"B = {results.baryons}: too few saddles under the ceiling to vary it")
    figure, (absolute, relative) = panels(
        2,
        f"B = {results.baryons}: network levels as the ceiling rises",
        2,
        (4.9, 4.2),
        Margins(0.8, 0.65, 0.1, (0, 1.6, 0)),
    )
    ground = levels.groupby("ceiling")["energy_mev"].transform("min")
    levels = levels.assign(excitation=levels["energy_mev"] - ground)
    last = levels[levels["ceiling"] == levels["ceiling"].max()].nsmallest(_SECTORS_SHOWN, "energy")
    for _, row in last.iterrows():
        track = levels.query(
            "isospin == @row.isospin and spin == @row.spin and parity == @row.parity"
        )
        for axes, column in ((absolute, "energy_mev"), (relative, "excitation")):
            axes.plot(
                track["ceiling"],
                track[column],
                "o-" if row["parity"] > 0 else "s--",
                markersize=4,
                label=sector_label(row),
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
