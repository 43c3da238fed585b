"""A path to break-up: the distance between two parts is held, and all else is relaxed.

Parts attract at every distance, but far apart by less than the grid's ripples. So no free descent
can find this path, and none of its fields is a minimum.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.special import expit

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.densities import cofactors_of_z
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.extrapolation import extrapolated
from skyrmegraph.field.failure import (
    NOT_CONVERGED,
    FieldFailure,
    Remark,
    require_degree,
    require_room,
)
from skyrmegraph.field.field import FREE, Field
from skyrmegraph.field.grid import along_axes
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser, Spring
from skyrmegraph.field.optimize.modes import random_deformations
from skyrmegraph.field.paths.continuation import FAILED, FOLD, Event, mismatch, tried
from skyrmegraph.field.shape.density import baryon_density
from skyrmegraph.field.shape.lumps import bounds
from skyrmegraph.field.shape.valleys import ripple_of
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats

# In radii of the Skyrmion: the first stride, the blur of the plane between the parts, and how
# exactly the distance is held.
_STRIDE, _BLUR, _EXACT = 0.5, 0.1, 2e-3
_HALVINGS = 3
# The largest mismatch between the start of a step and its end.
_ONE_STEP = 3 * tolerances.SAME_SHAPE
# The spring that holds the distance, in E1 for each squared radius.
_STIFFNESS = 5.0
_STEPS_PER_ROUND, _KICK = 40, 0.01
# How far the baryon number on one side of the plane may be from that of its part.
_LEAK = 0.4


@dataclass(frozen=True, eq=False)
class Parted:
    """A field of B baryons, of which `part` lie under the plane z = `cut`."""

    field: Field
    baryons: int
    part: int
    cut: float

    @classmethod
    def of(cls, space: Space, field: Field, baryons: int, part: int) -> "Parted":
        """A field cut across its longest axis, with the part at the end of the thinner neck."""
        if not 0 < part < baryons:
            raise UserError(f"a part of B = {baryons} has from 1 to {baryons - 1} baryons")
        field = space.upright(field)
        heights, shares = _baryons_under(field)
        cuts = {n: float(np.interp(n, shares, heights)) for n in (part, baryons - part)}
        necks = {n: np.interp(z, heights, np.gradient(shares, heights)) for n, z in cuts.items()}
        under = min(necks, key=lambda n: necks[n])
        return cls(field, baryons, under, cuts[under])

    @property
    def distance(self) -> float:
        """The distance along z between the centres of the two parts' baryon densities."""
        return self._linearised[0]

    @cached_property
    def _linearised(self) -> tuple[float, Floats]:
        """The distance, and its derivative by the coefficients.

        It is the integral of the baryon density times a lever arm, and a change of that density is
        the divergence of a current.
        """
        field, axes = self.field, self.field.grid.axes
        points, weights = zip(*(axis.quadrature for axis in axes), strict=True)
        phi, slopes = field.jet_on_lattice(points)
        current = cofactors_of_z(phi, slopes) * math.prod(np.ix_(*weights)) / (-2 * np.pi**2)
        height, blur = points[2] - self.cut, _BLUR * hedgehog(field.theory).radius
        lower, upper = 1 / self.part, 1 / (self.baryons - self.part)
        arm = (lower + upper) * blur * np.logaddexp(0, height / blur) - lower * height
        rate = (lower + upper) * expit(height / blur) - lower
        bases = [axis.basis(x) for axis, x in zip(axes, points, strict=True)]
        lengths = np.linalg.norm(along_axes(bases, field.coefficients), axis=0)
        slope = along_axes([basis.T for basis in bases], -rate * current / lengths)[FREE]
        return float((arm * current * slopes[2]).sum()), slope.ravel()

    def stretched(self, space: Space, by: float) -> "Parted":
        """The field on a grid of this space, with the parts moved apart along z by this much."""
        centre, extent = bounds(self.field)
        grid = space.resolution.grid(extent + np.array([0, 0, max(by, 0) / 2]))
        x, y, z = (axis.nodes + shift for axis, shift in zip(grid.axes, centre, strict=True))
        width = max(abs(by), _STRIDE * hedgehog(space.theory).radius)
        values = self.field.on_lattice([x, y, z - by / 2 * np.tanh((z - self.cut) / width)])
        field = Field.through(space.theory, grid, values)
        return replace(self, field=field, cut=self.cut - centre[2])

    def held(self, distance: float, max_steps: int) -> "Parted":
        """The lowest field nearby with this distance, by Hestenes's method of multipliers."""
        single, here, minimiser = hedgehog(self.field.theory), self, Minimiser(self.field)
        stiffness, lead, last = _STIFFNESS * single.energy / single.radius**2, 0.0, math.inf
        for _ in range(math.ceil(max_steps / _STEPS_PER_ROUND)):
            spring = here._spring(distance + lead, stiffness)
            frozen = Frozen.symmetries(here.field)
            limits = _STEPS_PER_ROUND, tolerances.ON_COARSE_GRID
            field = minimiser.run(here.field, *limits, frozen, spring).field
            require_degree(field, self.baryons)
            # The spring's stretch is the force that holds the parts, and it leads the next round.
            lead += distance - here._estimate(field)
            here, energy = replace(self, field=field), energy_of(field)
            at_rest = abs(energy - last) < tolerances.IN_A_BASIN * single.energy
            if at_rest and abs(here.distance - distance) < _EXACT * single.radius:
                return here
            last = energy
            minimiser.refresh(field)
        raise FieldFailure(NOT_CONVERGED, f"the parts did not come to rest in {max_steps} steps")

    def _estimate(self, nearby: Field) -> float:
        """The distance in a field nearby, to first order. Its exact value would cost far more."""
        return self.distance + float(self._linearised[1] @ self.field.towards(nearby))

    def _spring(self, anchor: float, stiffness: float) -> Spring:
        def spring(trial: Field, gradient: Floats) -> float:
            stretch = self._estimate(trial) - anchor
            gradient += trial.tangent(stiffness * stretch * self._linearised[1])
            return stiffness * stretch**2 / 2

        return spring

    def energy_error(self, space: Space, max_steps: int) -> float:
        """How far E - B E1 may be from its limit, from the same distance on a finer grid."""
        finer = self.stretched(space.finer(), 0)
        finer = finer.held(self.distance, max_steps)
        limit, doubt = extrapolated(space, self.field, finer.field, self.baryons)
        return abs(space.interaction(energy_of(self.field), self.baryons) - limit) + doubt


