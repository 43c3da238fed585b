"""Settings of the searches among fields. `config.yaml` explains each of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

Random = Callable[..., np.random.Generator]
"""Gives the random numbers of a stream that is named by integers and words."""

_ASCENTS_A_ROUND, _PAIRS_A_ROUND = 15, 6


def joining_rounds(ascents: int, pairs: int) -> list[tuple[int, int]]:
    """How many of each every round of the search for saddles has.

    A larger total fills up the rounds that were short of it, and then adds rounds. Each round reads
    all before it, so the late ones grow by a third each, which keeps them few.
    """
    rounds, shares = [], 0
    while ascents or pairs:
        size = max(1, shares // 3)
        rounds.append((min(ascents, size * _ASCENTS_A_ROUND), min(pairs, size * _PAIRS_A_ROUND)))
        ascents, pairs, shares = ascents - rounds[-1][0], pairs - rounds[-1][1], shares + size
    return rounds


@dataclass(frozen=True)
class FieldSettings:
    """How finely a path is sampled, and how long a search may take."""

    images: int = 13
    band_tolerance: float = 0.01
    max_steps: int = 2000
