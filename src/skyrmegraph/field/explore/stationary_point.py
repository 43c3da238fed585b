"""A verified minimum or saddle, with all that the tables and the quantization need of it."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.extrapolation import Body, bodies, extrapolated
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import NOTHING, Frozen, averaged_inertia
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.modes import frequencies_of, is_free
from skyrmegraph.field.optimize.relax import ConvergedField, relax
from skyrmegraph.field.paths.eigenvector_following import reconverged
from skyrmegraph.field.shape.system import AnyShape, system_of
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.symmetry import point_group_name
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.settings.fields import PathSettings

_SMOOTHING_STEPS = 5


@dataclass(frozen=True, eq=False)
class StationaryPoint:
    """A verified minimum or saddle, as measured on the model's grid.

    `energy` is E - B E1, and `finer_energy` the same at the second spacing and margin.
    `extrapolated_energy` is its limit, which is itself unsure by `extrapolation_error`.
    `frequencies` are the lowest, and negative for an unstable mode. `coordinates` are the
    particles, in the frame of the field, if its theory has any. The first of its `bodies` has
    its radius, inertia and multipoles, and each other differs from that by one source of error.
    A minimum is `undecided` if it has a near symmetry on which the grid cannot decide. A point
    that is read from a table may bring `stored_symmetries`, which are then not sought again.
    """

    field: Field
    energy: float
    finer_energy: float
    extrapolated_energy: float
    extrapolation_error: float
    total_energy: float
    degree: float
    gradient_norm: float
    frequencies: Floats
    bodies: Sequence[Body]
    coordinates: Floats | None
    undecided: bool = False
    # This is no argument, so a copy with another field does not inherit it.
    stored_symmetries: list[SymmetryOperation] = dataclasses.field(default_factory=list, init=False)

    @classmethod
    def of(
        cls, space: Space, point: ConvergedField, max_steps: int, coordinates: Floats | None = None
    ) -> "StationaryPoint":
        """Measure a stationary field, and converge it again on other grids to find its errors.

        `coordinates` are its particles, if already labelled.
        """
        field, baryons, curvatures = point.field, point.baryons, point.modes.curvatures
        if coordinates is None:
            coordinates = system_of(field.theory).particles(field, baryons)
        finer, box = reconverged(space.finer(), point, max_steps), space.wider()
        wider = reconverged(box, point, max_steps) if box else None
        limit, doubt = extrapolated(space, field, finer, baryons)
        return cls(
            field=field,
            energy=space.interaction(point.total_energy, baryons),
            finer_energy=space.finer().interaction(energy_of(finer), baryons),
            extrapolated_energy=limit,
            extrapolation_error=doubt,
            total_energy=point.total_energy,
            degree=point.degree,
            gradient_norm=point.residual,
            frequencies=frequencies_of(curvatures),
            bodies=bodies(field, finer, wider),
            coordinates=coordinates,
            undecided=point.undecided,
        )

    @property
    def baryons(self) -> int:
        """The baryon number."""
        return round(self.degree)

    @property
    def closes_valley(self) -> bool:
        """Whether it is no true saddle, but the point half way round a closed valley."""
        return bool(self.frequencies[0] == 0)

    @property
    def unit(self) -> float:
        """The arc length over which one Skyrmion moves by 1. Distances are shown in this unit."""
        return math.sqrt(hedgehog(self.field.theory).energy)

    @property
    def energy_error(self) -> float:
        """How far `energy` may be from its limit."""
        return abs(self.energy - self.extrapolated_energy) + self.extrapolation_error

    @property
    def total_energy_error(self) -> float:
        """How far `total_energy` may be from its limit. The cores' errors do not cancel here."""
        limit = self.extrapolated_energy + self.baryons * hedgehog(self.field.theory).energy
        return abs(self.total_energy - limit) + self.extrapolation_error

    def error_above(self, other: "StationaryPoint") -> float:
        """The error of its height above another point. Most of the grid's error cancels."""
        limit = self.extrapolated_energy - other.extrapolated_energy
        doubt = math.hypot(self.extrapolation_error, other.extrapolation_error)
        return abs(self.energy - other.energy - limit) + doubt

    def has_valley_copy(self, shape: AnyShape, energy: float, same_ends: bool = False) -> bool:
        """Whether another saddle is this one, at rest elsewhere along a nearly free mode.

        One that is known to join the same two minima may have twisted much further.
        """
        theory = self.field.theory
        return bool(
            is_free(theory, self.frequencies[1])
            and abs(energy - self.energy) < tolerances.ALONG_FREE_MODE * self.total_energy
            and system_of(theory).look_alike(self.shape, shape, twisted=same_ends)
        )

    @cached_property
    def shape(self) -> AnyShape:
        """The field up to its symmetries, by which it is told from other structures."""
        known = self.baryons, self.coordinates, self.stored_symmetries
        return system_of(self.field.theory).shape(self.field, *known)

    @cached_property
    def symmetries(self) -> list[SymmetryOperation]:
        """Its symmetry group, with parity and signs."""
        return self.shape.symmetries()

    @property
    def point_group(self) -> str:
        """The Schoenflies name of that group."""
        return point_group_name(self.shape.group_name, self.shape.group)

    @property
    def radius(self) -> float:
        """The root mean square radius of its baryon density."""
        return self.bodies[0].radius

    @property
    def inertia(self) -> Floats:
        """Lambda (6, 6) about its centre of mass, isospace first."""
        return self.bodies[0].inertia

    @property
    def radius_error(self) -> float:
        """How far `radius` may be from its limit."""
        return sum(abs(body.radius - self.radius) for body in self.bodies) or math.nan

    @cached_property
    def inertia_error(self) -> float:
        """The largest share by which the inertia of any of its rotations may be wrong."""
        inverse = self.shape.rigid_body(self.inertia).inverse_inertia
        changes = (
            averaged_inertia(b.inertia - self.inertia, self.shape.group) for b in self.bodies
        )
        return sum(float(np.abs(np.linalg.eigvals(inverse @ x)).max()) for x in changes) or math.nan


def copy_among(known: Sequence[StationaryPoint], field: Field) -> StationaryPoint | None:
    """The known minimum whose shape a field has, if any, moved onto that field and its grid."""
    shapes = [minimum.shape for minimum in known]
    match = system_of(field.theory).recognised(field, known[0].baryons, shapes) if known else None
    if match is None:
        return None
    which, operation, laid = match
    bodies = [body.moved(operation) for body in known[which].bodies]
    return replace(known[which], field=smoothed(laid), bodies=bodies)


def smoothed(field: Field, frozen: Frozen = NOTHING) -> Field:
    """A field after a few steps, which shed the strain of interpolation and move no soft mode."""
    return Minimiser(field).run(field, _SMOOTHING_STEPS, tolerances.ON_COARSE_GRID, frozen).field


def find_minimum(
    space: Space, start: Field, baryons: int, settings: PathSettings, rng: np.random.Generator
) -> StationaryPoint:
    """Relax a field, verify the minimum and measure it."""
    point = relax(start, baryons, rng, settings.max_steps, space)
    return StationaryPoint.of(space, point, settings.max_steps)
