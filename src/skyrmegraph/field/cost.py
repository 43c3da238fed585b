"""The memory that a search among fields needs, known before any grid is allocated."""

import math
from collections.abc import Sequence

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.hedgehog import has_particles, hedgehog
from skyrmegraph.field.space import Space
from skyrmegraph.native.machine import available_memory

# Fitted from above to the peaks that `python -m benchmarks.fields.growth` measures.
_PROGRAM = 350e6
_SEARCH_PER_NODE, _WINDOW_PER_NODE = 1900, 20
# An image's coefficients and gradient, with their successors while a band is respaced.
_IMAGE_PER_NODE = 160
# The half-widths of a typical cluster and of a band, in radii of the Skyrmion times B^(1/3).
_OF_A_CLUSTER, _OF_A_BAND, _IF_MERGED = 1.3, 1.7, 0.6


def typical_grids(space: Space, baryons: int, images: int) -> list[tuple[tuple[int, ...], int]]:
    """The shapes of a cluster's finer grid and of any band's, with the images that each holds."""
    size = hedgehog(space.theory).radius * baryons ** (1 / 3) * np.ones(3)
    size *= 1 if has_particles(space.theory) else _IF_MERGED
    band = [(space.resolution.grid(_OF_A_BAND * size).shape, images)] if images else []
    return [(space.finer().resolution.grid(_OF_A_CLUSTER * size).shape, 0), *band]


def memory_needed(shape: Sequence[int], baryons: int = 1, images: int = 0) -> float:
    """The bytes needed to relax one field on a grid of this shape, or a band of such images."""
    per_node = _SEARCH_PER_NODE + _WINDOW_PER_NODE * baryons + _IMAGE_PER_NODE * images
    return _PROGRAM + per_node * math.prod(float(nodes) for nodes in shape)


def require_memory(
    shape: Sequence[int], baryons: int = 1, images: int = 0, available: float | None = None
) -> None:
    """Refuse a grid that would not fit in `available` bytes, by default this process's."""
    needed = memory_needed(shape, baryons, images)
    available = available_memory() if available is None else available
    if needed > available:
        held = f"a band of {images} fields" if images else "a field"
        raise UserError(
            f"{held} of B = {baryons} on a grid of {' x '.join(map(str, shape))} needs about "
            f"{needed / 1e9:.3g} GB, and {available / 1e9:.3g} GB is available; "
            "raise the model's spacing or lower its margin"
        )
