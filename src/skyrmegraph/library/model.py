"""The library for notebooks: relax, connect and quantize, without Snakemake."""

import re
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skyrmegraph import published
from skyrmegraph.errors import UserError, warn_caller
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.files import PathLike
from skyrmegraph.inputs import arguments, structures
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.particles import particle_constants
from skyrmegraph.inputs.potentials import load_potential
from skyrmegraph.library.common import (
    ModelUnits,
    NamedPoint,
    Pathway,
    level_table,
    units_of,
    wavefunction_table,
)
from skyrmegraph.library.geometry import geometry_table, stretches_of_particles
from skyrmegraph.model import lattice
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.energy import energy_and_gradient
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.model.streams import Random, Stream
from skyrmegraph.model.symmetry import point_group_name, rotation_group_name, symmetries
from skyrmegraph.native.machine import usable_cores
from skyrmegraph.native.threads import using_threads
from skyrmegraph.network.explore import Effort, find_minima
from skyrmegraph.network.intermediates import join_by_bands
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.profiles import RouteTracer
from skyrmegraph.network.routes import Network, graph_edges
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.region import Region
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.search.band import CONVERGED, DIVERGED, OUT_OF_STEPS, USUAL_FAILURES
from skyrmegraph.search.minima import relax
from skyrmegraph.search.stationary import Point
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import BandSettings
from skyrmegraph.settings.tree import Settings
from skyrmegraph.tables import storage
from skyrmegraph.tables.points.potential import potential_rows

__all__ = ["Connection", "Model", "Point", "read_structures", "read_table"]


@dataclass(frozen=True, eq=False, repr=False)
class Connection(Pathway[Point]):
    """A way from one minimum to another: `saddles[i]` joins `minima[i]` and `minima[i + 1]`.

    `images` (n, B, 7) lie along its descent curves, at these `distances` and `energies`.
    """

    images: Floats
    distances: Floats
    energies: Floats


