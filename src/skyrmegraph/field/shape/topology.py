"""The signs of Finkelstein and Rubinstein (1968), for fields that are known only numerically.

In the coordinates w = pi / (1 - sigma), the points at which w has one fixed value serve as a
field's particles. A symmetry, a path or a gluing has the sign with which it carries them.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from skyrmegraph.errors import UserError
from skyrmegraph.field.failure import LOST_DEGREE, FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.shape.cobordism import CORNERS, Step, Zeros, sign_of_links, step_through
from skyrmegraph.field.shape.lumps import core_points
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.quaternions import (
    conjugate,
    multiply,
    normalised,
    rotation_matrix,
)
from skyrmegraph.quantum.graph import SymmetryOperation

# In grid spacings. The offsets keep the mesh off the field's planes of symmetry.
_MESH, _OFFSETS, _RIM = 0.6, np.array([0.137, 0.291, 0.419]), 4
# Stored signs refer to this value and to that mesh.
_MARKED = np.array([0.231, -0.157, 0.283])
_ATTEMPTS = 40
# The least cosine of half the angle between a frame and its image.
_ALIKE = 0.85
# On S^3, in the cores: the longest step that is taken at once, and that can be split.
_STRIDE, _FARTHEST = 0.5, 1.7


class Preimages:
    """A field's cores on a mesh, in which preimages are found. Operations act about `centre`."""

    def __init__(self, field: Field, centre: Floats, baryons: int) -> None:
        self._baryons, self._step = baryons, _MESH * field.grid.spacing
        lines = _mesh([field])
        self._origin = np.array([line[0] for line in lines]) - centre
        self._cubes, self._w = _on_cubes(field.on_lattice(lines))

    def sign(self, symmetry: SymmetryOperation, rng: np.random.Generator, size: float = 0.6) -> int:
        """The sign chi of a symmetry's lift (g, h), from a random value of |w| = size < 1.

        Parity is lifted as for particles: it moves each Skyrmion to -x and leaves its quaternion.
        """
        for value, image in _values(symmetry, rng, size):
            step = self._between(value, image)
            if step and (closing := self._paired(step.before, symmetry, self, step.after)):
                return step.sign * closing
        raise UserError("the operation is not a symmetry of the field, so it has no sign")

    def sign_onto(
        self, other: "Preimages", operation: SymmetryOperation, rng: np.random.Generator
    ) -> int:
        """The Finkelstein-Rubinstein sign of an operation that takes this field to the other."""
        for value, image in _values(operation, rng, 0.6):
            out, back = self._between(_MARKED, value), other._between(image, _MARKED)
            if out and back and (closing := self._paired(out.after, operation, other, back.before)):
                return out.sign * closing * back.sign
        raise UserError("the operation does not take one field to the other, so it has no sign")

    def _between(self, first: Floats, last: Floats) -> Step | None:
        """The step from the preimages of one value of w to those of another, in this field."""
        along = normalised(last - first)
        across = normalised(np.cross(along, _MARKED))
        # Seen along the segment, few cubes can hold a part of it.
        basis = np.array([across, np.cross(along, across), along])
        w = np.tensordot(basis, self._w, 1) - (basis @ first)[:, None, None]
        reach = basis @ (last - first)
        near = ((w.max(axis=1) > 0) & (w.min(axis=1) < reach[:, None] + 1e-12)).all(axis=0)
        ends = [self._w[..., near] - value[:, None, None] for value in (first, last)]
        return step_through(self._cubes[near], np.concatenate(ends, axis=1))

    def _paired(
        self, first: Zeros, operation: SymmetryOperation, other: "Preimages", last: Zeros
    ) -> int:
        """The sign of taking the first zeros to the last, or 0 if that does not plainly do so."""
        count = len(first.positions)
        if len(last.positions) != count or first.orientations.sum() != self._baryons:
            return 0
        moved = (self._origin + self._step * first.positions) @ rotation_matrix(operation.h).T
        gaps = cdist((-1) ** operation.mirror * moved, other._origin + other._step * last.positions)
        gaps[first.orientations[:, None] != last.orientations] = np.inf
        partners = gaps.argmin(axis=1)
        frames = multiply(operation.g, multiply(first.frames, conjugate(operation.h)))
        cosines = (frames * last.frames[partners]).sum(axis=1)
        if (
            len(set(partners)) < count
            or gaps.min(axis=1).max() > 2 * max(self._step, other._step)
            or np.abs(cosines).min() < _ALIKE
        ):
            return 0
        start = np.arange(count)
        links = np.column_stack([start, count + partners])
        # Parity reverses the way round a fold, which flips each point of negative orientation.
        flips = first.orientations.prod() if operation.mirror else 1
        linking = sign_of_links(links, start, count + start, self._baryons)
        return int(flips * np.sign(cosines).prod() * linking)


