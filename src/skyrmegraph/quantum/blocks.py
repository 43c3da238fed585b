"""Gaussian elimination of a sparse Hermitian matrix whose entries are dense square blocks.

A general sparse solver handles each number of a block by itself, and takes ten times as long.
There is no pivoting, so by Sylvester's law the negative pivots count the negative eigenvalues.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import splu

from skyrmegraph.model.arrays import Integers
from skyrmegraph.native.compiled import compiled, hot, inner
from skyrmegraph.quantum.spin import Matrix


class Pattern(NamedTuple):
    """Which blocks the lower triangle has once elimination has filled it in, column by column.

    Each column begins with its diagonal block. `places` has the turn at which each of the original
    rows is eliminated, and rows and columns are numbered by that.
    """

    places: Integers
    starts: Integers
    rows: Integers

    @classmethod
    def of(cls, rows: Integers, columns: Integers) -> "Pattern":
        """The pattern of a matrix with these blocks, in the order of minimum degree."""
        links = sparse.csc_array((np.ones(len(rows)), (rows, columns)))
        # The factors of a Laplacian have entries of one sign, so none of them cancels.
        alike = sparse.csc_array(laplacian(links) + 1e-9 * sparse.eye_array(links.shape[0]))
        factors = splu(alike, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        lower = factors.L.sorted_indices()
        return cls(*(x.astype(np.int64) for x in (factors.perm_c, lower.indptr, lower.indices)))

    def slots(self, rows: Integers, columns: Integers) -> Integers:
        """Where the blocks at these places of the lower triangle are kept."""
        size = len(self.places)
        keys = size * np.repeat(np.arange(size), np.diff(self.starts)) + self.rows
        return np.searchsorted(keys, size * columns + rows)


@compiled
def eliminate(starts: Integers, rows: Integers, blocks: Matrix) -> int:
    """Factorise as L D L^dagger in place, and return the number of pivots that are not positive.

    The diagonal blocks become those of D^-1, and the others the adjoints of those of L.
    """
    spare, size, negative = np.empty((3, *blocks.shape[1:]), blocks.dtype), blocks.shape[1], 0
    adjoint, multiplier, product = spare[0], spare[1], spare[2]
    for column in range(len(starts) - 1):
        pivot, stop = starts[column], starts[column + 1]
        negative += _invert(blocks[pivot])
        for slot in range(pivot + 1, stop):
            for i in range(size):
                for j in range(size):
                    adjoint[i, j] = blocks[slot, j, i].conjugate()
            np.dot(blocks[pivot], adjoint, multiplier)
            target = starts[rows[slot]]
            for below in range(slot, stop):
                while rows[target] != rows[below]:
                    target += 1
                np.dot(blocks[below], multiplier, product)
                for i in range(size):
                    add_scaled(blocks[target, i], -1.0, product[i])
            for i in range(size):
                for j in range(size):
                    blocks[slot, i, j] = multiplier[i, j]
    return negative


@hot
def substitute(starts: Integers, rows: Integers, blocks: Matrix, x: Matrix, spare: Matrix) -> None:
    """Multiply x (columns, size) in place by the inverse of the matrix that has these factors."""
    for column in range(len(x)):
        for slot in range(starts[column] + 1, starts[column + 1]):
            add_adjoint_product(x[rows[slot]], -1.0, blocks[slot], x[column])
    for column in range(len(x) - 1, -1, -1):
        for i in range(len(spare)):
            spare[i], x[column, i] = x[column, i], 0
        add_product(x[column], 1.0, blocks[starts[column]], spare)
        for slot in range(starts[column] + 1, starts[column + 1]):
            add_product(x[column], -1.0, blocks[slot], x[rows[slot]])


@inner
def add_scaled(target: Matrix, factor: complex, vector: Matrix) -> None:
    """target += factor vector."""
    for i in range(len(target)):
        target[i] += factor * vector[i]


@inner
def add_product(target: Matrix, sign: float, block: Matrix, vector: Matrix) -> None:
    """target += sign block vector."""
    for i in range(len(target)):
        total = 0 * vector[0]
        for j in range(len(vector)):
            total += block[i, j] * vector[j]
        target[i] += sign * total


@inner
def add_adjoint_product(target: Matrix, sign: float, block: Matrix, vector: Matrix) -> None:
    """target += sign block^dagger vector."""
    for i in range(len(vector)):
        factor = sign * vector[i]
        for j in range(len(target)):
            target[j] += factor * block[i, j].conjugate()


@inner
def _invert(block: Matrix) -> int:
    """Invert in place, by Gauss and Jordan. Returns the number of pivots that are not positive."""
    negative = 0
    for k in range(len(block)):
        pivot = block[k, k].real
        negative += not pivot > 0
        block[k, k] = 1
        for j in range(len(block)):
            block[k, j] /= pivot
        for i in range(len(block)):
            if i != k:
                factor, block[i, k] = block[i, k], 0
                add_scaled(block[i], -factor, block[k])
    return negative
