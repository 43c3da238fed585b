"""Most of a start's steps only decide its basin, and coarser grids do that as well."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from skyrmegraph.field.explore.attempts import MINIMUM, Attempt
from skyrmegraph.field.explore.coarse import coarse_space, coarsest_space
from skyrmegraph.field.explore.database import MinimaDatabase
from skyrmegraph.field.failure import CONVERGED, Remark, attempted
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.relax import quench, quenching
from skyrmegraph.field.shape.valleys import Verdict
from skyrmegraph.field.space import Space
from skyrmegraph.field.tolerances import IN_A_BASIN, ON_COARSE_GRID
from skyrmegraph.model.streams import Random

FELL_BACK = Remark(CONVERGED, "the change fell back into the minimum that it was made from")
_STEPS_PER_LOOK = 20


@dataclass(frozen=True)
class Start:
    """A proposal, whose `make` gives its field. It may change the minimum of the start `parent`."""

    name: str
    make: Callable[[Space, np.random.Generator], Field]
    parent: str | None = None


def settled_attempts(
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
            at_rest = step.gain < ON_COARSE_GRID
            if repeat := database.repeat(start.name, step.field, [Verdict.SAME] * at_rest):
                fell_back = repeat.repeats == start.parent
                return Attempt(MINIMUM, start.name, [FELL_BACK]) if fell_back else repeat
        return database.add(Attempt.proposing(start.name, step.field))

    for start in starts:
        yield Attempt.of(MINIMUM, start.name, attempted(partial(attempt_of, start)))
