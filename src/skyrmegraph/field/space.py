"""A theory at one resolution: its grids, and the energy from which binding is measured."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import gauss_energy_of
from skyrmegraph.field.failure import require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Grid, Resolution
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.shape.lumps import bounds, bulk_of, core_points, principal_axes
from skyrmegraph.field.starts.particles import from_particles
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import from_rotation_matrix
from skyrmegraph.native.kept import kept

# The even grid round the Skyrmions, and the length over which cells then widen, in their radii.
_CORE, _WIDENING = 0.8, 1.6
# The margin in pion wavelengths 1 / m.
_MARGIN = 6.0
# A steeper Skyrmion gets a finer spacing. So does one that a sextic term swells, since the holes
# of its clusters stay small.
_USUAL_STEEPNESS, _USUAL_SHEAR, _FINEST = 3.0, 0.8, 0.5
# The box holds the tail down to this angle.
_FAINT = 0.005

MASSLESS_MARGIN = 30.0
"""In units of about a Skyrmion's radius. The tail beyond it is extrapolated."""

FINER = 0.75
"""The second spacing, as a share of the first."""


@dataclass(frozen=True)
class Space:
    """Fields of one theory, on grids of one spacing and margin."""

    theory: Theory
    resolution: Resolution

    @classmethod
    def of(
        cls, theory: Theory, spacing: float | None = None, margin: float | None = None
    ) -> "Space":
        """A theory's space. A spacing or margin that is not given follows from its Skyrmion."""
        single = hedgehog(theory)
        size, fineness = single.radius, min(1, _USUAL_STEEPNESS / single.steepness)
        if theory.c6:
            fineness = min(fineness, max(single.shear_share / _USUAL_SHEAR, _FINEST))
        spacing = spacing or float(f"{tolerances.SPACING * size * fineness:.2g}")
        if theory.m:
            margin = margin or max(_MARGIN / theory.m, single.reach(_FAINT))
        else:
            margin = margin or MASSLESS_MARGIN * single.unit
        return cls(theory, Resolution(spacing, margin, _CORE * size, _WIDENING * size))

    def finer(self) -> "Space":
        """The finer space for error estimates, in which the errors are FINER^6 times as large.

        A spline's error falls as spacing^6, and that of a long tail's box as margin^-3.
        """
        old = self.resolution
        wider = FINER if self.theory.m * old.margin >= _MARGIN / 2 else FINER**2
        finer = Resolution(old.spacing * FINER, old.margin / wider, old.core / FINER, old.widening)
        return Space(self.theory, finer)

    def wider(self) -> "Space | None":
        """This spacing in the finer space's box; None unless this box cuts the pion tail short."""
        if self.theory.m * self.resolution.margin > 0.99 * _MARGIN:
            return None
        return Space(self.theory, replace(self.resolution, margin=self.finer().resolution.margin))

    def grid_round(self, x: Floats) -> Grid:
        """The grid for a configuration (B, 7), or for a whole path of them."""
        return self.resolution.grid(np.abs(x[..., :3]).reshape(-1, 3).max(axis=0))

    def grid_about(self, cores: Floats) -> tuple[Grid, Floats]:
        """The grid for a field whose cores fill these points, and its nodes (n, 3) among them."""
        low, high = cores.min(axis=0), cores.max(axis=0)
        grid = self.resolution.grid(
            np.maximum((high - low) / 2 - hedgehog(self.theory).half_radius, 0)
        )
        return grid, grid.nodes().reshape(3, -1).T + (low + high) / 2

    def start(self, x: Floats) -> Field:
        """The field of these particles, where they are."""
        return from_particles(self.theory, self.grid_round(x), x)

    def placing(self, field: Field, room: float = 0.0) -> tuple[Floats, Grid]:
        """The centre of a field, and the grid that it needs there with this much room to grow."""
        centre, extent = bounds(field)
        return centre, self.resolution.grid(extent + room)

    def fitted(self, field: Field, room: float = 0.0) -> Field:
        """A field moved to the centre of a grid of its own."""
        centre, grid = self.placing(field, room)
        return field.on(grid, centre)

    def upright(self, field: Field) -> Field:
        """A field on a grid of its own, along its principal axes.

        That grid is small, keeps the field's mirror planes, and bends every copy of it alike.
        """
        nodes, _, bulk = bulk_of(field)
        centre, _, axes = principal_axes(nodes, bulk)
        points = (core_points(field) - centre) @ axes.T
        low, high = points.min(axis=0), points.max(axis=0)
        extent = (high - low) / 2 + field.grid.spacing / 2 - hedgehog(self.theory).half_radius
        grid = self.resolution.grid(np.maximum(extent, 0))
        middle = centre + (low + high) / 2 @ axes
        return field.transformed(grid, h=from_rotation_matrix(axes), centre=middle)

    def coarser(self, factor: float) -> "Space":
        """A space of wider spacing and a tighter box, which is enough to find a field's basin."""
        old, tight = self.resolution, factor**-1.5
        parts = old.margin * tight**1.25, old.core * tight**0.5, old.widening * tight**0.6
        return Space(self.theory, Resolution(old.spacing * factor, *parts))

    def holding(self, fields: Sequence[Field], room: float = 0.0) -> Grid:
        """The grid for all of these fields, where they are."""
        reaches = [np.abs(centre) + extent for centre, extent in map(bounds, fields)]
        return self.resolution.grid(np.max(reaches, axis=0) + room)

    def fits(self, field: Field) -> bool:
        """Whether the Skyrmions still lie in the even part of the field's grid."""
        centre, extent = bounds(field)
        even = np.array([axis.even for axis in field.grid.axes])
        return bool((np.abs(centre) + extent + self.resolution.core / 2 <= even).all())

    @property
    def single_energy(self) -> float:
        """E1 at this spacing, so that the error of each core cancels from E - B E1."""
        return _single_energies(self)[0]

    def interaction(self, total_energy: float, baryons: int) -> float:
        """The interaction energy E - B E1 of a field with this total energy."""
        return total_energy - baryons * self.single_energy

    def gauss_interaction(self, field: Field, baryons: int) -> float:
        """The interaction energy E - B E1, with E and E1 integrated by Gauss's rule."""
        return gauss_energy_of(field) - baryons * _single_energies(self)[1]


@cache
@kept
def _single_energies(space: Space) -> tuple[float, float]:
    # A core's error in a cluster is that of the even part, so this grid is even further out.
    roomy = space.resolution.grid(np.full(3, 2 * space.resolution.core))
    start = from_particles(space.theory, roomy, np.array([[0.0, 0, 0, 1, 0, 0, 0]]))
    outcome = Minimiser(start).run(start, 100, 10 * tolerances.AT_REST)
    require_degree(outcome.field, 1)
    return outcome.value, gauss_energy_of(outcome.field)
