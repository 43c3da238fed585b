"""A minimum whose parts twist almost freely lies in a closed valley, round which it can move.

The grid's ripples decide where in that valley a field comes to rest, and so which symmetry it seems
to have. They also put humps on it that pass for saddles. So the whole valley counts as one minimum,
with a loop for an edge. The levels on that loop do not depend on where the minimum rests.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.descending import OF_COARSER, measured_path
from skyrmegraph.field.explore.stationary_point import (
    StationaryPoint,
    copy_among,
    find_minimum,
    smoothed,
)
from skyrmegraph.field.explore.transition_states import DescentPath, TransitionState
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure, require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import has_particles, hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.modes import (
    Modes,
    frequencies_of,
    is_free,
    verifying_modes,
    vibrations,
)
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.curves import arc_lengths, blend, spline_weights, velocity_at
from skyrmegraph.field.paths.steepest_descent import (
    Descent,
    Stage,
    descent_step,
    put_on_symmetry,
    stabiliser_of,
)
from skyrmegraph.field.shape.groups import is_among
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.symmetrising import SymmetryHold
from skyrmegraph.field.shape.valleys import ripple_of
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.streams import random_stream
from skyrmegraph.quantum.graph import IDENTITY, SymmetryOperation
from skyrmegraph.settings.fields import PathSettings

_STEPS_PER_STRIDE = 60
# In units of the length in which all the Skyrmions would move by their radius. A whole turn of half
# of a nucleus takes about 3.
_LONGEST, _TRIAL = 4.0, 0.6
# One free mode makes every residual look small, so a search for fewer modes can miss a second.
_MODES = 4
# A rise or a fall is real if it is this many times the grid's ripples.
_RIPPLES = 2


@dataclass(frozen=True, eq=False)
class ClosedValley:
    """A minimum, and the `loops` that lead along its valley to the next copy on either side.

    Each loop is given as a transition state, whose saddle is the point half way round. `perched`
    are fields that the ripples held at rest on a slope, which leads down into this valley.
    """

    minimum: StationaryPoint
    loops: Sequence[TransitionState]
    perched: Sequence[StationaryPoint] = ()

    def holds(self, point: StationaryPoint) -> bool:
        """Whether a minimum or saddle lies somewhere in this valley."""
        if abs(point.energy - self.minimum.energy) > _height(self.minimum):
            return False
        shape = Shape(point.field, point.baryons)
        alike = (s for s in self._shapes if s.gap_in_extents(shape) < tolerances.LOOK_ALIKE[0])
        fits = (other.best_fit_onto(shape) for other in alike)
        return any(fit and fit.mismatch < tolerances.IN_THE_VALLEY for fit in fits)

    @cached_property
    def _shapes(self) -> list[Shape]:
        fields = [point.field for point in (*self.perched, *(x.saddle for x in self.loops))]
        fields += [p.field for loop in self.loops for half in loop.descents for p in half.pictures]
        return [Shape(field, self.minimum.baryons) for field in fields]


def closed_valleys(
    space: Space, minima: Iterable[StationaryPoint], settings: PathSettings
) -> list[ClosedValley]:
    """The closed valleys in which any of these minima lie. The first in each stands for it."""
    valleys: list[ClosedValley] = []
    for minimum in minima:
        with suppress(FieldFailure):  # the valley does not close, and is an ordinary one
            _enter(minimum, valleys, space, settings)
    return valleys


def _enter(
    minimum: StationaryPoint, valleys: list[ClosedValley], space: Space, settings: PathSettings
) -> int | None:
    """The index of a minimum's valley, which is added to the list if it is new."""
    theory = space.theory
    if has_particles(theory) or not is_free(theory, minimum.frequencies[0]):
        return None
    for index, valley in enumerate(valleys):
        if valley.holds(minimum):
            return index
    walker = _Walker(space, minimum, settings)
    if (lower := walker.lower_minimum()) is None:
        valleys.append(walker.valley())
        return len(valleys) - 1
    if (below := _enter(lower, valleys, space, settings)) is not None:
        valleys[below] = replace(valleys[below], perched=[*valleys[below].perched, minimum])
    return below


def _height(minimum: StationaryPoint) -> float:
    """The most by which the energy can vary round a valley that counts as free."""
    return tolerances.ALONG_FREE_MODE * minimum.total_energy


