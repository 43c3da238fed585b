"""How the fields of a theory are compared and aligned, so that no search asks what kind it has."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import has_particles
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.particles import ParticleShape, followed, read_back
from skyrmegraph.field.shape.topology import path_sign
from skyrmegraph.field.shape.valleys import Verdict, matching, symmetrised
from skyrmegraph.field.theory import Theory
from skyrmegraph.field.tolerances import LOOK_ALIKE, TWISTED
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import SymmetryOperation, Vertex


class AnyShape(Protocol):
    """A field up to translation, rotation, isorotation and parity. `Shape` explains each member."""

    @property
    def continuous(self) -> int: ...
    @property
    def group(self) -> list[SymmetryOperation]: ...
    @property
    def group_name(self) -> str: ...
    def onto(self, other: Any) -> list[SymmetryOperation]: ...
    def gluing(self, other: Any) -> SymmetryOperation: ...
    def symmetries(self) -> list[SymmetryOperation]: ...
    def rigid_body(self, inertia: Floats, energy: float = 0.0) -> Vertex: ...


class System:
    """For Skyrmions that merge: whole fields are fitted onto one another."""

    pinned_by_coarsest_grid = False

    def descent_step(self, baryons: int) -> float:
        """In a band's steps. Levels feel a cut corner, but a heavy nucleus's paths bend less."""
        return float(np.clip(baryons / 16, 0.5, 0.75))

    def particles(self, field: Field, baryons: int) -> Floats | None:
        """The field's Skyrmions as oriented particles (B, 7), if they stay apart."""
        return None

    def shape(
        self,
        field: Field,
        baryons: int,
        particles: Floats | None,
        symmetries: Sequence[SymmetryOperation] = (),
    ) -> AnyShape:
        """What tells a field from others, and gives its `symmetries` unless they are known."""
        return Shape(field, baryons, symmetries=symmetries)

    def followed(self, path: Sequence[Field], first: Floats | None) -> tuple[Floats | None, int]:
        """Any particles (n, B, 7) along a path, and the path's Finkelstein-Rubinstein sign."""
        return None, path_sign(path)

    def recognised(
        self, field: Field, baryons: int, known: Sequence[Any]
    ) -> tuple[int, SymmetryOperation, Field] | None:
        """Which known shape a field has, the operation that lays that on it, and the result."""
        if match := matching(shape := Shape(field, baryons), known):
            return match.which, match.operation, known[match.which].laid_on(shape, match.operation)
        return None

    def symmetrised(self, minimum: Field, baryons: int) -> tuple[Field, bool]:
        """A minimum with any symmetry that the grid broke, and whether one is left undecided."""
        return symmetrised(minimum, baryons)

    def along_a_valley(
        self, shape: Any, known: Sequence[Any]
    ) -> tuple[int, SymmetryOperation] | None:
        """Which known minimum has come to rest here, elsewhere in its valley, and its gluing."""
        match = matching(shape, known, [Verdict.SAME, Verdict.UNDECIDED])
        return match and (match.which, known[match.which].gluing(shape, match.operation))

    def look_alike(self, shape: Any, other: Any, twisted: bool) -> bool:
        """Whether two shapes are near enough to lie in one soft valley, perhaps far `twisted`."""
        gap, mismatch = LOOK_ALIKE[0], (TWISTED if twisted else LOOK_ALIKE)[1]
        fit = shape.best_fit_onto(other) if shape.gap_in_extents(other) < gap else None
        return bool(fit and fit.mismatch < mismatch)


class ParticleSystem(System):
    """For lightly bound Skyrmions, which are read back as particles and compared as such.

    Their tolerances allow for the grid's pull, and their labels carry every sign.
    """

    pinned_by_coarsest_grid = True

    def descent_step(self, baryons: int) -> float:
        return 1.0

    def particles(self, field: Field, baryons: int) -> Floats:
        return read_back(field, baryons)

    def shape(
        self,
        field: Field,
        baryons: int,
        particles: Floats | None,
        symmetries: Sequence[SymmetryOperation] = (),
    ) -> AnyShape:
        # One particle has a continuous group, which no relabelling shows.
        if particles is None or baryons == 1:
            return super().shape(field, baryons, particles, symmetries)
        return ParticleShape(particles)

    def followed(self, path: Sequence[Field], first: Floats | None) -> tuple[Floats, int]:
        track = [np.asarray(first)]
        for image in path[1:]:
            track.append(followed(read_back(image, len(track[0])), track[-1]))
        return np.array(track), 1

    def recognised(self, field: Field, baryons: int, known: Sequence[Any]) -> None:
        return None  # their paths are so flat that a minimum's shape says little of the way left

    def symmetrised(self, minimum: Field, baryons: int) -> tuple[Field, bool]:
        return minimum, False

    def along_a_valley(self, shape: Any, known: Sequence[Any]) -> None:
        return None

    def look_alike(self, shape: Any, other: Any, twisted: bool) -> bool:
        return False


def system_of(theory: Theory) -> System:
    """The one that suits the theory's Skyrmions."""
    return ParticleSystem() if has_particles(theory) else System()
