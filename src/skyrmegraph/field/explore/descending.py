"""From a saddle down to the two minima that it joins. Every transition state is verified here."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import DescentPath, Picture, TransitionState
from skyrmegraph.field.failure import TOUCHES_BOX, FieldFailure, angle_at_wall, require_room
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.modes import Modes
from skyrmegraph.field.optimize.relax import ConvergedField, verified_minimum
from skyrmegraph.field.paths.curves import distance
from skyrmegraph.field.paths.eigenvector_following import carried_over, regridded
from skyrmegraph.field.paths.segments import segment_of
from skyrmegraph.field.paths.steepest_descent import Descent, descend, descent_step
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.settings.fields import PathSettings

_MOST_GRIDS = 3
_PICTURES_PER_DESCENT = 4
# A descent on another grid is the same one if it ends within this many steps of the first.
_STEPS_APART = 2
# The error of a length, in units of its change on the coarser grid and on the finer. The ripples
# grow as spacing^6, which would make these 0.3 and 1.2.
OF_COARSER, _OF_FINER = 0.5, 1.5
# Two grids can agree by chance, so a length is unsure by at least this share.
_LEAST_ERROR = 1e-3


def descend_from(
    space: Space,
    saddle: ConvergedField,
    settings: PathSettings,
    rng: np.random.Generator,
    known: Sequence[StationaryPoint] = (),
) -> TransitionState:
    """Measure a saddle, and descend on both sides. An end is verified unless it is `known`."""
    top, moved = StationaryPoint.of(space, saddle, settings.max_steps), saddle
    group = top.symmetries

    def descent(side: int, rng: np.random.Generator) -> Descent:
        return descend(moved, group, side, settings, rng, known)

    for _ in range(_MOST_GRIDS):
        descents = in_parallel(lambda way: descent(*way), zip((1, -1), rng.spawn(2), strict=True))
        images = [image for each in descents for image in each.images]
        has_room = max(map(angle_at_wall, images)) <= tolerances.ANGLE_AT_WALL
        if has_room and all(map(space.fits, images)):
            break
        grid = space.holding(images, room=space.resolution.core / 2)
        moved = regridded(saddle, grid, tolerances.AT_REST, settings.max_steps)
    else:
        raise FieldFailure(TOUCHES_BOX, "a descent keeps running to the edge of its grid")

    def measured(side: int, descent: Descent, rng: np.random.Generator) -> DescentPath:
        def again(field: Field, mode: Floats) -> Descent:
            start = replace(saddle, field=field, modes=Modes(saddle.modes.curvatures, mode[None]))
            return descend(start, group, side, settings, rng, [path.end], tolerances.ON_COARSE_GRID)

        path = measured_path(space, top, descent, settings)
        errors = _length_errors(space, saddle, descent, settings, again)
        segments = zip(path.segments, errors, strict=True)
        return replace(path, segments=[replace(s, length_error=error) for s, error in segments])

    ways = zip((1, -1), descents, rng.spawn(2), strict=True)
    first, second = in_parallel(lambda way: measured(*way), ways)
    return TransitionState(top, (first, second))


def measured_path(
    space: Space, top: StationaryPoint, descent: Descent, settings: PathSettings
) -> DescentPath:
    """A descent with its minimum verified, and with all that the quantization needs of it."""
    images, end, system = descent.images, descent.end, system_of(space.theory)
    for image in images:
        require_room(image)
    if isinstance(end, ConvergedField):
        end = verified_minimum(end)
    # Signs refer to the fields that are stored, which the first and last images only nearly are.
    track, sign = system.followed([top.field, *images, end.field], top.coordinates)
    if isinstance(end, ConvergedField):
        labelled = None if track is None else track[-1]
        end = StationaryPoint.of(space, end, settings.max_steps, labelled)
    distances, energies = descent.distances, _between(top.energy, end.energy, descent.energies)
    segments, first = [], 0
    for stage in descent.stages:
        part = slice(first, first + len(stage.images))
        particles = None if track is None else track[1:][part]
        segment = segment_of(stage, distances[part], energies[part], particles)
        if first:
            so_far = system.followed([top.field, *images[: first + 1]], top.coordinates)[1]
            segment = replace(segment, top=images[first], sign=so_far)
        segments.append(segment)
        first = part.stop - 1
    shown = np.unique(np.linspace(0, len(images) - 1, _PICTURES_PER_DESCENT + 1).round())
    own = descent.energies - (top.total_energy - top.energy)
    pictures = [Picture(distances[i], own[i], images[i]) for i in map(int, shown[1:])]
    return DescentPath(segments, end, pictures, sign)


def _between(first: float, last: float, totals: Floats) -> Floats:
    """A path's energies, shifted to begin and end on these. The grid's error changes slowly."""
    changes = np.cumsum(np.abs(np.diff(totals, prepend=totals[0])))
    fallen = totals - totals[0]
    return first + fallen + (last - first - fallen[-1]) * changes / changes[-1]


def _length_errors(
    space: Space,
    saddle: ConvergedField,
    descent: Descent,
    settings: PathSettings,
    again: Callable[[Field, Floats], Descent],
) -> Floats:
    """The grid's error in the length of each stage, from following the descent on a second grid.

    That is the coarser one, unless it leads elsewhere. If the finer one does too, the descent
    depends on the grid, and may be wrong by its whole length.
    """
    lengths, last = _lengths(descent), descent.images[-1]
    near = _STEPS_APART * descent_step(space.theory, saddle.baryons, settings)
    for other, factor in ((coarse_space(space), OF_COARSER), (space.finer(), _OF_FINER)):
        with suppress(UserError):  # on the coarser grid, even a symmetry's sign can fail
            grid = other.holding(descent.images, room=other.resolution.core / 4)
            repeated = again(*carried_over(saddle, np.zeros(3), grid))
            same_stages = len(repeated.stages) == len(descent.stages)
            if same_stages and distance(repeated.images[-1], last.on(grid)) < near:
                return factor * np.abs(_lengths(repeated) - lengths) + _LEAST_ERROR * lengths
    return lengths


def _lengths(descent: Descent) -> Floats:
    return np.array([stage.distances[-1] for stage in descent.stages])
