"""From search tasks to transition states. They are sought on a coarser grid, and verified once."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.explore.attempts import DOUBLE_ENDED, SINGLE_ENDED, Attempt, Candidate
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.descending import descend_from
from skyrmegraph.field.explore.saddle_tasks import PUSH, SearchTask
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.failure import CONVERGED, FieldFailure, Remark, attempted
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.modes import (
    carried,
    motion_of_a_part,
    random_deformations,
    vibrations,
)
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.paths.band_maxima import saddles_along
from skyrmegraph.field.paths.drag import alignments, dragged_path
from skyrmegraph.field.paths.eigenvector_following import refine_saddle
from skyrmegraph.field.paths.neb import Band
from skyrmegraph.field.paths.single_ended import ascend
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space
from skyrmegraph.field.tolerances import NEAR_A_SADDLE, NEARLY_AT_REST, ON_COARSE_GRID, SIGN_OF_MODE
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.streams import Random
from skyrmegraph.settings.fields import PathSettings

TOO_HIGH = Remark(CONVERGED, "its saddle lies well above the lowest route, and was not followed")

# A band only has to come near its saddles, and it can creep over a plateau for long.
_MOST_SWEEPS = 8
# The modes of a minimum only steer a search.
_ROUGH_MODE = 0.1


def _climbing_steps(settings: PathSettings) -> int:
    """The steps after which a search that began near a saddle has lost its way."""
    return min(settings.max_steps, max(600, 3 * settings.max_steps // 10))


class SaddleSearch:
    """Finds candidates for saddles: from one end along this many `modes`, or by an NEB."""

    def __init__(
        self, space: Space, baryons: int, modes: int, settings: PathSettings, random: Random
    ) -> None:
        self._coarse, self._baryons, self._modes = coarse_space(space), baryons, modes
        self._settings, self._random = settings, random
        self._ways_out: dict[str, tuple[Field, Floats]] = {}

    def run(self, task: SearchTask) -> list[Attempt]:
        """The task's attempt, and one more for each further maximum of its band."""
        search = self._double_ended if task.kind == DOUBLE_ENDED else self._single_ended
        tops = attempted(partial(search, task))
        found = [tops] if isinstance(tops, Remark) else tops
        results = [top if isinstance(top, Remark) else Candidate(top) for top in found]
        return [
            Attempt(task.kind, f"{task.name}.{n}" if n else task.name, [r])
            for n, r in enumerate(results)
        ]

    def _single_ended(self, task: SearchTask) -> list[Field | Remark]:
        """Push a part, or take each mode both ways in turn and then random mixtures of them."""
        climbing = self._baryons, _climbing_steps(self._settings)
        if len(task.ends) == 2:
            field, nudged = task.ends
            return [ascend(self._coarse, field, field.towards(nudged), *climbing)[0]]
        if (minimum := task.series.partition("-")[2]) not in self._ways_out:
            self._ways_out[minimum] = self._with_modes(task.ends[0])
        (field, vectors), rng = self._ways_out[minimum], self._random(task.name)
        (mode, backwards), held = divmod(task.turn, 2), 0
        if task.name.startswith(PUSH):
            direction, held = motion_of_a_part(field, rng), int(rng.integers(self._modes + 1))
        elif mode < self._modes:
            direction = (-1) ** backwards * vectors[mode]
        else:
            direction = (-1) ** backwards * rng.normal(size=self._modes) @ vectors
        return [ascend(self._coarse, field, direction, *climbing, vectors[:held])[0]]

    def _with_modes(self, minimum: Field) -> tuple[Field, Floats]:
        """The minimum with room to move, and its vibrations.

        Without a pion mass those are lost among pion waves, and random deformations stand in.
        """
        field, rng = self._coarse.fitted(minimum, self._coarse.resolution.core / 2), self._random(0)
        if not field.theory.m:
            return field, random_deformations(field, rng, self._modes)
        field = quench(field, self._baryons, ON_COARSE_GRID, self._settings.max_steps).field
        return field, vibrations(field, self._modes, rng, accuracy=_ROUGH_MODE).vectors

    def _double_ended(self, task: SearchTask) -> list[Field | Remark]:
        """Drag one end towards the other, in the next of their alignments, and relax that path."""
        source, target = (Shape(field, self._baryons) for field in task.ends[:: (-1) ** task.turn])
        ways = alignments(source, target, self._random(task.series))
        alignment, settings = ways[task.turn % len(ways)], self._settings
        band = Band.through(dragged_path(self._coarse, source, target, alignment, settings.images))
        search = self._coarse, band, self._baryons, settings, partial(self._random, task.name)
        tops = saddles_along(*search, tolerance=NEAR_A_SADDLE, most_sweeps=_MOST_SWEEPS)[1]
        return [top if isinstance(top, Remark) else top.field for top in tops]


