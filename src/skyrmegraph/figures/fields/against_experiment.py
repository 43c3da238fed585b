"""Form factors, charge densities and binding energies, beside the measured ones."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, MaxNLocator

from skyrmegraph.figures.style import BLUE, GREY, INK, RED, notice, panels, spin_label
from skyrmegraph.model.arrays import Floats
from skyrmegraph.stages.fields.nuclei import MeasuredCharge
from skyrmegraph.stages.fields.observables import R_FM
from skyrmegraph.tables.fields.ground_states import (
    excited_quadrupoles,
    ground_states,
    mirror_differences,
)
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row, records

_COLOURS = {"rigid": BLUE, "graph": GREY, "network": RED, "measured": INK}
_MARKERS = {"rigid": "o", "graph": "s", "network": "^", "measured": "D"}
_TRANSITIONS_SHOWN = 4
# Form factors are not resolved below this, and densities are drawn as far as this share of theirs.
_FAINT = 1e-3


def draw_form_factors(results: Results) -> Figure:
    """The ground states' form factors and densities, and the lowest transitions out of them."""
    grounds = records(ground_states([results]).query("method != 'measured'"))
    grounds = [row for row in grounds if pd.notna(row["charge_radius_fm"])]
    if not grounds:
        return notice(f"B = {results.baryons}: no measured nucleus has a level with a form factor")
    decays = _decays_to(results, [row for row in grounds if not row["isospin"]])
    title = f"B = {results.baryons}: charges of the ground states"
    figure, (elastic, density, *last) = panels(3 if decays else 2, title, 3, (4.0, 3.6))
    nuclei = itertools.groupby(grounds, lambda row: row["nucleus"])
    for (_, rows), style in zip(nuclei, itertools.cycle(("-", "--"))):
        _draw_nucleus(results, list(rows), elastic, density, style)
    density.set(xlabel="r, fm", ylabel="charge density, e / fm³", xmargin=0)
    for row in decays:
        points = results.table("transition_form_factors", row)
        label = f"{spin_label(row['from_spin'], row['from_parity'])} at {row['energy_mev']:.1f} MeV"
        last[0].plot(
            points["q_per_fm"], abs(points["form_factor"]), label=f"{row['multipole']} to {label}"
        )
    names = ["elastic |F|", *(f"transition |F|, {row['method']}" for row in decays[:1])]
    for axes, name in zip([elastic, *last], names, strict=True):
        axes.set(xlabel="q, 1 / fm", ylabel=name, ylim=(_FAINT, 1.5), xmargin=0)
        _logarithmic(axes)
        axes.legend(loc="upper right", fontsize=8)
    return figure


def _logarithmic(axes: Axes) -> None:
    """Make the y axis logarithmic, with plain numbers, since no label is parsed as mathematics."""
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(LogFormatter())


def _draw_nucleus(
    results: Results, grounds: Sequence[Row], elastic: Axes, density: Axes, style: str
) -> None:
    """The form factor and density of one nucleus, by each method and as measured."""
    for row in grounds:
        q, factor = results.table("form_factors", row)[["q_per_fm", "form_factor"]].T.values
        densities = results.table("charge_densities", row)
        label = f"{row['nucleus']}, {spin_label(row['spin'], row['parity'])}, {row['method']}"
        elastic.plot(q, abs(factor), style, color=_COLOURS[row["method"]], label=label)
        if len(densities):  # a graph has none unless it was measured along every descent
            r, rho = densities[["r_fm", "density_e_per_fm3"]].T.values
            _draw_density(density, r, rho, style, _COLOURS[row["method"]])
    if measured := MeasuredCharge.of(row["nucleus"]):
        label = f"{row['nucleus']}, measured"
        elastic.plot(q, abs(measured.form_factor(q)), style, color=INK, label=label)
        _draw_density(density, R_FM, row["protons"] * measured.density(R_FM), style, INK)


def _draw_density(axes: Axes, r: Floats, density: Floats, style: str, colour: str) -> None:
    end = np.flatnonzero(density > _FAINT * density.max())[-1] + 1
    axes.plot(r[:end], density[:end], style, color=colour)


def _decays_to(results: Results, grounds: Sequence[Row]) -> list[Row]:
    """The lowest transitions to the last of these states, whose method has the most in it."""
    if not grounds:
        return []
    labels = {key: grounds[-1][key] for key in ("method", "minimum")}
    labels |= {f"to_{key}": grounds[-1][key] for key in ("spin", "parity", "level")}
    return records(results.table("transitions", labels).nsmallest(_TRANSITIONS_SHOWN, "energy_mev"))


def draw_binding(all_results: Sequence[Results]) -> Figure:
    """Binding per nucleon, mirror nuclei and excited states' quadrupoles, where there are any."""
    grounds, mirrors = ground_states(all_results), mirror_differences(all_results)
    shapes = excited_quadrupoles(all_results)
    if grounds.empty:
        return notice("no level has a binding energy")
    count = 1 + (not mirrors.empty) + (not shapes.empty)
    figure, grid = panels(count, "Binding and charge beside the measured ones", 3, (4.0, 3.6))
    # Of each B, the nucleus that is listed first has the least isospin.
    firsts = grounds[grounds["nucleus"].isin(grounds.drop_duplicates("B")["nucleus"])]
    _against_baryons(grid[0], firsts, "binding_per_nucleon_mev", "binding per nucleon, MeV")
    if (firsts["binding_mev"] > 0).all():
        _logarithmic(grid[0])
    if not mirrors.empty:
        _against_baryons(grid[1], mirrors, "difference_mev", "difference of mirror nuclei, MeV")
        grid[1].axhline(0, color=GREY, linewidth=0.5)
    if not shapes.empty:
        rows = records(shapes)
        labels = [
            f"{r['nucleus']} {spin_label(r['spin'], r['parity'])}\n{r['method']}" for r in rows
        ]
        grid[-1].bar(labels, shapes["quadrupole_efm2"], color=[_COLOURS[r["method"]] for r in rows])
        grid[-1].axhline(0, color=GREY, linewidth=0.5)
        grid[-1].set_ylabel("quadrupole moment, e fm²")
    return figure


def _against_baryons(axes: Axes, table: pd.DataFrame, column: str, label: str) -> None:
    for method, colour in _COLOURS.items():
        if len(rows := table[table["method"] == method]):
            style = f"{_MARKERS[method]}-"
            axes.plot(rows["B"], rows[column], style, color=colour, ms=4, lw=0.8, label=method)
    axes.set(xlabel="B", ylabel=label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.legend(fontsize=8)
