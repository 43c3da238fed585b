"""A verified minimum or saddle, with all that the tables and the quantization need of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import inertia_tensor
from skyrmegraph.field.search.relax import Stationary, finer_energy, relax
from skyrmegraph.field.search.settings import FieldSettings
from skyrmegraph.field.shape.density import radius
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.particles import ParticleShape, read_back
from skyrmegraph.field.space import Space, error_from
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import Action, Vertex


class AnyShape(Protocol):
    """A field up to its symmetries. Only shapes of one kind are compared."""

    @property
    def continuous(self) -> int: ...
    @property
    def group_name(self) -> str: ...
    def onto(self, other: Any) -> list[Action]: ...
    def symmetries(self) -> list[Action]: ...
    def rigid_body(self, inertia: Floats, energy: float = 0.0) -> Vertex: ...


@dataclass(frozen=True, eq=False)
class Found:
    """`energy` is E - B E1, and `finer_energy` the same at the second spacing and margin.

    `frequencies` are the lowest, and negative for an unstable mode. `coordinates` are the
    particles, in the frame of the field, if its theory has any.
    """

    field: Field
    energy: float
    finer_energy: float
    total_energy: float
    degree: float
    gradient_norm: float
    frequencies: Floats
    inertia: Floats
    radius: float
    coordinates: Floats | None

    @classmethod
    def of(
        cls, space: Space, point: Stationary, finer: float, coordinates: Floats | None = None
    ) -> "Found":
        """Measure a stationary field. `coordinates` are its particles, if already labelled."""
        field, baryons, curvatures = point.field, round(point.degree), point.modes.curvatures
        if coordinates is None and field.theory.has_particles:
            coordinates = read_back(field, baryons)
        return cls(
            field=field,
            energy=space.interaction(point.total_energy, baryons),
            finer_energy=finer,
            total_energy=point.total_energy,
            degree=point.degree,
            gradient_norm=point.residual,
            frequencies=np.sign(curvatures) * np.sqrt(np.abs(curvatures)),
            inertia=inertia_tensor(field),
            radius=radius(field),
            coordinates=coordinates,
        )

    @property
    def baryons(self) -> int:
        """B."""
        return round(self.degree)

    @property
    def energy_error(self) -> float:
        """From the change at the second spacing and margin."""
        return error_from(self.energy, self.finer_energy)

    @cached_property
    def shape(self) -> AnyShape:
        """What tells it from other structures."""
        return shape_of(self.field, self.baryons, self.coordinates)

    @cached_property
    def symmetries(self) -> list[Action]:
        """Its symmetry group, with parity and signs."""
        return self.shape.symmetries()


def shape_of(field: Field, baryons: int, coordinates: Floats | None) -> AnyShape:
    """By its particles, if there are any."""
    return Shape(field, baryons) if coordinates is None else ParticleShape(coordinates)


def find_minimum(
    space: Space, start: Field, baryons: int, settings: FieldSettings, rng: np.random.Generator
) -> Found:
    """Relax a field, verify the minimum and measure it."""
    point = relax(start, baryons, rng, settings.max_steps, space)
    return Found.of(space, point, finer_energy(space, point.field, baryons, settings.max_steps))
