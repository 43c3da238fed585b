"""A field's nine zero modes, and on them the metric g of the kinetic energy g(v, v) / 2."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from skyrmegraph.field.energy import momenta_of
from skyrmegraph.field.field import FREE, VACUUM, Field
from skyrmegraph.field.grid import INNER, node_volumes
from skyrmegraph.field.rows import mixed, overlaps
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import rotation_matrix
from skyrmegraph.quantum.graph import SymmetryOperation

SHIFTS = slice(6, 9)

Metric = Callable[[Field, Floats], Floats]
"""Gives the momentum of each of a field's velocities. The kinetic metric is `momenta_of`."""


def generators(field: Field, precision: DTypeLike = float) -> Floats:
    """The zero modes (9, n): isorotations, rotations about the origin, and translations."""
    c, axes = (field.coefficients[FREE] - VACUUM).astype(precision), field.grid.axes
    x, y, z = (-axis.derivative[INNER, INNER].astype(precision) for axis in axes)
    positions = np.ix_(*(axis.nodes[INNER].astype(precision) for axis in axes))
    result = np.zeros((9, *c.shape), precision)
    result[6] = (x @ c.reshape(4, len(x), -1)).reshape(c.shape)
    result[7], result[8] = y @ c, (c.reshape(-1, len(z)) @ z.T).reshape(c.shape)
    field.tangents(result[SHIFTS])
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        result[i, 1 + j], result[i, 1 + k] = -c[1 + k], c[1 + j]
        result[3 + i] = positions[j] * result[6 + k] - positions[k] * result[6 + j]
    return result.reshape(9, -1)


def lumped_metric(field: Field, shifts: Floats) -> Metric:
    """One mass for each node, which suits smooth motions of a field strained alike in all ways.

    `shifts` are the field's three translations. The masses also serve for fields near it.
    """
    slopes = shifts.reshape(12, -1)
    stiffness = field.theory.stiffness(np.einsum("kn,kn->n", slopes, slopes))
    volumes = node_volumes(field.grid.axes).reshape(field.grid.shape)[FREE].ravel()
    masses = (2 * stiffness * volumes).astype(np.float32)
    return lambda _, vectors: (vectors.reshape(-1, 4, len(masses)) * masses).reshape(vectors.shape)


@dataclass(frozen=True, eq=False)
class Frozen:
    """Directions that a search may not move in: orthonormal `vectors`, and their `momenta`."""

    vectors: Floats
    momenta: Floats
    metric: Metric = momenta_of

    @classmethod
    def along(
        cls, field: Field, vectors: Floats, *others: Floats, metric: Metric = momenta_of
    ) -> "Frozen":
        """Freeze the span of these vectors, less any that vanishes, as by an axial symmetry."""
        vectors = field.tangents(np.array([*vectors, *others], dtype=np.float32))
        momenta = metric(field, vectors)
        gram = overlaps(vectors, momenta)
        mixing = orthonormalising(gram, _INDEPENDENT, _INDEPENDENT * float(gram.max()))
        return cls(mixed(mixing, vectors), mixed(mixing, momenta), metric)

    @classmethod
    def symmetries(cls, field: Field, *others: Floats) -> "Frozen":
        """Freeze the zero modes, which a grid leaves only nearly free, and any other vectors."""
        return cls.along(field, generators(field, np.float32), *others)

    @classmethod
    def roughly(cls, field: Field, *others: Floats) -> "Frozen":
        """The same in the lumped metric, for a search whose end does not depend on the metric."""
        motions = generators(field, np.float32)
        return cls.along(field, motions, *others, metric=lumped_metric(field, motions[SHIFTS]))

    def including(self, field: Field, vector: Floats) -> "Frozen":
        """These frozen directions and one more, which comes last."""
        row = self.free_step(vector.astype(np.float32)[None])
        covector = self.free_force(self.metric(field, row))
        scale = float(row[0] @ covector[0]) ** -0.5
        vectors = np.vstack([self.vectors, scale * row])
        return Frozen(vectors, np.vstack([self.momenta, scale * covector]), self.metric)

    def free_step(self, vector: Floats) -> Floats:
        """The part of a vector, or of each row, that is orthogonal to these directions."""
        return _without(vector, self.momenta, self.vectors)

    def free_force(self, force: Floats) -> Floats:
        """The part of a force, or of each row, that does no work along these directions."""
        return _without(force, self.vectors, self.momenta)


NOTHING = Frozen(np.empty((0, 0)), np.empty((0, 0)))
_INDEPENDENT = 1e-3


def _without(vectors: Floats, duals: Floats, basis: Floats) -> Floats:
    """A copy in single precision of a vector or of rows, less their parts along a basis."""
    rows = np.array(vectors, np.float32, ndmin=2)
    if len(basis):
        mixed(-overlaps(rows, duals), basis, onto=rows)
    return rows.reshape(vectors.shape)


def orthonormalising(gram: Floats, independent: float, least_square: float = 0.0) -> Floats:
    """Orthonormal combinations (rows) of vectors with this Gram matrix, less nearly null ones."""
    gram = (gram + gram.T).astype(float) / 2
    scale = np.sqrt(np.maximum(np.diag(gram), least_square))
    masses, mixtures = np.linalg.eigh(gram / np.outer(scale, scale))
    kept = masses > independent
    return (mixtures[:, kept] / np.sqrt(masses[kept]) / scale[:, None]).T.astype(np.float32)


def kinetic_matrix(field: Field, *others: Floats, precision: DTypeLike = float) -> Floats:
    """The matrix of the kinetic metric on the nine zero modes, followed by these vectors."""
    vectors = np.vstack([generators(field, precision), *others], dtype=precision)
    momenta = momenta_of(field, vectors)
    gram = overlaps(vectors, momenta) if vectors.dtype == np.float32 else vectors @ momenta.T
    return (gram + gram.T) / 2


def without_shifts(matrix: Floats) -> Floats:
    """A kinetic matrix in the frame of the centre of mass, less its rows of translations."""
    rest = np.delete(np.arange(len(matrix)), SHIFTS)
    coupling = matrix[SHIFTS][:, rest]
    return matrix[np.ix_(rest, rest)] - coupling.T @ np.linalg.solve(
        matrix[SHIFTS, SHIFTS], coupling
    )


def inertia_tensor(field: Field, precision: DTypeLike = float) -> Floats:
    """The inertia tensor Lambda (6, 6) about the centre of mass, with isorotations first."""
    return without_shifts(kinetic_matrix(field, precision=precision))


def turns_of(group: Sequence[SymmetryOperation]) -> Floats:
    """The matrices (n, 6, 6) by which the symmetries turn isospin and spin."""
    turns = np.zeros((len(group), 6, 6))
    turns[:, :3, :3] = rotation_matrix(np.array([a.g for a in group]))
    turns[:, 3:, 3:] = rotation_matrix(np.array([a.h for a in group]))
    return turns


def averaged_inertia(inertia: Floats, group: Sequence[SymmetryOperation]) -> Floats:
    """The inertia tensor, averaged over symmetries that the grid breaks a little."""
    turns = turns_of(group)
    return np.mean(turns @ inertia @ turns.swapaxes(1, 2), axis=0)
