"""From candidates, whatever proposed them, to verified minima: each shape once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from skyrmegraph.field.explore.attempts import MINIMUM, Attempt, Candidate
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.database import MinimaDatabase
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.failure import attempted
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.modes import carried
from skyrmegraph.field.optimize.relax import quench, relax
from skyrmegraph.field.shape.valleys import Verdict
from skyrmegraph.field.space import Space
from skyrmegraph.field.tolerances import AT_REST, ON_COARSE_GRID
from skyrmegraph.model.streams import Random

_SURELY, _PERHAPS = [Verdict.SAME], [Verdict.SAME, Verdict.UNDECIDED]


@dataclass(frozen=True)
class MinimumVerifier:
    """Relaxes candidates on the model's grid, and lists this many `modes` of each new minimum.

    Candidates that are `settled` come from the coarser grids, where their modes are cheap to guess.
    """

    space: Space
    baryons: int
    modes: int
    max_steps: int
    settled: bool = True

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
        if self.settled:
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