class _Walker:
    """Walks from a minimum along its free modes, relaxing across the way at every stride."""

    def __init__(self, space: Space, minimum: StationaryPoint, settings: PathSettings) -> None:
        self._space, self._minimum, self._settings = space, minimum, settings
        # A longer stride than the usual one could step over the next copy.
        self._stride = min(
            descent_step(space.theory, minimum.baryons, each) for each in (settings, PathSettings())
        )
        self._rng = random_stream(0)  # it only gives guesses at modes
        modes = vibrations(minimum.field, _MODES, self._rng, None, tolerances.SIGN_OF_MODE)
        free = [is_free(space.theory, max(0, omega)) for omega in frequencies_of(modes.curvatures)]
        self._softest, *self._others = modes.vectors[: max(1, sum(free))]
        self._kept = stabiliser_of(minimum.field, minimum.symmetries, self._softest, self._rng)

    def lower_minimum(self) -> StationaryPoint | None:
        """Where the field comes to rest if a second free mode leads downhill; None if none does."""
        minimum, baryons = self._minimum, self._minimum.baryons
        ripples = _RIPPLES * ripple_of(minimum.field) * minimum.total_energy
        # Two free modes come out mixed at random, so the softest is tried too. One way along
        # each will do, since a field can rest only near the top of such a slope.
        for direction in [*self._others, self._softest] if self._others else []:
            for field, rise in self._strides(self._space, direction, [IDENTITY], _TRIAL):
                if rise < -ripples:
                    lower = find_minimum(self._space, field, baryons, self._settings, self._rng)
                    return lower if lower.energy < minimum.energy - ripples else None
                if rise > ripples:
                    break
        return None

    def valley(self) -> ClosedValley:
        """The valley, with one loop if a symmetry of the minimum turns it round, or else two."""
        ways = (1,) if len(self._kept) < len(self._minimum.symmetries) else (1, -1)
        return ClosedValley(self._minimum, [self._loop(way * self._softest) for way in ways])

    def _loop(self, direction: Floats) -> TransitionState:
        images = self._to_next_copy(self._space, direction)
        places = arc_lengths(images)
        # As for a descent, the change on the coarser grid gives the length's error.
        rough = arc_lengths(self._to_next_copy(coarse_space(self._space), direction))[-1]
        top, error = self._half_way(images, places), OF_COARSER * abs(rough - places[-1]) / 2
        ahead = places - places[-1] / 2
        back = [x for x, s in zip(images[1:-1], ahead[1:-1], strict=True) if s < -self._stride / 3]
        forth = [x for x, s in zip(images[1:-1], ahead[1:-1], strict=True) if s > self._stride / 3]
        first = self._half(top, [*back[::-1], images[0]], error)
        return TransitionState(top, (first, self._half(top, [*forth, images[-1]], error)))

    def _to_next_copy(self, space: Space, direction: Floats) -> list[Field]:
        """The fields from the minimum to its next copy, which may be turned or mirrored."""
        minimum, images, has_left = self._minimum, list[Field](), False
        own = Shape(minimum.field, minimum.baryons)
        for field, rise in self._strides(space, direction, self._kept, _LONGEST):
            if abs(rise) > _height(minimum) or not space.fits(field):
                break
            copies = minimum.shape.onto(shape := Shape(field, minimum.baryons))
            # The first strides still look like the minimum itself.
            if copies and (has_left or not any(is_among(k, minimum.symmetries) for k in copies)):
                end = smoothed(own.laid_on(shape, copies[0]))
                return [*images, put_on_symmetry(end, Shape(end, minimum.baryons).group)]
            has_left = has_left or not copies
            images.append(field)
        raise FieldFailure(NOT_CONVERGED, "the valley does not close")

    def _strides(
        self, space: Space, direction: Floats, kept: Sequence[SymmetryOperation], reach: float
    ) -> Iterator[tuple[Field, float]]:
        """The minimum and the field after each stride, with its rise in energy since the first."""
        minimum, single = self._minimum, hedgehog(space.theory)
        field = minimum.field.on(space.holding([minimum.field], room=space.resolution.core))
        ahead = minimum.field.carry(direction[None], field, np.zeros(3))[0]
        field = put_on_symmetry(smoothed(field), minimum.symmetries)
        yield field, 0.0
        minimiser, hold, energies = Minimiser(field), SymmetryHold(kept), list[float]()
        length = reach * single.radius * (minimum.baryons * single.energy) ** 0.5
        for _ in range(math.ceil(length / self._stride)):
            frozen = Frozen.symmetries(field, *hold.directions).including(
                field, field.tangent(ahead)
            )
            guess = field.moved(frozen.vectors[-1], self._stride)
            rest = minimiser.run(guess, _STEPS_PER_STRIDE, tolerances.ON_COARSE_GRID, frozen)
            mean = hold.restored(rest.field)
            behind, field = field, smoothed(mean) if mean else rest.field
            require_degree(field, minimum.baryons)
            energies.append(rest.value)
            yield field, energies[-1] - energies[0]
            ahead = behind.towards(field)
            minimiser.refresh(field)

    def _half_way(self, images: list[Field], places: Floats) -> StationaryPoint:
        """The point half way round, at which a symmetry may reverse the loop."""
        value, slope = (spline_weights(places, places[-1] / 2, order) for order in (0, 1))
        field, baryons = blend(value, images), self._minimum.baryons
        along = velocity_at(field, slope, images)
        field = smoothed(field, Frozen.along(field, along[None]))
        field = put_on_symmetry(field, Shape(field, baryons).group, along)
        frozen = Frozen.symmetries(field).including(field, field.tangent(along))
        across = verifying_modes(field, frozen, self._rng)
        if across.curvatures[0] <= 0:
            raise FieldFailure(NOT_CONVERGED, "the valley turns into a ridge")
        vectors = np.vstack([frozen.vectors[-1], across.vectors])
        modes = Modes(np.append(0, across.curvatures), vectors)
        at_rest = ConvergedField.checked(field, baryons, modes, along)
        return StationaryPoint.of(self._space, at_rest, self._settings.max_steps)

    def _half(self, top: StationaryPoint, images: list[Field], error: float) -> DescentPath:
        end = copy_among([self._minimum], images[-1])
        assert end, "a walk begins and ends on a copy of its minimum"
        stage = Stage([top.field, *images], top.symmetries, self._kept)
        path = measured_path(self._space, top, Descent([stage], end), self._settings)
        return replace(path, segments=[replace(path.segments[0], length_error=error)])