def path_sign(images: Sequence[Field]) -> int:
    """The sign of a path of fields in one frame; for a loop, its Finkelstein-Rubinstein sign."""
    lines, sign = _mesh(images), 1
    lattices = (image.on_lattice(lines) for image in images)
    for ends in itertools.pairwise(lattices):
        for before, after in itertools.pairwise(_in_short_steps(*ends)):
            cubes, w = _on_cubes(before, after, among=_round_the_marked(before, after))
            if (step := step_through(cubes, w - _MARKED[:, None, None])) is None:
                raise FieldFailure(LOST_DEGREE, "a path's Skyrmions could not be followed")
            sign *= step.sign
    return sign


def _in_short_steps(first: Floats, last: Floats) -> Iterator[Floats]:
    core = np.minimum(first[0], last[0]) < 0
    gap = float(np.linalg.norm((last - first)[:, core], axis=0).max())
    if gap > _FARTHEST:
        raise FieldFailure(LOST_DEGREE, "two images of a path are too far apart to follow")
    for share in np.linspace(0, 1, math.ceil(gap / _STRIDE) + 1):
        mixed = (1 - share) * first + share * last
        yield mixed / np.linalg.norm(mixed, axis=0)


def _values(
    operation: SymmetryOperation, rng: np.random.Generator, size: float
) -> Iterator[tuple[Floats, Floats]]:
    """Random values of w and their images, nudged so that the two differ even if w is fixed."""
    for _ in range(_ATTEMPTS):
        value = size * normalised(rng.normal(size=3))
        image = (-1) ** operation.mirror * rotation_matrix(operation.g) @ value
        yield value, image + 1e-4 * size * rng.normal(size=3)


def _mesh(fields: Sequence[Field]) -> list[Floats]:
    """The x, y and z of a mesh round these fields' cores, aligned by the last one's spacing."""
    step = _MESH * fields[-1].grid.spacing
    cores = np.vstack([core_points(field) for field in fields]) / step
    low, high = np.floor(cores.min(axis=0)) - _RIM, np.ceil(cores.max(axis=0)) + _RIM
    return [step * (np.arange(a, b) + c) for a, b, c in zip(low, high, _OFFSETS, strict=True)]


def _round_the_marked(*lattices: Floats) -> NDArray[np.bool_]:
    """The few cubes on whose corners each component of w lies on both sides of the marked value."""
    sides = np.zeros(lattices[0].shape[1:], np.uint8)
    for phi, k in itertools.product(lattices, range(3)):
        above = phi[k + 1] > _MARKED[k] * (1 - phi[0])
        sides |= np.where(above, np.uint8(1 << k), np.uint8(8 << k))
    sides = sides[1:] | sides[:-1]
    sides = sides[:, 1:] | sides[:, :-1]
    return (sides[..., 1:] | sides[..., :-1]) == 0b111111


def _on_cubes(*lattices: Floats, among: NDArray[np.bool_] | bool = True) -> tuple[Integers, Floats]:
    """The cubes in the cores, and w (3, corners, cubes) on them for each lattice in turn."""
    cubes = np.argwhere(among & (lattices[0][0, :-1, :-1, :-1] < 0.5))
    corners = np.concatenate([phi[:, *(cubes[:, None] + CORNERS).T] for phi in lattices], axis=1)
    near = corners[0].min(axis=0) < 0
    corners = corners[..., near]
    return cubes[near], corners[1:] / np.maximum(1 - corners[0], 1e-9)