class SaddleVerifier:
    """Refines candidates on the model's grid, and follows each new saddle down to its minima.

    The saddle of a push or a double-ended search is not followed if it lies above the `ceiling`.
    """

    def __init__(
        self,
        space: Space,
        baryons: int,
        known: Sequence[Attempt],
        ceiling: float,
        settings: PathSettings,
        random: Random,
    ) -> None:
        self._space, self._baryons, self._ceiling = space, baryons, ceiling
        self._settings, self._random = settings, random
        self._coarse, self._minima = coarse_space(space), _minima_among(known)
        self._earlier = list(known)

    @cached_property
    def _known(self) -> list[tuple[Shape, StationaryPoint, Attempt]]:
        return [
            (Shape(result.saddle.field, self._baryons), result.saddle, attempt)
            for attempt in self._earlier
            for result in attempt.results
            if isinstance(result, TransitionState) and not attempt.repeats
        ]

    def alike(self, attempts: Sequence[Attempt]) -> list[list[Attempt]]:
        """The attempts in groups that reached one shape. Each can go to a job of its own."""
        groups: list[tuple[Shape | None, list[Attempt]]] = []
        for attempt in attempts:
            top = attempt.results[0]
            shape = Shape(top.field, self._baryons) if isinstance(top, Candidate) else None
            same = (group for other, group in groups if shape and other and other.same_as(shape))
            if (group := next(same, None)) is None:
                groups.append((shape, group := []))
            group.append(attempt)
        # Those that need verifying come first, so that jobs which take turns share them evenly.
        coarse = self._coarse
        groups.sort(key=lambda g: not g[0] or bool(self._dismissed(g[1][0], coarse, g[0].field)))
        return [group for _, group in groups]

    def run(self, group: Sequence[Attempt]) -> list[Attempt]:
        """The attempts of one group, with what their candidate turns out to be."""
        first, *others = group
        if isinstance(top := first.results[0], Candidate):
            outcome = attempted(partial(self._verified, first, top.field))
            first = Attempt.of(first.kind, first.start, outcome)
        return [first, *(first.repeated_by(other.start, kind=other.kind) for other in others)]

    def _verified(self, attempt: Attempt, field: Field) -> Attempt:
        """After each step towards the model's grid, the saddle may prove known or too high."""
        space, coarse, rng = self._space, self._coarse, self._random(attempt.start)
        search = self._baryons, rng, _climbing_steps(self._settings)
        if dismissed := self._dismissed(attempt, coarse, field):
            return dismissed
        modes = vibrations(field, 2, rng, accuracy=SIGN_OF_MODE)
        for on, tolerance in ((coarse, ON_COARSE_GRID), (space, NEARLY_AT_REST)):
            if on is space:
                field, modes = carried(field, modes, *on.placing(field, on.resolution.core / 4))
            unstable, stable = modes.vectors[0], [modes.vectors[1], *modes.buffer]
            saddle = refine_saddle(field, unstable, *search, None, tolerance, stable)
            field, modes = saddle.field, saddle.modes
            if dismissed := self._dismissed(attempt, on, field):
                return dismissed
        return replace(
            attempt, results=[descend_from(space, saddle, self._settings, rng, self._minima)]
        )

    def _dismissed(self, attempt: Attempt, on: Space, field: Field) -> Attempt | None:
        """The finished attempt, if its field in this space is a known saddle or too high."""
        shape, height = Shape(field, self._baryons), on.interaction(energy_of(field), self._baryons)
        height -= 0 if on is self._space else self._coarse_excess
        for other, saddle, earlier in self._known:
            if other.same_as(shape) or saddle.has_valley_copy(shape, height):
                return earlier.repeated_by(attempt.start, kind=attempt.kind)
        if height > self._ceiling and not attempt.start.startswith(SINGLE_ENDED):
            return replace(attempt, results=[TOO_HIGH])
        return None

    @cached_property
    def _coarse_excess(self) -> float:
        """What the coarse grid adds to E - B E1. That is much the same for every shape."""
        for minimum in sorted(self._minima, key=lambda minimum: minimum.energy):
            with suppress(FieldFailure):
                start = self._coarse.upright(minimum.field)
                rest = quench(start, self._baryons, ON_COARSE_GRID, self._settings.max_steps)
                return self._coarse.interaction(rest.value, self._baryons) - minimum.energy
        return 0.0


def _minima_among(attempts: Sequence[Attempt]) -> list[StationaryPoint]:
    """The minima that starts and descents have reached. A copy has its original's very energy."""
    minima: dict[float, StationaryPoint] = {}
    for result in (result for attempt in attempts for result in attempt.results):
        ends = [d.end for d in result.descents] if isinstance(result, TransitionState) else [result]
        for end in ends:
            if isinstance(end, StationaryPoint):
                minima.setdefault(end.energy, end)
    return list(minima.values())
