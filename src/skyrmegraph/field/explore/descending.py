"""From a saddle down to the two minima that it joins. Every transition state is verified here."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.stationary_point import (
    StationaryPoint,
    copy_among,
    smoothed,
    valley_copy_among,
)
from skyrmegraph.field.explore.transition_states import DescentPath, Picture, TransitionState
from skyrmegraph.field.failure import (
    NOT_CONVERGED,
    TOUCHES_BOX,
    FieldFailure,
    require_room,
)
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.modes import carried
from skyrmegraph.field.optimize.relax import ConvergedField, relax, verified_minimum
from skyrmegraph.field.paths.curves import arc_lengths, distance
from skyrmegraph.field.paths.eigenvector_following import regridded
from skyrmegraph.field.paths.segments import segments_of
from skyrmegraph.field.paths.steepest_descent import Descent, descend, descent_step
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.space import Space
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.settings.fields import PathSettings

_MOST_GRIDS = 3
_PICTURES_PER_DESCENT = 4
# A coarser grid is trusted if it ends this near the minimum, and its depth is within this factor.
_STEPS_LEFT, _UNLIKE_DEPTHS = 2, 1.5


def descend_from(
    space: Space,
    saddle: ConvergedField,
    settings: PathSettings,
    rng: np.random.Generator,
    known: Sequence[StationaryPoint] = (),
) -> TransitionState:
    """Measure a saddle, and descend on both sides. An end is verified unless it is `known`.

    The descents run on a coarser grid where the theory allows, unless that grid proves unfaithful.
    """
    top = StationaryPoint.of(space, saddle, settings.max_steps)
    descender = _Descender(space, saddle, top, settings, known)
    if system_of(space.theory).descends_coarsely(saddle.baryons):
        with suppress(FieldFailure):
            return descender.on(coarse_space(space), tolerances.ON_COARSE_GRID, rng)
    return descender.on(space, tolerances.AT_REST, rng)


@dataclass(frozen=True)
class _Descender:
    space: Space
    saddle: ConvergedField
    top: StationaryPoint
    settings: PathSettings
    known: Sequence[StationaryPoint]

    def on(self, space: Space, tolerance: float, rng: np.random.Generator) -> TransitionState:
        """Both descents in this space, on a larger grid if they outgrow the first."""
        saddle, settings, images = self.saddle, self.settings, [self.saddle.field]

        def descent(way: tuple[int, np.random.Generator]) -> Descent:
            return descend(saddle, way[0], saddle.baryons, settings, way[1], self.known, tolerance)

        for attempt in range(_MOST_GRIDS):
            if attempt or space != self.space:
                grid = space.holding(images, room=space.resolution.core / 2)
                saddle = regridded(self.saddle, grid, tolerance, settings.max_steps)
            descents = in_parallel(descent, zip((1, -1), rng.spawn(2), strict=True))
            images = [image for each in descents for image in each.images]
            if all(map(space.fits, images)):
                break
        else:
            raise FieldFailure(TOUCHES_BOX, "a descent keeps running to the edge of its grid")
        if space == self.space:
            for image in images:
                require_room(image)
        else:
            descents = list(map(self._with_true_end, descents, rng.spawn(2)))
        first, second = in_parallel(self._measured, descents)
        return TransitionState(self.top, (first, second))

    def _with_true_end(self, descent: Descent, rng: np.random.Generator) -> Descent:
        """A descent on a coarser grid, with its minimum on the model's. The two must agree."""
        space, last, steps = self.space, descent.images[-1], self.settings.max_steps
        grid, baryons = space.holding([last], room=space.resolution.core / 4), self.top.baryons
        end: ConvergedField | StationaryPoint | None = copy_among(self.known, last.on(grid))
        if end is None and isinstance(descent.end, ConvergedField):
            field, hints = carried(last, descent.end.modes, np.zeros(3), grid)
            end = valley_copy_among(self.known, last, field)
            end = end or relax(field, baryons, rng, steps, hints=hints)
        if end is not None:
            way_left = distance(last, end.field.on(last.grid))
            depths = self.top.total_energy - end.total_energy, float(np.ptp(descent.energies))
            step = descent_step(space.theory, baryons, self.settings)
            if way_left < _STEPS_LEFT * step and max(depths) < _UNLIKE_DEPTHS * min(depths):
                return replace(descent, end=end)
        raise FieldFailure(NOT_CONVERGED, "the coarser grid leads a descent astray")

    def _measured(self, descent: Descent) -> DescentPath:
        """A descent with its minimum verified, and with all that the quantization needs of it."""
        images, end, top = descent.images, descent.end, self.top
        if isinstance(end, ConvergedField) and end.field is images[-1]:
            end = verified_minimum(end)
        moved = [] if end.field is images[-1] else [end.field]
        particles, sign = system_of(self.space.theory).followed([*images, *moved], top.coordinates)
        if isinstance(end, ConvergedField):
            labelled = None if particles is None else particles[-1]
            end = StationaryPoint.of(self.space, end, self.settings.max_steps, labelled)
        # The grid's error changes slowly along a path, so the energies of its ends remove it.
        fallen = (descent.energies - descent.energies[0]) / np.diff(descent.energies).sum()
        distances, energies = arc_lengths(images), top.energy + fallen * (end.energy - top.energy)
        shown = np.unique(np.linspace(0, len(images) - 1, _PICTURES_PER_DESCENT + 1).round())
        pictures = [
            Picture(distances[i], energies[i], self._sharpened(images, i, end.field))
            for i in map(int, shown[1:])
        ]
        segments = segments_of(descent, top, distances, energies, particles)
        return DescentPath(segments, end, pictures, sign)

    def _sharpened(self, images: Sequence[Field], i: int, end: Field) -> Field:
        """An image at the model's spacing, relaxed a little across the path if it was not."""
        if images[i].grid.spacing == end.grid.spacing:
            return images[i]
        if i == len(images) - 1:
            return end
        image = images[i].on(self.space.holding([images[i]]))
        along = images[i].carry(images[i - 1].towards(images[i + 1])[None], image, np.zeros(3))
        return smoothed(image, Frozen.along(image, along))
