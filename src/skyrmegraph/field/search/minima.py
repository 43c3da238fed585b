"""From starts to minima: one at a time, or many that may reach the same shape."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from skyrmegraph.field.failure import Remark, attempted
from skyrmegraph.field.field import Field
from skyrmegraph.field.search.attempts import MINIMUM, Attempt
from skyrmegraph.field.search.crossing import Random
from skyrmegraph.field.search.found import Found, find_minimum
from skyrmegraph.field.search.modes import vibrations
from skyrmegraph.field.search.relax import finer_minimum, quench, relax
from skyrmegraph.field.search.settings import FieldSettings
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.random_clusters import random_cluster

Start = Callable[[np.random.Generator], Field]

# Most of a random start's steps only decide its basin, which a coarser grid does as well.
_COARSER, _SETTLED = 1.2, 1e-5


def settled_cluster(space: Space, baryons: int, max_steps: int, rng: np.random.Generator) -> Field:
    """A random cluster that has found its basin."""
    resolution = replace(space.resolution, spacing=_COARSER * space.resolution.spacing)
    coarse = Space(space.theory, resolution)
    settled = quench(random_cluster(coarse, baryons, rng), baryons, _SETTLED, max_steps, coarse)
    return space.fitted(settled.field)


def minimum_attempt(
    name: str,
    space: Space,
    start: Field,
    baryons: int,
    settings: FieldSettings,
    rng: np.random.Generator,
) -> Attempt:
    """The minimum that a start relaxes to, or why there is none."""
    result = attempted(lambda: find_minimum(space, start, baryons, settings, rng))
    return Attempt(MINIMUM, name, [result])


def minima_attempts(
    space: Space,
    starts: Mapping[str, Start],
    baryons: int,
    modes: int,
    max_steps: int,
    random: Random,
) -> Iterator[Attempt]:
    """What each start reaches. Only a shape that is new is verified and measured."""
    known: list[tuple[Shape, Attempt]] = []

    def met_before(field: Field) -> Attempt | None:
        shape = Shape(field, baryons)
        return next((attempt for other, attempt in known if shape.same_as(other)), None)

    def attempt_of(name: str, rng: np.random.Generator) -> Attempt:
        field = starts[name](rng)
        if (earlier := met_before(field)) is None:
            point = relax(field, baryons, rng, max_steps, space)
            earlier = met_before(point.field)
        if earlier:
            return Attempt(MINIMUM, name, earlier.results, earlier.start)
        if space.theory.m:  # or else the lowest modes are pion waves in the box
            point = replace(point, modes=vibrations(point.field, modes, rng))
        found = Found.of(space, point, finer_minimum(space, point.field, baryons, max_steps))
        known.append((Shape(point.field, baryons), Attempt(MINIMUM, name, [found])))
        return known[-1][1]

    for name in starts:
        outcome = attempted(partial(attempt_of, name, random(name)))
        yield Attempt(MINIMUM, name, [outcome]) if isinstance(outcome, Remark) else outcome
