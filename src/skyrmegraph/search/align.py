"""Permutational alignment: the labellings of one end point that bring it close to the other.

From each start the search alternates an assignment problem, on positions and orientations,
with the best rotation and isorotation, until the labelling repeats.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import (
    conjugate,
    from_rotation_matrix,
    multiply,
    normalised,
    random_quaternions,
)
from skyrmegraph.model.structure import centred, distances, mirrored
from skyrmegraph.search.superpose import best_turn, fill_costs
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import LabellingSettings

# Labellings whose distances agree this closely are images under the end points' own symmetries.
_DISTANCE_DIGITS = 6


@dataclass(frozen=True, eq=False)
class Labelling:
    """An end point after alignment, and its distance from the other, which is fixed and centred."""

    distance: float
    coordinates: Floats


def search_labellings(
    surface: Surface,
    fixed: Floats,
    moving: Floats,
    settings: LabellingSettings,
    rng: np.random.Generator,
) -> list[Labelling]:
    """Align `moving` with `fixed` from many starts; return distinct labellings, nearest first."""
    fixed, moving, weight = centred(fixed), centred(moving), surface.orientation_weight
    costs, particles = np.empty((2, len(fixed), len(fixed))), np.arange(len(fixed))
    found: dict[float, tuple[float, Operation]] = {}
    for mirror in (False, True):
        hand, seen = mirrored(moving) if mirror else moving, set()
        for turn in _starts(fixed, hand, (settings.starts + 1) // 2, rng):
            while True:
                fill_costs(fixed, hand, weight, turn, costs)
                order = linear_sum_assignment(costs[0])[1]
                flips = costs[1, particles, order]
                key = order.tobytes(), (flips * flips[0]).tobytes()
                if key in seen:
                    break
                seen.add(key)
                distance = best_turn(fixed, hand, weight, order, flips, turn)
                operation = Operation(turn[0].copy(), turn[1].copy(), mirror, order, flips)
                found.setdefault(round(distance, _DISTANCE_DIGITS), (distance, operation))
    nearest = [found[key] for key in sorted(found)[: settings.keep]]
    return [Labelling(distance, operation(moving)) for distance, operation in nearest]


def _starts(
    fixed: Floats, moving: Floats, count: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """Random isorotations and rotations (g, h) that orient one particle of each end alike.

    Most also lay two of its neighbours alike, as a rearrangement leaves part of a cluster
    unchanged; the others have a random rotation.
    """
    fixed_corner, fixed_frame = _random_corners(fixed, count, rng)
    moving_corner, moving_frame = _random_corners(moving, count, rng)
    h = from_rotation_matrix(np.swapaxes(fixed_frame, 1, 2) @ moving_frame)
    h[::3] = random_quaternions(rng, len(h[::3]))
    g = multiply(conjugate(fixed_corner), multiply(h, moving_corner))
    return iter(np.stack([g, h], axis=1))


def _random_corners(x: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Orientations of random particles, and frames (as rows) built on two neighbours of each."""
    corner = rng.integers(len(x), size=count)
    blurred = distances(x)[corner] * rng.uniform(1, 1.5, size=(count, len(x)))
    neighbours = np.argsort(blurred, axis=1)[:, [1, min(2, len(x) - 1)]]
    arms = x[neighbours, :3] - x[corner, None, :3] + rng.normal(scale=1e-3, size=(count, 2, 3))
    along, normal = normalised(arms[:, 0]), normalised(np.cross(arms[:, 0], arms[:, 1]))
    return x[corner, 3:], np.stack([along, np.cross(normal, along), normal], axis=1)