def separated(
    space: Space,
    here: Parted,
    distances: Sequence[float],
    max_steps: int,
    rng: np.random.Generator,
) -> Iterator[tuple[float, Parted] | Event]:
    """Each field on the way out through these distances, and each event.

    Where the held field jumps, the path goes on from where it lands.
    """
    radius, first = hedgehog(space.theory).radius, here.distance
    at = first
    for goal in sorted(distances):
        halvings = 0
        while at < goal:
            # Once the parts have left one another, the stride grows with the gap.
            stride = (_STRIDE * radius + (at - first) / 4) / 2**halvings
            value = goal if goal - at < 1.2 * stride else at + stride
            step = tried(partial(_stepped, space, here, value, max_steps, rng))
            sound = not isinstance(step, Remark) and step[1]
            if not sound and halvings < _HALVINGS:
                halvings += 1
                continue
            if isinstance(step, Remark):
                yield Event(FAILED, at, value, step.note)
                return
            if not sound:
                jumped = tried(partial(_has_jumped, space, here, step[0], max_steps, rng))
                if isinstance(jumped, Remark):
                    note = f"the shape changes fast, and the test for a fold failed: {jumped.note}"
                    yield Event(FAILED, at, value, note)
                elif jumped:
                    note = "the parts jump to another shape, which is followed"
                    yield Event(FOLD, at, value, note)
            here, at, halvings = step[0], value, max(halvings - 1, 0)
            yield at, here


def _stepped(
    space: Space, here: Parted, distance: float, max_steps: int, rng: np.random.Generator
) -> tuple[Parted, bool]:
    """The field at another distance, and whether it is as near the last as it should be."""
    start = here.stretched(space, distance - here.distance)
    # A symmetric start could stay on a ridge.
    kicked = start.field.moved(random_deformations(start.field, rng)[0], _KICK)
    there = replace(start, field=kicked).held(distance, max_steps)
    require_room(there.field)
    under = float(np.interp(there.cut, *_baryons_under(there.field)))
    if abs(under - here.part) > _LEAK:
        raise UserError(f"the part of {here.part} baryons does not hold: it now has {under:.1f}")
    return there, mismatch(start.field, there.field, here.baryons) < _ONE_STEP


def _has_jumped(
    space: Space, here: Parted, there: Parted, max_steps: int, rng: np.random.Generator
) -> bool:
    """Whether a step has passed a fold, so that the step back leads to another shape and energy.

    A change that is only fast is undone, and a slide along a flat valley keeps the energy.
    """
    back, energy = _stepped(space, there, here.distance, max_steps, rng)[0], energy_of(here.field)
    return (
        mismatch(here.field, back.field, here.baryons) >= _ONE_STEP
        and abs(energy_of(back.field) - energy) > ripple_of(here.field) * energy
    )


def _baryons_under(field: Field) -> tuple[Floats, Floats]:
    """Heights z, and the baryon number under each."""
    points, weights = zip(*(axis.quadrature for axis in field.grid.axes), strict=True)
    layers = (baryon_density(field, points) * math.prod(np.ix_(*weights))).sum(axis=(0, 1))
    return points[2], np.cumsum(layers) - layers / 2
