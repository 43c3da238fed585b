"""Two smaller minima side by side, added in stereographic coordinates."""

from collections.abc import Sequence

import numpy as np

from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.lumps import core_points
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import from_stereographic
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import random_quaternions, rotation_matrix

_ISOROTATIONS = 4
# Between the two regions sigma < 0, in radii of the Skyrmion. Near parts melt, and far ones dock.
_GAPS = 0.5, 1.5


def union(space: Space, parts: Sequence[Field], rng: np.random.Generator) -> Field:
    """Each part turned and perhaps mirrored at random, with the best of a few isorotations."""
    size = hedgehog(space.theory)
    turns = rng.choice([-1, 1], (2, 1, 1)) * rotation_matrix(random_quaternions(rng, 2))
    first, second = (core_points(part) @ turn.T for part, turn in zip(parts, turns, strict=True))
    shift = np.array([0, 0, _contact(first, second, rng.uniform(*_GAPS) * size.radius)])
    points = np.vstack([first, second + shift])
    low, high = points.min(axis=0), points.max(axis=0)
    grid = space.resolution.grid(np.maximum((high - low) / 2 - size.half_radius, 0))
    nodes = grid.nodes().reshape(3, -1).T + (low + high) / 2
    one, other = (
        np.linalg.det(turn) * _stereographic(part.at((where @ turn).T))
        for part, turn, where in zip(parts, turns, (nodes, nodes - shift), strict=True)
    )
    twists = rotation_matrix(random_quaternions(rng, _ISOROTATIONS))
    fields = (from_stereographic(space.theory, grid, one + twist @ other) for twist in twists)
    return min(fields, key=energy_of)


def _contact(fixed: Floats, moving: Floats, gap: float) -> float:
    """How far up the z axis the second set of points stands when it is lowered onto the first."""
    offsets = fixed[:, None] - moving
    room = gap**2 - (offsets[..., :2] ** 2).sum(axis=-1)
    room -= min(room.max(), 0)
    return float((offsets[room >= 0, 2] + np.sqrt(room[room >= 0])).max())


def _stereographic(phi: Floats) -> Floats:
    return phi[1:] / np.maximum(1 + phi[0], 1e-12)
