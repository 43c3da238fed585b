"""Random numbers that depend on a name alone, and so on no order of work."""

import zlib
from collections.abc import Callable
from enum import Enum, unique
from functools import partial

import numpy as np

Random = Callable[..., np.random.Generator]
"""Gives the random numbers of a stream that is named by integers and words."""


@unique
class Stream(Enum):
    """The independent random numbers of each step of the searches, in a rule or in a notebook.

    The keys are arbitrary, but results depend on them as they do on the seed. Never change one.
    """

    # Point particles
    DISCOVERY = 0xE93176A9
    END_POINTS = 0xCDA268E7
    LABELLINGS = 0xEC2A0BC3
    BANDS = 0x2C9E2B59
    INTERMEDIATES = 0x74D24DE2
    EXPLORATION = 0x48EB995A

    # Minima of fields
    STARTING_FIELDS = 0xB3A63B37
    VERIFYING_MINIMA = 0xEE497CCF
    MINIMA_FROM_PARTICLES = 0xF7BA30E9
    VIBRATIONS = 0xF4816DE1

    # Saddles of fields
    BANDS_FROM_PARTICLES = 0x5B13CB51
    PLANNING_SADDLES = 0xEF4BE303
    SEEKING_SADDLES = 0xC143B212
    VERIFYING_SADDLES = 0x217CE391

    # A point model from fields
    DERIVATION = 0x7D3A91C5

    # Following a parameter
    CONTINUATION = 0x50759786
    DESCENTS_OF_BRANCHES = 0xC3575F4F
    BREAK_UP = 0x2FC21B74

    def seeded(self, seed: int, baryons: int) -> Random:
        """Its random numbers for one seed and B. Each task then asks for its own, by its name."""
        return partial(random_stream, seed, self.value, baryons)


def random_stream(*name: int | str) -> np.random.Generator:
    """The same generator for the same numbers and words."""
    return np.random.default_rng(
        [zlib.crc32(part.encode()) if isinstance(part, str) else part for part in name]
    )
