"""Permutational alignment: the labellings of one end point that bring it close to the other.

From each start the search alternates an assignment problem, on positions and orientations,
with the best rotation and isorotation, until the labelling repeats.

For a fixed labelling the overlap of two centred configurations is h.K h + h.N g, with K
from the positions and N from the orientations. The best g is along N^T h.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import (
    SANDWICH,
    conjugate,
    from_rotation_matrix,
    multiply,
    normalised,
    random_quaternions,
)
from skyrmegraph.model.structure import centred, distances, mirrored
from skyrmegraph.model.tangent import dot, set_multiple
from skyrmegraph.native.compiled import compiled, inner
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import LabellingSettings

# Labellings whose distances agree this closely are images under the end points' own symmetries.
_DISTANCE_DIGITS = 6

_SANDWICH = np.ascontiguousarray(SANDWICH.reshape(16, 16))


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


@inner
def _leading_eigenvector(matrix: Floats, square: Floats, vector: Floats) -> None:
    """Find the leading eigenvector of a flat symmetric 4 x 4 matrix, by squaring it in place."""
    shift = math.sqrt(dot(matrix, matrix)) + 1e-30
    for i in range(4):
        matrix[5 * i] += shift
    set_multiple(matrix, 1 / (matrix[0] + matrix[5] + matrix[10] + matrix[15]), matrix)
    for _ in range(40):
        for i in range(4):
            for j in range(4):
                square[4 * i + j] = dot(matrix[4 * i : 4 * i + 4], matrix[4 * j : 4 * j + 4])
        trace = square[0] + square[5] + square[10] + square[15]
        set_multiple(matrix, 1 / trace, square)
        if trace > 1 - 1e-9:
            break
    leading = 0
    for i in range(4):
        if matrix[5 * i] > matrix[5 * leading]:
            leading = i
    row = matrix[4 * leading : 4 * leading + 4]
    set_multiple(vector, 1 / math.sqrt(dot(row, row)), row)


@compiled
def best_turn(
    fixed: Floats, moving: Floats, weight: float, order: Integers, flips: Floats, turn: Floats
) -> float:
    """Fill turn (2, 4) with the (g, h) that brings `moving` nearest, and return the distance.

    Since |N^T h| is the least over t of h.N N^T h / 2t + t / 2, the best h is the leading
    eigenvector of K + N N^T / 2t at t = |N^T h|. That t is bracketed, so the optimum is global.
    """
    space = np.zeros((7, 16))
    positions, orientations, k, n = space[0], space[1], space[2], space[3]
    matrix, square, g, h = space[4], space[5], space[6, :4], space[6, 4:8]
    size = 2 * weight * len(fixed)
    for a in range(len(fixed)):
        b = order[a]
        size += dot(fixed[a, :3], fixed[a, :3]) + dot(moving[b, :3], moving[b, :3])
        for i in range(4):
            for j in range(4):
                orientations[4 * i + j] += weight * flips[a] * fixed[a, 3 + i] * moving[b, 3 + j]
                if i > 0 and j > 0:
                    positions[4 * i + j] += fixed[a, i - 1] * moving[b, j - 1]
    for source in range(16):
        for entry in range(16):
            k[entry] += positions[source] * _SANDWICH[source, entry]
            n[entry] += orientations[source] * _SANDWICH[source, entry]
    low, high, best = 0.0, weight * len(fixed) + 1e-9, -math.inf
    t = high / 2
    for iteration in range(60):
        for i in range(4):
            for j in range(4):
                coupling = dot(n[4 * i : 4 * i + 4], n[4 * j : 4 * j + 4])
                matrix[4 * i + j] = (k[4 * i + j] + k[4 * j + i] + coupling / t) / 2
        _leading_eigenvector(matrix, square, h)
        overlap = 0.0
        for j in range(4):
            g[j] = h[0] * n[j] + h[1] * n[4 + j] + h[2] * n[8 + j] + h[3] * n[12 + j]
            overlap += h[j] * dot(k[4 * j : 4 * j + 4], h)
        length = math.sqrt(dot(g, g))
        if overlap + length > best:
            best = overlap + length
            for j in range(4):
                turn[0, j], turn[1, j] = g[j] / length if length > 0 else h[j], h[j]
        if abs(length - t) < 1e-6 or high - low < 1e-6:
            break
        low, high = (t, high) if length > t else (low, t)
        t = length if low < length < high and iteration < 6 else (low + high) / 2
    return math.sqrt(max(0.0, size - 2 * best))


@compiled
def fill_costs(fixed: Floats, moving: Floats, weight: float, turn: Floats, costs: Floats) -> None:
    """Fill costs[0, a, b] with the cost of pairing a with the turned b, costs[1] with b's flip."""
    space = np.empty((4, 16))
    both, twice, sandwich, rotation = space[0], space[1], space[2], space[3]
    for i in range(4):
        for j in range(4):
            both[4 * i + j], twice[4 * i + j] = turn[1, i] * turn[0, j], turn[1, i] * turn[1, j]
    for entry in range(16):
        sandwich[entry], rotation[entry] = dot(_SANDWICH[entry], both), dot(_SANDWICH[entry], twice)
    turned = both
    for b in range(len(fixed)):
        for i in range(3):
            turned[i] = dot(rotation[4 * i + 5 : 4 * i + 8], moving[b, :3])
        for i in range(4):
            turned[3 + i] = dot(sandwich[4 * i : 4 * i + 4], moving[b, 3:])
        for a in range(len(fixed)):
            overlap = dot(fixed[a, 3:], turned[3:7])
            costs[0, a, b] = -dot(fixed[a, :3], turned[:3]) - weight * abs(overlap)
            costs[1, a, b] = math.copysign(1.0, overlap)


def superposed(fixed: Floats, moving: Floats, weight: float) -> tuple[float, Floats, Floats]:
    """Align two configurations without relabelling; return their distance, and both centred."""
    fixed, moving, turn = centred(fixed), centred(moving), np.empty((2, 4))
    order, flips = np.arange(len(fixed)), np.ones(len(fixed))
    distance = best_turn(fixed, moving, weight, order, flips, turn)
    return distance, fixed, Operation(turn[0], turn[1], False, order, flips)(moving)
