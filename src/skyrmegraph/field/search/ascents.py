"""The saddles of a model without particles: which minimum to climb from next, and which way."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from skyrmegraph.field.failure import attempted
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.search.ascent import ascend
from skyrmegraph.field.search.attempts import ASCENT, Attempt, landscape_of
from skyrmegraph.field.search.crossing import Crossing, Random, follow
from skyrmegraph.field.search.found import Found
from skyrmegraph.field.search.modes import shaking, vibrations
from skyrmegraph.field.search.settings import FieldSettings
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats

# A frequency times the Skyrmion's radius. Below it, a mode hints at another minimum close by.
_VERY_SOFT = 0.15


class Ascents:
    """Climbs from the minima that some attempts reached, which are the vertices.

    Every minimum that could lie on a lower route between them is left both ways along each of its
    lowest vibrations, the softest first. While vertices are still apart, random mixtures of those
    follow. A lone minimum is left along its very soft vibrations only.
    """

    def __init__(
        self,
        space: Space,
        minima: Sequence[Attempt],
        modes: int,
        settings: FieldSettings,
        random: Random,
    ) -> None:
        self._space, self._count, self._settings, self._random = space, modes, settings, random
        self._attempts, self._landscape = list(minima), landscape_of(minima)
        self._tries: Counter[Found] = Counter()
        self._ways: dict[Found, tuple[Field, Floats]] = {}
        self._saddles: list[tuple[Shape, Attempt]] = []

    def run(self, most: int, done: Sequence[Attempt] = ()) -> Iterator[Attempt]:
        """Up to this many attempts. Those that an interrupted run has `done` are not redone."""
        for number in range(most):
            if (minimum := self._next_minimum()) is None:
                return
            attempt = done[number] if number < len(done) else self._climb(number, minimum)
            self._tries[minimum] += 1
            if not attempt.repeats and isinstance(crossing := attempt.results[0], Crossing):
                self._saddles.append((Shape(crossing.saddle.field, minimum.baryons), attempt))
                self._attempts.append(attempt)
                self._landscape = landscape_of(self._attempts)
            yield attempt

    @property
    def highest_pass(self) -> float:
        """The least energy at which all the vertices are joined; infinite if they are not."""
        known = self._landscape.minima
        first, *others = (place for place, minimum in enumerate(known) if minimum.starts)
        levels = self._landscape.network.flood_levels(first)
        return max((levels.get(place, math.inf) for place in others), default=-math.inf)

    def _next_minimum(self) -> Found | None:
        known = [minimum.found for minimum in self._landscape.minima]
        if len(known) <= 1:
            limit = _VERY_SOFT / hedgehog(self._space.theory).radius
            soft = (m for m in known if self._tries[m] < 2 * (m.frequencies < limit).sum())
            return next(soft, None)
        level = self.highest_pass
        most = math.inf if level == math.inf else 2 * self._count
        useful = (m for m in known if m.energy < level and self._tries[m] < most)
        return min(useful, key=self._tries.__getitem__, default=None)

    def _climb(self, number: int, minimum: Found) -> Attempt:
        name, rng, baryons = f"ascent-{number}", self._random(1, number), minimum.baryons
        mode, backwards = divmod(self._tries[minimum], 2)
        mixture = np.eye(self._count)[mode] if mode < self._count else rng.normal(size=self._count)

        def climbed() -> Attempt:
            field, ways = self._ways_from(minimum)
            direction = (-1) ** backwards * mixture @ ways
            saddle = ascend(self._space, field, direction, baryons, rng, self._settings.max_steps)
            shape = Shape(saddle.field, baryons)
            for other, earlier in self._saddles:
                if shape.same_as(other):
                    return earlier.repeated_by(name)
            return Attempt(ASCENT, name, [follow(self._space, saddle, self._settings, rng)])

        return Attempt.of(ASCENT, name, attempted(climbed))

    def _ways_from(self, minimum: Found) -> tuple[Field, Floats]:
        """The minimum with room to move, and its vibrations.

        Without a pion mass those are lost among pion waves, and random deformations stand in.
        """
        if minimum not in self._ways:
            field = self._space.fitted(minimum.field, room=self._space.resolution.core / 2)
            if self._space.theory.m:
                ways = vibrations(field, self._count, self._random(0)).vectors
            else:
                ways = shaking(field, self._random(0), self._count)
            self._ways[minimum] = field, ways
        return self._ways[minimum]
