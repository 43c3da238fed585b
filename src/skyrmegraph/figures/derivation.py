"""A derived point model: its radial functions, and how well they give the energies of fields."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skyrmegraph.figures.style import BLUE, GREY, INK, RED, panels
from skyrmegraph.model.potential import FUNCTIONS, RADII, Potential
from skyrmegraph.model.published_potential import published_potential

_COLOURS = RED, "#d98a1f", BLUE, INK
# In bond lengths, and in bond energies.
_DISTANCES, _ENERGIES = (0.65, 2.4), (-1.3, 3.0)


def draw_derivation(potential: Potential, held: pd.DataFrame) -> Figure:
    """The functions beside the published ones, and the errors for held minima and saddles."""
    figure, (functions, errors) = panels(2, "The derived point model", 2, (4.9, 4.0))
    _draw_functions(functions, potential)
    _draw_errors(errors, held.dropna(subset="relative_error"))
    return figure


def _draw_functions(axes: Axes, potential: Potential) -> None:
    for name, colour, values in zip(FUNCTIONS, _COLOURS, potential.values.T, strict=True):
        axes.plot(RADII, values, color=colour, label=name)
    for colour, values in zip(_COLOURS, published_potential().channels.T, strict=False):
        axes.plot(RADII, values, "--", color=colour, linewidth=0.8)
    axes.plot([], [], "--", color=GREY, linewidth=0.8, label="published, for alpha = 0.95")
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.set(
        xlim=np.multiply(_DISTANCES, potential.bond_length),
        ylim=np.multiply(_ENERGIES, potential.bond_energy),
        xlabel="distance r",
        ylabel="energy of a pair; d(r) for the density",
    )
    axes.legend()


def _draw_errors(axes: Axes, held: pd.DataFrame) -> None:
    for kind, marker, shift in (("minimum", "o", -0.12), ("saddle", "x", 0.12)):
        for tested, colour in ((False, GREY), (True, RED)):
            rows = held[(held["kind"] == kind) & (held["tested"] == tested)]
            label = f"{kind}, {'not fitted' if tested else 'fitted'}"
            errors = 100 * rows["relative_error"]
            axes.plot(rows["B"] + shift, errors, marker, color=colour, markersize=4, label=label)
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.set(
        xticks=sorted(set(held["B"])),
        xlabel="B",
        ylabel="binding of particles less that of fields (%)",
    )
    axes.legend()