class Model:
    """The model under some settings, which are the keys of `config.yaml`.

    For example `Model(potential="mine.csv", constants={"hbar": 20})`. With the name of a field
    model as its `potential`, it is derived from that theory.
    """

    def __init__(self, **settings: object) -> None:
        self._set_up(load_config(None, settings), usable_cores())

    def _set_up(self, config: Settings, threads: int) -> None:
        constants = particle_constants(config)
        self._config, self._given_constants = config, Constants(**constants.model_dump())
        self._theory, self._held = LIGHTLY_BOUND, list[storage.Row]()
        if name := config.derived_from:
            from skyrmegraph.library.derived import derivation_of, held_samples  # slow to import
            from skyrmegraph.tables.fields.held import compared_rows

            derivation = derivation_of(config, name)
            samples, self._theory = held_samples(derivation, threads), derivation.space.theory
            potential = derivation.potential(samples)
            self._held = list(compared_rows(potential, samples, derivation.test_round))
        else:
            potential = load_potential(config.potential)
        self._surface = Surface(potential, config.orientation_weight(constants))

    def __repr__(self) -> str:
        potential = self._surface.potential
        name = "published" if potential.digest == published_potential().digest else potential.digest
        bond = f"{potential.bond_energy:.4f} deep at r = {potential.bond_length:.2f}"
        name = self._config.derived_from or name
        return f"<point model with the potential {name}, whose bond is {bond}>"

    @classmethod
    def _of(cls, config: Settings, threads: int) -> "Model":
        """The model of settings that are already checked."""
        model = cls.__new__(cls)
        model._set_up(config, threads)
        return model

    @classmethod
    def _on(cls, surface: Surface, settings: Mapping[str, object]) -> "Model":
        """The model of these settings, with a potential and metric that are already at hand."""
        model = cls(**settings)
        model._surface = surface
        return model

    @property
    def units(self) -> ModelUnits:
        """Its units. F_pi, e and the pion's mass are those of the theory that it stands for."""
        return units_of(self._theory, self._constants)

    @property
    def constants(self) -> Constants:
        """The mass M and moment of inertia L of one particle, with hbar and the units."""
        return self._constants

    @property
    def potential(self) -> pd.DataFrame:
        """The radial functions and their slopes, as in `potential.parquet`."""
        return storage.as_frame("potential", potential_rows(self._surface.potential))

    @property
    def held(self) -> pd.DataFrame:
        """For a derived model, the fields that it was fitted to and tested on, with its errors."""
        if not self._held:
            raise UserError("this model was not derived here; see FieldModel.point_model")
        return storage.as_frame("held", self._held)

    def lattice_start(self, cluster: str | ArrayLike) -> Floats:
        """The lattice cluster of a published name such as "7a", or on integer sites (B, 3)."""
        if isinstance(cluster, str):
            name = re.fullmatch(r"(\d+)[a-z]", cluster)
            known = published.sites(int(name[1])) if name else {}
            if cluster not in known:
                raise UserError(f"no published minimum is called {cluster!r}")
            cluster = known[cluster]
        return lattice.configuration(arguments.sites(cluster), self._surface.potential.bond_length)

    def energy(self, coordinates: ArrayLike | Point) -> float:
        """The interaction energy of a configuration."""
        return energy_and_gradient(self._surface.potential, arguments.configuration(coordinates))[0]

    def gradient(self, coordinates: ArrayLike | Point) -> Floats:
        """The energy's gradient (B, 7), tangent to each particle's sphere of orientations."""
        return energy_and_gradient(self._surface.potential, arguments.configuration(coordinates))[1]

    def relax(self, coordinates: ArrayLike | Point) -> Point:
        """The minimum that steepest descent reaches, centred and with a standard handedness."""
        minimum = relax(self._surface, arguments.configuration(coordinates), self._rng())
        if minimum is None:
            raise UserError("this configuration does not relax to one bound cluster")
        return minimum

    def connect(self, source: Point, target: Point, *, lowest: bool = False) -> Connection:
        """Join two minima by bands: through the lowest direct saddle, as an edge of the graph does.

        With `lowest`, or if there is no direct saddle, take the lowest route that the bands show.
        Bands that do not converge are left out, with a warning if they are more than usual.
        """
        lowest = arguments.flag(lowest, "lowest")
        landscape = self._landscape([source, target], [])
        if len(landscape.minima) == 1:
            raise UserError("the two are the same minimum")
        wanted, bands = self._config.labellings, self._config.bands
        with using_threads(1):  # BLAS's threads only wait on each other for such small matrices
            statuses = join_by_bands(landscape, (0, 1), [0, 1], wanted, bands, self._config.seed)
        network = Network(len(landscape.minima), landscape.saddles)
        routes = (
            list(network.lowest_routes([0, 1]).values()) if lowest else graph_edges(network, [0, 1])
        )
        failures = _failures(statuses, bands)
        if not routes:
            advice = failures or "raise labellings.keep, or run the campaign"
            raise UserError(f"the bands found no route; {advice}")
        if statuses[CONVERGED] < (1 - USUAL_FAILURES) * statuses.total():
            warn_caller(f"a lower route may have been missed: {failures}")
        profile = RouteTracer(landscape).profile(routes[0])
        minima, saddles = (
            tuple(Point(catalogue[index].energy, catalogue[index].coordinates) for index in indices)
            for catalogue, indices in (
                (landscape.minima, routes[0].minima),
                (landscape.saddles, routes[0].saddles),
            )
        )
        return Connection(
            minima, saddles, profile.path.images, profile.distances, profile.path.energies
        )

    def quantize(
        self, *parts: Connection | Point, isospin: float, spin: float, parity: int | None = None
    ) -> pd.DataFrame:
        """The lowest levels on the graph that these connections and minima make up.

        A minimum alone is a rigid body. With no parity there are no mirror copies, as in the paper.
        """
        sector = arguments.sector(isospin, spin, parity)
        landscape = self._landscape(*_points_of(parts))
        solver, count = self._region(landscape, sector).solver, self._config.quantum.levels
        baryons = len(landscape.minima[0].coordinates)
        sector.require_possible(baryons)
        return level_table(solver.solve(sector, count), baryons, self._constants)

    def wavefunction(
        self,
        *parts: Connection | Point,
        isospin: float,
        spin: float,
        parity: int | None = None,
        level: int = 0,
    ) -> pd.DataFrame:
        """The state of one of the levels that `quantize` gives, along each edge of the graph."""
        sector, (minima, saddles) = arguments.sector(isospin, spin, parity), _points_of(parts)
        landscape = self._landscape(minima, saddles).sorted_by_energy()
        sector.require_possible(len(landscape.minima[0].coordinates))
        names = (
            {landscape.minima.find(p): p.name for p in minima if isinstance(p, NamedPoint)},
            {landscape.saddles.find(p): p.name for p in saddles if isinstance(p, NamedPoint)},
        )
        region = self._region(landscape, sector)
        return wavefunction_table(region, names, sector, level, self._constants.M)

    def geometry(self, connection: Connection) -> pd.DataFrame:
        """The inertia, the connection, the mass and the volume fraction along a route."""
        if not isinstance(connection, Connection):
            raise arguments.wrong("expected a connection, as Model.connect returns it", connection)
        along = connection.images, connection.distances, connection.energies
        return geometry_table(stretches_of_particles(*along, self._constants))

    def point_group(self, coordinates: ArrayLike | Point) -> str:
        """The Schoenflies name of a configuration's symmetries, with reflections, such as Td."""
        group = symmetries(arguments.configuration(coordinates))
        return point_group_name(rotation_group_name(group), group)

    @property
    def _constants(self) -> Constants:
        return self._given_constants

    def _region(self, landscape: Landscape, sector: Sector) -> Region:
        indices = range(len(landscape.minima)), range(len(landscape.saddles))
        pieces = Pieces(landscape, self._constants, with_parity=sector.parity is not None)
        return Region(pieces, *indices, self._config.quantum.element_length)

    def _lowest_minima(self, baryons: int, count: int) -> list[Floats]:
        """The configurations of this many lowest minima, from the campaign's first search."""
        landscape, effort = Landscape(self._surface), Effort(**self._config.discovery.model_dump())
        deque(find_minima(landscape, baryons, effort, self._random(Stream.DISCOVERY, baryons)()), 0)
        return [minimum.coordinates for minimum in landscape.sorted_by_energy().minima][:count]

    def _random(self, stream: Stream, baryons: int) -> Random:
        return stream.seeded(self._config.seed, baryons)

    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(self._config.seed)

    def _landscape(self, minima: Sequence[Point], saddles: Sequence[Point]) -> Landscape:
        if not minima:
            raise UserError("expected minima, as Model.relax returns them")
        minima, saddles = ([*map(arguments.point, points)] for points in (minima, saddles))
        if len({len(point.coordinates) for point in (*minima, *saddles)}) > 1:
            raise UserError("the minima must have the same number of particles")
        landscape = Landscape(self._surface)
        if None in [*map(landscape.add_minimum, minima), *map(landscape.add_saddle, saddles)]:
            raise UserError("these are not stationary points of this model's potential")
        return landscape


