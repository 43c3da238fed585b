"""A field's nine zero modes, and on them the metric g of the kinetic energy g(v, v) / 2."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike
from scipy import linalg

from skyrmegraph.field.energy import momentum
from skyrmegraph.field.field import FREE, Field
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import rotation_matrix
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.quantum.graph import SymmetryOperation

SHIFTS = slice(6, 9)


def generators(field: Field, precision: DTypeLike = float) -> Floats:
    """The zero modes (9, n): isorotations, rotations about the origin, and translations."""
    c, axes = field.coefficients.astype(precision), field.grid.axes
    x, y, z = (axis.derivative.astype(precision) for axis in axes)
    slopes = ((x @ c.reshape(4, len(x), -1)).reshape(c.shape), y @ c, c @ z.T)
    positions = np.ix_(*(axis.nodes.astype(precision) for axis in axes))
    result = np.zeros((9, *c.shape), precision)
    for i in range(3):
        np.negative(slopes[i][FREE], out=result[6 + i][FREE])
        field.tangent(result[6 + i])
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        result[i, 1 + j], result[i, 1 + k] = -c[1 + k], c[1 + j]
        result[3 + i] = positions[j] * result[6 + k] - positions[k] * result[6 + j]
    return result.reshape(9, -1)


@dataclass(frozen=True, eq=False)
class Frozen:
    """Directions that a search may not move in: orthonormal `vectors`, and their `momenta`."""

    vectors: Floats
    momenta: Floats

    @classmethod
    def along(cls, field: Field, vectors: Floats, *others: Floats) -> "Frozen":
        """Freeze the span of these vectors, less any that vanishes, as by an axial symmetry."""
        vectors = field.tangents(np.array([*vectors, *others], dtype=np.float32))
        momenta = momenta_of(field, vectors, np.float32)
        gram = vectors @ momenta.T
        mixing = orthonormalising(gram, _INDEPENDENT, _INDEPENDENT * float(gram.max()))
        return cls(mixing @ vectors, mixing @ momenta)

    @classmethod
    def symmetries(cls, field: Field, *others: Floats) -> "Frozen":
        """Freeze the zero modes, which a grid leaves only nearly free, and any other vectors."""
        return cls.along(field, generators(field, np.float32), *others)

    def including(self, field: Field, vector: Floats) -> "Frozen":
        """These frozen directions and one more, which comes last."""
        vector = self.free_step(vector.astype(np.float32))
        covector = momentum(field, vector).astype(np.float32)
        scale = float(vector @ covector) ** -0.5
        return Frozen(
            np.vstack([self.vectors, scale * vector]), np.vstack([self.momenta, scale * covector])
        )

    def free_step(self, vector: Floats) -> Floats:
        """The part of a vector, or of each row, that is orthogonal to these directions."""
        return vector - (vector @ self.momenta.T) @ self.vectors if len(self.vectors) else vector

    def free_force(self, force: Floats) -> Floats:
        """The part of a force, or of each row, that does no work along these directions."""
        return force - (force @ self.vectors.T) @ self.momenta if len(self.vectors) else force


NOTHING = Frozen(np.empty((0, 0)), np.empty((0, 0)))
_INDEPENDENT = 1e-3


def momenta_of(field: Field, vectors: Floats, precision: DTypeLike = float) -> Floats:
    """The momentum g(v, .) of each row v, in the kinetic metric g."""
    momenta = np.empty((len(vectors), field.coefficients.size), precision)

    def fill(i: int) -> None:
        momenta[i] = momentum(field, vectors[i])

    in_parallel(fill, range(len(vectors)))
    return momenta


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
    gram = (vectors @ momenta_of(field, vectors, precision).T).astype(float)
    return (gram + gram.T) / 2


def without_shifts(matrix: Floats) -> Floats:
    """A kinetic matrix in the frame of the centre of mass, less its rows of translations."""
    rest = np.delete(np.arange(len(matrix)), SHIFTS)
    coupling = matrix[SHIFTS][:, rest]
    return matrix[np.ix_(rest, rest)] - coupling.T @ np.linalg.solve(
        matrix[SHIFTS, SHIFTS], coupling
    )


def inertia_tensor(field: Field) -> Floats:
    """The inertia tensor Lambda (6, 6) about the centre of mass, with isorotations first."""
    return without_shifts(kinetic_matrix(field))


def turns_of(group: Sequence[SymmetryOperation]) -> list[Floats]:
    """The matrix (6, 6) by which each symmetry turns isospin and spin."""
    return [linalg.block_diag(*rotation_matrix(np.array([a.g, a.h]))) for a in group]


def averaged_inertia(inertia: Floats, group: Sequence[SymmetryOperation]) -> Floats:
    """The inertia tensor, averaged over symmetries that the grid breaks a little."""
    return np.mean([turn @ inertia @ turn.T for turn in turns_of(group)], axis=0)
