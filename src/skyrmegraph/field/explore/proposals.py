"""Which starts a round of the search for minima makes, from what the earlier ones found."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial, reduce

import numpy as np

from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.minima import Start
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.field import Field
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.random_fields import changed, random_cluster
from skyrmegraph.field.starts.rational_maps import RationalMap, rational_start
from skyrmegraph.field.starts.unions import union
from skyrmegraph.field.tolerances import NEW_MINIMUM
from skyrmegraph.model.arrays import Floats
from skyrmegraph.network.completeness import Discovery

UNION, AGGREGATE, CHANGE, RANDOM, SHELL = "union", "aggregate", "change", "random", "shell"
_SHARES = {UNION: 0.47, AGGREGATE: 0.3, CHANGE: 0.08, RANDOM: 0.12, SHELL: 0.03}
# A later round's size, in first rounds: for the chance of a new minimum, and for each known one.
_FOR_CHANCE, _FOR_KNOWN, _LEAST_EFFORT, _MOST_EFFORT = 8, 0.18, 0.25, 10
# Each of this many lowest minima is to be seen so often that a rarer one among them would show.
_LOWEST, _SIGHTINGS = 3, 15
_MOST_PARTS = 24
# Smaller parts melt into their neighbours, and an aggregate of them is only a random cluster.
_LEAST_IN_AGGREGATE = 3
# These even out a random map enough for the grid, and leave it far from the best.
_SHELL_STEPS = 4


def round_starts(
    number: int,
    baryons: int,
    first_size: int,
    known: Sequence[Attempt],
    parts: Mapping[int, Sequence[Field]],
    rng: np.random.Generator,
) -> list[Start]:
    """The starts of the round with this number. `parts` are the lowest minima of each smaller B.

    A kind of start has a larger share the more it has found only once. If nothing new has turned
    up lately, a round makes no more starts than it takes to settle the search, and then none.
    """
    minima, hits = _by_energy(known), Counter(_reached(known))
    seen_once = sum(count == 1 for count in hits.values()) / hits.total() if hits else 1.0
    wanted = _FOR_CHANCE * seen_once + _FOR_KNOWN * len(minima)
    to_confirm = _starts_to_confirm([hits[name] for name, _ in minima], len(known)) / first_size
    effort = np.clip(max(wanted, to_confirm), _LEAST_EFFORT, _MOST_EFFORT)
    size = math.ceil(first_size * (effort if known else 1))
    discovery = Discovery.of(_reached(known))
    if known and not discovery.lately_new:
        size = min(size, discovery.searches_left(NEW_MINIMUM))
    sizes = [1, *(b for b in sorted(parts) if parts[b])]
    splits = {
        UNION: _splits(baryons, 2, sizes),
        AGGREGATE: [
            split
            for count in range(3, baryons // _LEAST_IN_AGGREGATE + 1)
            for split in _splits(baryons, count, [b for b in sizes if b >= _LEAST_IN_AGGREGATE])
        ],
    }
    possible = {CHANGE: minima, RANDOM: True, SHELL: True} | splits
    tried = Counter(_kind(attempt.start) for attempt in known)
    once = Counter(_kind(start) for start, count in hits.items() if count == 1)
    odds = np.array(
        [
            share * ((once[k] + 1) / (tried[k] + 4)) ** 0.5 if possible[k] else 0.0
            for k, share in _SHARES.items()
        ]
    )
    starts = []
    for n in range(size):
        kind = list(_SHARES)[_drawn(odds, rng)]
        name = f"{kind}-{number}-{n}"
        if kind in splits:
            split = rng.permutation(splits[kind][rng.integers(len(splits[kind]))])
            pieces = [_part(parts[b], rng) if b > 1 else None for b in split]
            starts.append(Start(name, partial(_union, pieces)))
        elif kind == CHANGE:
            # The neighbours of a minimum that is often reached are known already.
            parent, minimum = minima[_drawn([1 / hits[first] for first, _ in minima], rng)]
            starts.append(Start(name, partial(_changed, minimum.field), parent))
        else:
            starts.append(Start(name, partial(_shell if kind == SHELL else _cluster, baryons)))
    return starts


def lowest_attempts(attempts: Sequence[Attempt], count: int | None) -> list[Attempt]:
    """The attempts that reached one of this many lowest minima; with None, any minimum."""
    lowest = {start for start, _ in _by_energy(attempts)[:count]}
    return [attempt for attempt in attempts if (attempt.repeats or attempt.start) in lowest]


def parts_of(space: Space, attempts: Sequence[Attempt]) -> list[Field]:
    """The lowest minima, on grids that are fine enough to build larger ones from."""
    coarse = coarse_space(space)
    return [coarse.fitted(found.field) for _, found in _by_energy(attempts)[:_MOST_PARTS]]


def _by_energy(attempts: Sequence[Attempt]) -> list[tuple[str, StationaryPoint]]:
    firsts = [(a.start, r) for a in attempts for r in a.results if not a.repeats]
    minima = [(start, result) for start, result in firsts if isinstance(result, StationaryPoint)]
    return sorted(minima, key=lambda pair: pair[1].energy)


def _reached(attempts: Sequence[Attempt]) -> list[str]:
    """For each start that reached a minimum, the first start that reached the same one."""
    return [a.repeats or a.start for a in attempts if isinstance(a.results[0], StationaryPoint)]


def _starts_to_confirm(hits: Sequence[int], tried: int) -> float:
    """How many more starts it takes to see the rarest of the lowest minima often enough.

    One that is still unknown has had no hit, but a lone minimum suggests no other.
    """
    rarest = min([*hits, 0][:_LOWEST])
    return tried * (_SIGHTINGS / (rarest + 1) - 1) if len(hits) > 1 else 0


def _splits(baryons: int, count: int, sizes: Sequence[int]) -> list[tuple[int, ...]]:
    """The ways to make up B from this many of the ascending sizes."""
    if count == 1:
        return [(baryons,)] if baryons in sizes else []
    return [
        (first, *rest)
        for place, first in enumerate(sizes)
        if count * first <= baryons
        for rest in _splits(baryons - first, count - 1, sizes[place:])
    ]


def _kind(start: str) -> str:
    return start.partition("-")[0]


def _drawn(odds: Sequence[float] | Floats, rng: np.random.Generator) -> int:
    return int(rng.choice(len(odds), p=np.divide(odds, np.sum(odds))))


def _part(minima: Sequence[Field], rng: np.random.Generator) -> Field:
    """Draw a part. Low ones lead to the lowest minima, and the odds' long tail to the others."""
    return minima[_drawn(1 / np.arange(1, len(minima) + 1), rng)]


def _union(parts: Sequence[Field | None], space: Space, rng: np.random.Generator) -> Field:
    fields = (part or random_cluster(space, 1, rng) for part in parts)
    return reduce(lambda whole, part: union(space, [whole, part], rng), fields)


def _cluster(baryons: int, space: Space, rng: np.random.Generator) -> Field:
    return random_cluster(space, baryons, rng)


def _shell(baryons: int, space: Space, rng: np.random.Generator) -> Field:
    return rational_start(space, RationalMap.random(baryons, rng).improved(_SHELL_STEPS))


def _changed(field: Field, space: Space, rng: np.random.Generator) -> Field:
    return changed(space, field, rng)