def _points_of(parts: Sequence[Connection | Point]) -> tuple[list[Point], list[Point]]:
    minima: list[Point] = []
    saddles: list[Point] = []
    for part in parts:
        if not isinstance(part, Connection):
            minima.append(part)
        elif np.iterable(part.minima) and np.iterable(part.saddles):
            minima += part.minima
            saddles += part.saddles
        else:
            raise UserError("expected a connection, as Model.connect returns it")
    return minima, saddles


def _failures(statuses: Counter[str], bands: BandSettings) -> str:
    """How many bands did not converge, and what to do about it. Empty if all did."""
    remedies = {
        OUT_OF_STEPS: f"ran out of steps, so raise bands.max_steps from {bands.max_steps}",
        DIVERGED: f"diverged, so raise bands.images from {bands.images} or lower bands.spring",
    }
    causes = [f"{statuses[kind]} {remedy}" for kind, remedy in remedies.items() if statuses[kind]]
    failed = statuses.total() - statuses[CONVERGED]
    summary = f"{failed} of {statuses.total()} bands did not converge ({'; '.join(causes)})"
    return summary if failed else ""


def read_structures(path: PathLike, *, quaternion_order: str = "auto") -> dict[str, Floats]:
    """The configurations (B, 7) in a CSV or extended XYZ file, by name.

    `quaternion_order` is "wxyz" or "xyzw", for a file that does not state its own.
    """
    order = load_config(None, {"quaternion_order": quaternion_order}).quaternion_order
    by_name: dict[str, structures.Structure] = {}
    for structure in structures.named_structures([arguments.path(path)], order=order):
        structures.require_new_name(by_name.setdefault(structure.name, structure), structure)
    return {name: structure.coordinates for name, structure in by_name.items()}


def read_table(path: PathLike) -> pd.DataFrame:
    """A table of this or any earlier release. Its metadata is in the frame's `attrs`."""
    return storage.read_table(arguments.path(path))
