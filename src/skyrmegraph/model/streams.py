"""Random numbers that depend on a name alone, and so on no order of work."""

import zlib
from collections.abc import Callable

import numpy as np

Random = Callable[..., np.random.Generator]
"""Gives the random numbers of a stream that is named by integers and words."""


def random_stream(*name: int | str) -> np.random.Generator:
    """The same generator for the same numbers and words."""
    return np.random.default_rng(
        [zlib.crc32(part.encode()) if isinstance(part, str) else part for part in name]
    )
