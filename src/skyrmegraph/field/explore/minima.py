"""From starts to verified minima: each shape once, whatever proposed it.

Most of a start's steps only decide its basin, and coarser grids do that as well. What they reach is
a candidate, which is then verified on the model's grid.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from skyrmegraph.field.explore.attempts import MINIMUM, Attempt, Candidate
from skyrmegraph.field.explore.coarse import coarse_space, coarsest_space
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.failure import CONVERGED, Remark, attempted
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.modes import carried
from skyrmegraph.field.optimize.relax import quench, quenching, relax
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.valleys import Verdict, matching
from skyrmegraph.field.space import Space
from skyrmegraph.field.tolerances import AT_REST, IN_A_BASIN, ON_COARSE_GRID
from skyrmegraph.model.streams import Random

FELL_BACK = Remark(CONVERGED, "the change fell back into the minimum that it was made from")
_STEPS_PER_LOOK = 20
_SURELY, _PERHAPS = [Verdict.SAME], [Verdict.SAME, Verdict.UNDECIDED]


class MinimaDatabase:
    """The shapes of known minima and candidates, each with the first attempt that reached it."""

    def __init__(self, baryons: int, attempts: Iterable[Attempt] = ()) -> None:
        self._baryons = baryons
        self._known: list[tuple[Shape, Attempt]] = []
        for attempt in attempts:
            self.add(attempt)

    def add(self, attempt: Attempt) -> Attempt:
        """Enter what an attempt reached, if that is new."""
        for result in [] if attempt.repeats else attempt.results:
            if isinstance(result, StationaryPoint | Candidate):
                self._known.append((Shape(result.field, self._baryons), attempt))
        return attempt

    def repeat(self, name: str, field: Field, merged: Iterable[Verdict] = ()) -> Attempt | None:
        """The attempt of this name, if its field is a known minimum.

        A field at rest may also lie along that minimum's valley, with a verdict among `merged`.
        """
        others = [other for other, _ in self._known]
        if match := matching(Shape(field, self._baryons), others, merged):
            return self._known[match.which][1].repeated_by(name, match.verdict is Verdict.UNDECIDED)
        return None


@dataclass(frozen=True)
class Start:
    """A proposal, whose `make` gives its field. It may change the minimum of the start `parent`."""

    name: str
    make: Callable[[Space, np.random.Generator], Field]
    parent: str | None = None


def quenched_attempts(
    space: Space,
    starts: Sequence[Start],
    baryons: int,
    known: Sequence[Attempt],
    max_steps: int,
    random: Random,
) -> Iterator[Attempt]:
    """What each start reaches: a known minimum, at the first sight of it, or else a candidate."""
    database = MinimaDatabase(baryons, known)
    first, second = coarsest_space(space), coarse_space(space)

    def attempt_of(start: Start) -> Attempt:
        field = start.make(first, random(start.name))
        field = second.upright(quench(field, baryons, IN_A_BASIN, max_steps, first).field)
        for step in quenching(field, baryons, ON_COARSE_GRID, max_steps, second, _STEPS_PER_LOOK):
            verdicts = [Verdict.SAME] if step.gain < ON_COARSE_GRID else []
            if repeat := database.repeat(start.name, step.field, verdicts):
                fell_back = repeat.repeats == start.parent
                return Attempt(MINIMUM, start.name, [FELL_BACK]) if fell_back else repeat
        return database.add(Attempt.proposing(start.name, step.field))

    for start in starts:
        yield Attempt.of(MINIMUM, start.name, attempted(partial(attempt_of, start)))


@dataclass(frozen=True)
class MinimumVerifier:
    """Relaxes candidates on the model's grid, and lists this many `modes` of each new minimum.

    Candidates that are `quenched` come from coarser grids, where their modes are cheap to guess.
    """

    space: Space
    baryons: int
    modes: int
    max_steps: int
    quenched: bool = True

    def run(
        self, attempts: Sequence[Attempt], known: Sequence[Attempt], random: Random
    ) -> Iterator[Attempt]:
        """Each attempt, with what its candidate turns out to be: new, known or no minimum."""
        database, by_start = MinimaDatabase(self.baryons, known), {a.start: a for a in known}
        for attempt in attempts:
            name = attempt.start
            if attempt.repeats:
                attempt = by_start[attempt.repeats].repeated_by(name, attempt.undecided)
            elif isinstance(candidate := attempt.results[0], Candidate):
                verify = partial(self._verify, name, candidate.field, database, random(name))
                attempt = database.add(Attempt.of(MINIMUM, name, attempted(verify)))
            by_start[name] = attempt
            yield attempt

    def _verify(
        self, name: str, field: Field, database: MinimaDatabase, rng: np.random.Generator
    ) -> Attempt:
        """After each step towards the model's grid, the field may turn out to be a known one."""
        space, baryons, steps, hints = self.space, self.baryons, self.max_steps, None
        # Without a pion mass, the lowest modes are pion waves in the box.
        listed = self.modes if space.theory.m else 0
        if self.quenched:
            if repeat := database.repeat(name, field, _SURELY):
                return repeat
            coarse = coarse_space(space)
            rough = relax(
                coarse.upright(field), baryons, rng, steps, coarse, ON_COARSE_GRID, listed
            )
            if repeat := database.repeat(name, rough.field, _SURELY):
                return repeat
            field, hints = carried(rough.field, rough.modes, *space.placing(rough.field))
            field = quench(field, baryons, ON_COARSE_GRID, steps, None, hints).field
            if repeat := database.repeat(name, field, _PERHAPS):
                return repeat
        minimum = relax(field, baryons, rng, steps, space, AT_REST, listed, hints)
        if repeat := database.repeat(name, minimum.field, _PERHAPS):
            return repeat
        measured = StationaryPoint.of(space, minimum, steps)
        return Attempt(MINIMUM, name, [measured], undecided=minimum.undecided)
