"""Which starts a round of the search for minima makes, from what the earlier ones found."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.search.attempts import Attempt
from skyrmegraph.field.search.found import Found
from skyrmegraph.field.search.settling import Start, settling_spaces
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.changes import changed
from skyrmegraph.field.starts.random_clusters import random_cluster
from skyrmegraph.field.starts.unions import union
from skyrmegraph.network.completeness import completeness

UNION, CHANGE, RANDOM = "union", "change", "random"
_SHARES = {UNION: 0.55, CHANGE: 0.3, RANDOM: 0.15}
# A later round's size, in first rounds: for the chance of a new minimum, and for each known one.
_FOR_CHANCE, _FOR_KNOWN, _LEAST_EFFORT, _MOST_EFFORT = 15, 0.125, 0.25, 4
# The odds of being picked fall by these factors from one minimum to the next higher.
_OF_PARTS, _OF_CHANGED = 0.6, 0.85
_MOST_PARTS = 8


def round_starts(
    number: int,
    baryons: int,
    first_size: int,
    known: Sequence[Attempt],
    parts: Mapping[int, Sequence[Field]],
    rng: np.random.Generator,
) -> dict[str, Start]:
    """By name, in order. `parts` are the lowest minima of each smaller B.

    A round is larger, and a kind of start has a larger share, the more it has found only once.
    """
    minima, hits = _by_energy(known), _hits(known)
    wanted = _FOR_CHANCE * completeness(hits.values()).chance_of_new + _FOR_KNOWN * len(minima)
    effort = np.clip(wanted, _LEAST_EFFORT, _MOST_EFFORT)
    splits = [
        b for b in range(1, baryons // 2 + 1) if all(_has(parts, n) for n in (b, baryons - b))
    ]
    possible = {UNION: bool(splits), CHANGE: bool(minima), RANDOM: True}
    tried = Counter(_kind(attempt.start) for attempt in known)
    once = Counter(_kind(start) for start, count in hits.items() if count == 1)
    odds = np.array(
        [
            possible[k] * share * ((once[k] + 1) / (tried[k] + 4)) ** 0.5
            for k, share in _SHARES.items()
        ]
    )
    starts = {}
    for n in range(math.ceil(first_size * (effort if known else 1))):
        kind = list(_SHARES)[rng.choice(len(odds), p=odds / odds.sum())]
        if kind == UNION:
            smaller = int(rng.choice(splits))
            sizes = smaller, baryons - smaller
            pair = [
                parts[b][_rank(len(parts[b]), _OF_PARTS, rng)] if b > 1 else None for b in sizes
            ]
            start = Start(partial(_union, pair))
        elif kind == CHANGE:
            name, found = minima[_rank(len(minima), _OF_CHANGED, rng)]
            start = Start(partial(_changed, found.field), name)
        else:
            start = Start(lambda space, rng: random_cluster(space, baryons, rng))
        starts[f"{kind}-{number}-{n}"] = start
    return starts


def in_turn(shards: Sequence[Sequence[Attempt]]) -> list[Attempt]:
    """The attempts of a round's shards, in the order in which their starts were dealt out."""
    return [attempt for turn in itertools.zip_longest(*shards) for attempt in turn if attempt]


def lowest_attempts(attempts: Sequence[Attempt], count: int | None) -> list[Attempt]:
    """Those that reached one of this many lowest minima."""
    lowest = {start for start, _ in _by_energy(attempts)[:count]}
    return [attempt for attempt in attempts if (attempt.repeats or attempt.start) in lowest]


def parts_of(space: Space, attempts: Sequence[Attempt]) -> list[Field]:
    """The lowest minima, on grids that are fine enough to build larger ones from."""
    coarse = settling_spaces(space)[1]
    return [coarse.fitted(found.field) for _, found in _by_energy(attempts)[:_MOST_PARTS]]


def _by_energy(attempts: Sequence[Attempt]) -> list[tuple[str, Found]]:
    firsts = [(a.start, r) for a in attempts for r in a.results if not a.repeats]
    minima = [(start, result) for start, result in firsts if isinstance(result, Found)]
    return sorted(minima, key=lambda pair: pair[1].energy)


def _hits(attempts: Sequence[Attempt]) -> Counter[str]:
    reached = (a for a in attempts if isinstance(a.results[0], Found))
    return Counter(attempt.repeats or attempt.start for attempt in reached)


def _has(parts: Mapping[int, Sequence[Field]], baryons: int) -> bool:
    return baryons == 1 or bool(parts.get(baryons))


def _kind(start: str) -> str:
    return start.partition("-")[0]


def _rank(count: int, ratio: float, rng: np.random.Generator) -> int:
    odds = ratio ** np.arange(count)
    return int(rng.choice(count, p=odds / odds.sum()))


def _union(pair: Sequence[Field | None], space: Space, rng: np.random.Generator) -> Field:
    return union(space, [part or random_cluster(space, 1, rng) for part in pair], rng)


def _changed(field: Field, space: Space, rng: np.random.Generator) -> Field:
    return changed(space, field, rng)
