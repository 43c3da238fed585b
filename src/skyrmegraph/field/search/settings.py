"""Settings of the searches among fields. `config.yaml` explains each of them."""

from dataclasses import dataclass

SPACING_IN_RADII = 0.32
"""The spacing of a model that gives none, in radii of its Skyrmion."""

_ASCENTS_A_ROUND, _PAIRS_A_ROUND = 15, 6


def joining_rounds(ascents: int, pairs: int) -> list[tuple[int, int]]:
    """How many of each every round of the search for saddles has. A larger total adds rounds."""
    rounds = []
    while ascents or pairs:
        rounds.append((min(ascents, _ASCENTS_A_ROUND), min(pairs, _PAIRS_A_ROUND)))
        ascents, pairs = ascents - rounds[-1][0], pairs - rounds[-1][1]
    return rounds


@dataclass(frozen=True)
class FieldSettings:
    """How finely a path is sampled, and how long a search may take."""

    images: int = 13
    band_tolerance: float = 0.01
    max_steps: int = 2000
