"""Splitting tangent vectors by their parities under reflections that a field shares with its grid.

The Hessian and the metric mix no two parities. So one vector of each can be added up, sent through
a single sweep, and separated again.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.spatial.distance import cdist

from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Grid
from skyrmegraph.model.arrays import Floats

Reflection = tuple[Floats, Floats]
"""The signs by which a symmetry multiplies x, y and z, and the field's four components."""


def _products(reflections: Sequence[Reflection]) -> list[Reflection]:
    """The whole group, in the order of the rows of Hadamard's matrix."""
    group: list[Reflection] = [(np.ones(3), np.ones(4))]
    for in_space, in_field in reflections:
        group += [(in_space * axes, in_field * components) for axes, components in group]
    return group


def _flipped(array: NDArray[Any], axes: Floats) -> NDArray[Any]:
    return np.flip(array, tuple(1 + np.flatnonzero(axes < 0)))


def symmetric_under(field: Field, reflections: Sequence[Reflection]) -> Field:
    """The mean of a field's images, which has these symmetries exactly."""
    total = np.zeros(field.coefficients.shape)
    for axes, components in _products(reflections):
        total += _flipped(field.coefficients, axes) * components[:, None, None, None]
    return Field(field.theory, field.grid, total / np.linalg.norm(total, axis=0))


def symmetric_points(points: Floats, reflections: Sequence[Reflection], within: float) -> Floats:
    """The images of these points (n, 3), each merged with the others that lie this near it."""
    images = np.concatenate([axes * points for axes, _ in _products(reflections)])
    near = cdist(images, images) < within
    return np.unique((near @ images / near.sum(axis=1, keepdims=True)).round(9) + 0.0, axis=0)


class Parities:
    """Orthonormal coordinates for each combination of parities, on a part of the grid."""

    def __init__(self, grid: Grid, reflections: Sequence[Reflection] = ()) -> None:
        group, self._length = _products(reflections), math.prod(grid.vector_shape)
        self._characters = linalg.hadamard(len(group), np.float32)
        if not reflections:
            return
        numbers = np.arange(self._length).reshape(grid.vector_shape)
        images = np.array([_flipped(numbers, axes).ravel() for axes, _ in group])
        (firsts,) = np.nonzero(images.min(axis=0) == images[0])
        self._images = np.ascontiguousarray(images[:, firsts])
        signs = np.array([components[4 * firsts // self._length] for _, components in group])
        # A node on a mirror plane or on an axis is its own image.
        repeats = (self._images == firsts).sum(axis=0)
        self._splitting = (signs / np.sqrt(len(group) * repeats)).astype(np.float32)
        self._joining = self._splitting * repeats.astype(np.float32)
        self._sources = np.empty(self._length, int)
        self._sources[self._images.ravel()] = np.arange(self._images.size)

    def __len__(self) -> int:
        return len(self._characters)

    def split(self, vectors: Floats) -> Floats:
        """The parts (parities, rows, n) of these rows."""
        if len(self) == 1:
            return vectors[None]
        parts = np.empty((len(self), len(vectors), self._images.shape[1]), np.float32)
        for row, vector in enumerate(vectors):
            parts[:, row] = self._characters @ (vector.take(self._images) * self._splitting)
        return parts

    def join(self, parts: Sequence[Floats]) -> Floats:
        """The rows with these parts. A parity that has fewer rows adds nothing to the last ones."""
        if len(self) == 1:
            return parts[0]
        vectors = np.empty((max(map(len, parts)), self._length), np.float32)
        for row, vector in enumerate(vectors):
            present = [number for number, part in enumerate(parts) if row < len(part)]
            values = self._characters[:, present] @ [parts[number][row] for number in present]
            (values * self._joining).take(self._sources, out=vector, mode="clip")
        return vectors
