"""Level diagrams, and how the network's levels move with its ceiling."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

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
from skyrmegraph.tables.results import Results

_MOST_LEVELS = 16
_HIGHEST_MEV = 16
_SECTORS_SHOWN = 6
_COLUMN_INCHES = 2.5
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


def draw_levels(results: Results) -> Figure:
    """The lowest levels by each method, beside the measured nucleus.

    Particles have so many that only the lowest of each sector is shown.
    """
    columns: dict[str, list[tuple[float, str, str]]] = {}
    spectrum, of_fields = results["spectrum"].sort_values("energy"), "attempts" in results
    grounds = spectrum.groupby("method")["energy_mev"].first()
    count = min(results.lowest_listed, _MOST_LEVELS)
    for method, title in _TITLES.items():
        levels = spectrum[spectrum["method"] == method]
        sector = levels.columns.intersection(["isospin", "spin", "parity", "rigid_parity"])
        levels = (levels if of_fields else levels.drop_duplicates(list(sector))).head(count)
        if len(levels):
            ground = grounds.get("rigid" if method == "harmonic" else method, grounds[method])
            # A few high levels would squash the low ones together.
            levels = levels.head(
                max(3, (levels["energy_mev"] < grounds[method] + _HIGHEST_MEV).sum())
            )
            heading = f"{title}, of vertices" if _leaves_out_minima(results, method) else title
            columns[f"{heading}\nfrom {ground:.1f} MeV{_moments(results, method)}"] = [
                (
                    row["energy_mev"] - ground,
                    _level_label(results, row),
                    BLUE if row["isospin"] < 1 else RED,
                )
                for _, row in levels.iterrows()
            ]
    measured = published.table("measured_levels").query("B == @results.baryons")
    if len(measured):
        nucleus = measured["nucleus"].iloc[0]
        columns[f"{nucleus}, measured\nwith sure J and parity{_moments(results, 'measured')}"] = [
            (row["excitation_mev"], _level_label(results, row), INK)
            for _, row in measured[measured["nucleus"] == nucleus].head(count).iterrows()
        ]
    shown = "levels" if of_fields else "level of each spin, parity and isospin"
    title = f"B = {results.baryons}: the lowest {shown}"
    points = 8 if FOR_PRINT.get() else 10
    captions = 0.2 + 0.0175 * points * max((name.count("\n") + 1 for name in columns), default=2)
    size = 0.8 + _COLUMN_INCHES * len(columns), 4.45 + captions
    figure, (axes,) = panels(1, title, size=size, margins=Margins(bottom=captions))
    top = max([1.0] + [height for column in columns.values() for height, _, _ in column])
    labels = [_draw_column(axes, x, c, top / 20, points) for x, c in enumerate(columns.values())]
    highest = max([top, *labels])
    axes.set_xticks([x + 0.3 for x in range(len(columns))], list(columns))
    axes.set(
        xlim=(-0.1, max(1, len(columns))),
        ylim=(-0.04 * top, 1.05 * highest),
    )
    axes.set_ylabel("excitation energy (MeV)", fontsize=points)
    axes.tick_params(labelsize=points)
    axes.tick_params(axis="x", length=0)
    return figure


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


def _level_label(results: Results, row: pd.Series) -> str:
    about = ["I = ?" if pd.isna(row["isospin"]) else f"I = {spin_label(row['isospin'])}"]
    about += [short(row[key]) for key in ("minimum", "irrep") if pd.notna(row.get(key))]
    if FOR_PRINT.get():  # where a column has half the room
        details = "".join(f" {part.replace(' = ', '=')}" for part in about)
    else:
        details = f"  ({', '.join(about)})"
    doubt = "?" if row.get("minimum") in results.undecided else ""
    return spin_label(row["spin"], parity_of(row)) + doubt + details


def _draw_column(
    axes: Axes, x: int, levels: list[tuple[float, str, str]], gap: float, points: int
) -> float:
    """Draw one column of labelled levels, and return the height of the highest label."""
    label_heights = spread([height for height, _, _ in levels], gap)
    for (height, label, colour), label_height in zip(levels, label_heights, strict=True):
        axes.plot([x, x + 0.22], [height, height], color=colour)
        axes.plot([x + 0.22, x + 0.29], [height, label_height], color=GREY, linewidth=0.5)
        axes.text(x + 0.3, label_height, label, va="center", color=colour, fontsize=points)
    return label_heights[-1]


def draw_ceilings(results: Results) -> Figure:
    """Draw the lowest sectors' lowest levels against the ceiling, to show whether they settle."""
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
    count = min(_SECTORS_SHOWN, results.lowest_listed)
    last = levels[levels["ceiling"] == levels["ceiling"].max()].nsmallest(count, "energy")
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
