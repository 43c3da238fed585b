"""What Model and FieldModel return alike: units, routes, levels and wavefunctions."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
import pandas as pd

from skyrmegraph.errors import UserError
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs import arguments
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.region import Region
from skyrmegraph.quantum.solver import State
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.search.stationary import Point

if TYPE_CHECKING:
    from skyrmegraph.library.fields.skyrme_field import SkyrmeField

Stop = TypeVar("Stop", Point, "SkyrmeField")

_WAVEFUNCTION_COLUMNS = ["saddle", "minimum", "edge", "distance", "energy"]
_WAVEFUNCTION_COLUMNS += ["probability", "density", "amplitude"]
_WAVEFUNCTION_COLUMNS += ["volume_fraction", "volume_density"]


@dataclass(eq=False, repr=False)
class NamedPoint(Point):
    """A minimum or saddle of particles, with the name that it has in a campaign's tables."""

    name: str

    def __repr__(self) -> str:
        return (
            f"<{self.name}, of {len(self.coordinates)} particles at the energy {self.energy:.6f}>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Pathway(Generic[Stop]):
    """A route between two minima: `saddles[i]` joins `minima[i]` and `minima[i + 1]`."""

    minima: tuple[Stop, ...]
    saddles: tuple[Stop, ...]

    def __repr__(self) -> str:
        if not self.minima:
            return "<empty connection>"
        first, last = (
            getattr(end, "name", None) or f"{end.energy:.4f}"
            for end in (self.minima[0], self.minima[-1])
        )
        over = "1 saddle" if len(self.saddles) == 1 else f"{len(self.saddles)} saddles"
        return (
            f"<connection from {first} to {last} over {over}, with the barrier {self.barrier:.4f}>"
        )

    @property
    def saddle_energy(self) -> float:
        """The interaction energy of the highest saddle."""
        return max(saddle.energy for saddle in self.saddles)

    @property
    def barrier(self) -> float:
        """The height of the highest saddle above the first minimum."""
        return self.saddle_energy - self.minima[0].energy


def level_table(
    solved: Iterable[tuple[State, float]], baryons: int, constants: Constants
) -> pd.DataFrame:
    """The levels of one sector, from its states and their mesh errors."""
    rows = [
        (number, state.energy, constants.total_mev(baryons, state.energy), error)
        for number, (state, error) in enumerate(solved)
    ]
    return pd.DataFrame(rows, columns=["level", "energy", "energy_mev", "mesh_error"])


@dataclass(frozen=True)
class ModelUnits:
    """Planck's constant in the model's units, those units in MeV and fm, and Skyrme's couplings.

    `F_pi` is in MeV, in the convention in which 186 is measured. Without a Skyrme term, it and `e`
    are None. `fitted_to` says what they give one Skyrmion, and is None for units of your own.
    """

    hbar: float
    energy_unit_mev: float
    length_unit_fm: float
    F_pi: float | None
    e: float | None
    pion_mass_mev: float
    fitted_to: str | None


def units_of(theory: Theory, constants: Constants) -> ModelUnits:
    """The units of a theory that is quantized with these constants."""
    from skyrmegraph.field.levels.units import Units  # slow to import
    from skyrmegraph.field.nucleon_fits import fitted_to

    hbar, unit = constants.hbar, constants.energy_unit_mev
    f_pi, e = Units(hbar, unit).couplings(theory) if theory.c4 else (None, None)
    pion, aim = theory.m * hbar * unit, fitted_to(theory, hbar, unit)
    return ModelUnits(hbar, unit, constants.length_unit_fm, f_pi, e, pion, aim)


def wavefunction_table(
    region: Region,
    names: Sequence[Mapping[Any, str | None]],
    sector: Sector,
    level: object,
    mass: float,
) -> pd.DataFrame:
    """A level's wavefunction. Distances are as far as one Skyrmion of this mass would move.

    `names` are those of the minima and of the saddles, by index. One that has none is numbered.
    """
    number = arguments.number(level, "level")
    if number % 1 or number < 0:
        raise arguments.wrong("level must be one of 0, 1, 2 ...", level)
    states = region.solver.solve(sector, int(number) + 1)
    if len(states) <= number:
        has = f"only the levels up to {len(states) - 1}" if states else "no level"
        raise UserError(f"the symmetries leave {has} of this isospin, spin and parity")
    labels = [
        known.get(index) or str(index + 1)
        for known, indices in zip(names, (region.minima, region.saddles), strict=True)
        for index in indices
    ]
    rows = _wavefunction_rows(region, labels, sector, states[-1][0], math.sqrt(mass))
    return pd.DataFrame(rows, columns=_WAVEFUNCTION_COLUMNS)


def _wavefunction_rows(
    region: Region, labels: list[str], sector: Sector, state: State, unit: float
) -> Iterator[tuple[Any, ...]]:
    """`labels` name the graph's first vertices, which are the minima and then the saddles."""
    graph, minima = region.graph, len(region.minima)
    onward = {edge.start.vertex: edge.end.vertex for edge in graph.edges}
    below_saddle = {vertex: (labels[vertex], 0.0) for vertex in range(minima, len(labels))}
    swept: dict[int, tuple[Floats, float]] = {}
    for index in region.saddles:
        swept = region.volume_fractions(index) | swept
    for number, edge in enumerate(graph.edges):
        profile, ends, foot = edge.profile, edge.profile.positions, edge.end.vertex
        saddle, start = below_saddle[edge.start.vertex]
        below_saddle.setdefault(foot, (saddle, start + ends[-1]))
        while foot in onward:
            foot = onward[foot]
        middles = (ends[:-1] + ends[1:]) / 2
        amplitudes = sector.in_standard_basis(state.along(number, middles / ends[-1])[0])
        fractions, volume = swept.get(number, (np.full(len(middles), math.nan), math.nan))
        in_volume = volume * (np.abs(amplitudes) ** 2).sum(axis=1)
        amplitudes = amplitudes * np.sqrt(unit * profile.weights / len(edge.group))[:, None]
        density = (np.abs(amplitudes) ** 2).sum(axis=1)
        label = saddle, labels[foot] if foot < minima else None, number
        where = (start + middles) / unit, profile.potentials
        columns = (
            *where,
            density * profile.lengths / unit,
            density,
            amplitudes,
            fractions,
            in_volume,
        )
        yield from ((*label, *cells) for cells in zip(*columns, strict=True))
    for vertex, values in zip(graph.lone_vertices(), state.lone_values, strict=True):
        name = labels[vertex] if vertex < minima else None
        held = state.on_vertices[vertex], math.nan, sector.in_standard_basis(values)
        yield None, name, -1, 0.0, graph.vertices[vertex].energy, *held, math.nan, math.nan
