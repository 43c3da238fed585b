"""A field phi = u / |u|, where u is a spline whose coefficients are unit 4-vectors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from skyrmegraph.field.grid import INNER, Axis, Grid, along_axes
from skyrmegraph.field.kernels.currents import normalise_jet
from skyrmegraph.field.kernels.nodes import advance, make_tangent, spline_at
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import ONE, rotation_matrix

VACUUM = ONE[:, None, None, None]
FREE = np.s_[..., INNER, INNER, INNER]
"""Indexes the coefficients that are not held at the vacuum."""

_FITTING_ROUNDS = 3
_ORIGIN = np.zeros(3)


@dataclass(frozen=True, eq=False)
class Field:
    """A Skyrme field on a grid. `coefficients` are (4, nx, ny, nz), sigma first.

    A tangent vector is a change of the free coefficients, as a flat array. The held ones are left
    out, since on a coarse grid they are half of all.
    """

    theory: Theory
    grid: Grid
    coefficients: Floats

    @classmethod
    def through(cls, theory: Theory, grid: Grid, values: Floats) -> "Field":
        """The field that has nearly these unit vectors (4, nx, ny, nz) at the grid's nodes."""
        forward, inverse = map(list, zip(*map(_interpolation, grid.axes), strict=True))
        values = coefficients = _held(values)
        for _ in range(_FITTING_ROUNDS):
            length = np.sqrt((along_axes(forward, coefficients) ** 2).sum(axis=0))
            coefficients = _held(along_axes(inverse, values * length))
        return cls(theory, grid, coefficients)

    def moved(self, vector: Floats, length: float = 1.0) -> "Field":
        """The field after a step along a tangent vector."""
        result = self.coefficients.copy()
        advance(result, vector.reshape(self.grid.vector_shape), length)
        return Field(self.theory, self.grid, result)

    def tangent(self, vector: Floats) -> Floats:
        """Make a vector tangent to the field, in place, and return it flat."""
        make_tangent(self.coefficients, vector.reshape(self.grid.vector_shape))
        return vector.reshape(-1)

    def tangents(self, vectors: Floats) -> Floats:
        """Make each row tangent to the field, in place, and return them all."""
        for vector in vectors:
            self.tangent(vector)
        return vectors

    def towards(self, other: "Field") -> Floats:
        """The difference from this field to another on the same grid, as a flat vector."""
        return (other.coefficients[FREE] - self.coefficients[FREE]).reshape(-1)

    def at_all_nodes(self, vectors: Floats) -> Floats:
        """Tangent vectors (rows) as changes (rows, 4, nx, ny, nz) of all the coefficients."""
        changes = np.zeros((len(vectors), *self.coefficients.shape), vectors.dtype)
        changes[FREE] = vectors.reshape(-1, *self.grid.vector_shape)
        return changes

    def on_lattice(self, coordinates: Sequence[Floats]) -> Floats:
        """The field's values phi (4, nx, ny, nz) at all points with these x, y and z."""
        bases = [axis.basis(x) for axis, x in zip(self.grid.axes, coordinates, strict=True)]
        return _unit(along_axes(bases, self.coefficients))

    def jet_on_lattice(self, coordinates: Sequence[Floats]) -> tuple[Floats, Floats]:
        """The field and its slopes (3, 4, nx, ny, nz) at all points with these x, y and z."""
        (x, dx), (y, dy), (z, dz) = (
            (axis.basis(line), axis.basis(line, slope=True))
            for axis, line in zip(self.grid.axes, coordinates, strict=True)
        )
        jet = np.empty((4, 4, len(x), len(y), len(z)))
        for part, bases in zip(jet, ([x, y, z], [dx, y, z], [x, dy, z], [x, y, dz]), strict=True):
            along_axes(bases, self.coefficients, out=part)
        normalise_jet(jet[0].reshape(4, -1), jet[1:].reshape(3, 4, -1))
        return jet[0], jet[1:]

    def at(self, points: Floats) -> Floats:
        """The values of phi (4, ...) at any points (3, ...). Outside the box it is the vacuum."""
        return _unit(self._splines_at([self.coefficients], points)[0])

    def changes_at(self, changes: Floats, points: Floats) -> Floats:
        """How fast phi changes (rows, 4, n) at points (3, n), for rows of `at_all_nodes`."""
        splines = self._splines_at([self.coefficients, *changes], points)
        u, rates, phi = splines[0], splines[1:], _unit(splines[0])
        return (rates - phi * (phi * rates).sum(axis=1, keepdims=True)) / (phi * u).sum(axis=0)

    def _splines_at(self, coefficients: Sequence[Floats], points: Floats) -> Floats:
        """The values (rows, 4, ...) of the splines with these coefficients, at points (3, ...)."""
        pairs = zip(self.grid.axes, points, strict=True)
        positions = np.array([(a.parameter(x) - a.steps[0]) / a.spacing for a, x in pairs])
        values = np.empty((len(coefficients), 4, *positions.shape[1:]))
        for each, result in zip(coefficients, values, strict=True):
            spline_at(each, positions.reshape(3, -1), result.reshape(4, -1))
        return values

    def on(self, grid: Grid, centre: Floats = _ORIGIN) -> "Field":
        """This field, resampled on another grid whose origin is at `centre`."""
        nodes = [axis.nodes + shift for axis, shift in zip(grid.axes, centre, strict=True)]
        return Field.through(self.theory, grid, self.on_lattice(nodes))

    def carry(self, vectors: Floats, there: "Field", centre: Floats) -> Floats:
        """Resample tangent vectors (rows), roughly, for `there`, which `on` made from this."""
        matrices = [
            (_interpolation(new)[1][INNER] @ old.basis(new.nodes + shift)[:, INNER])
            for old, new, shift in zip(self.grid.axes, there.grid.axes, centre, strict=True)
        ]
        rough = [matrix.astype(np.float32) for matrix in matrices]
        result = np.empty((len(vectors), math.prod(there.grid.vector_shape)), np.float32)
        for vector, moved in zip(vectors, result, strict=True):
            moved[:] = along_axes(rough, vector.reshape(self.grid.vector_shape)).ravel()
        return there.tangents(result)

    def carry_from(self, vectors: Floats, points: Floats, turn: Floats, there: "Field") -> Floats:
        """Resample tangent vectors for a field whose nodes are these points, and turn the pions."""
        fitting = [_interpolation(axis)[1][INNER] for axis in there.grid.axes]
        result = np.empty((len(vectors), math.prod(there.grid.vector_shape)), np.float32)
        for change, moved in zip(self.at_all_nodes(vectors), result, strict=True):
            values = self._splines_at([change], points)[0]
            values[1:] = np.tensordot(turn, values[1:], 1)
            moved[:] = along_axes(fitting, values).ravel()
        return there.tangents(result)

    def transformed(
        self,
        grid: Grid,
        g: Floats = ONE,
        h: Floats = ONE,
        mirror: bool = False,
        centre: Floats = _ORIGIN,
    ) -> "Field":
        """The field pi(x) -> +-R(g) pi(centre +- R(h)^-1 x) on a grid, with minus for a mirror."""
        hand = -1.0 if mirror else 1.0
        points = hand * np.tensordot(rotation_matrix(h).T, grid.nodes(), 1)
        values = self.at(points + centre[:, None, None, None])
        values[1:] = hand * np.tensordot(rotation_matrix(g), values[1:], 1)
        return Field.through(self.theory, grid, values)


def free_nodes(grid: Grid) -> Floats:
    """The positions (3, n) of the coefficients that a tangent vector changes."""
    return grid.nodes()[FREE].reshape(3, -1)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.sqrt((vectors**2).sum(axis=0))


def _held(vectors: Floats) -> Floats:
    result = np.empty(vectors.shape)
    result[...] = VACUUM
    result[FREE] = _unit(vectors[FREE])
    return result


@cache
def _interpolation(axis: Axis) -> tuple[Floats, Floats]:
    """The matrix from coefficients to values at the nodes, and its inverse."""
    size = axis.cells + 3
    forward = (4 * np.eye(size) + np.eye(size, k=1) + np.eye(size, k=-1)) / 6
    forward[[0, -1]] = np.eye(size)[[0, -1]]
    return forward, np.linalg.inv(forward)
