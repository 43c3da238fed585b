"""The lowest eigenvalues of a sparse Hermitian pencil."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.spin import Matrix

_DENSE_UP_TO = 250
# Lanczos' method meets the copies of a degenerate level late, so it is asked for more than needed.
_SPARE = 2


def lowest_states(
    hamiltonian: sparse.csc_array, mass: sparse.csc_array, count: int, floor: float
) -> tuple[Floats, Matrix]:
    """Up to `count` levels, ascending, and their normalised columns. All lie above `floor`."""
    size = hamiltonian.shape[0]
    if size == 0:
        return np.empty(0), np.empty((0, 0))
    if size <= max(_DENSE_UP_TO, 3 * (count + _SPARE)):
        wanted = (0, min(count, size) - 1)
        levels, states = linalg.eigh(hamiltonian.toarray(), mass.toarray(), subset_by_index=wanted)
        return levels, states
    guess = np.random.default_rng(0).normal(size=size)
    shift, factors = _shift_under_spectrum(hamiltonian, mass, floor, guess)
    inverse = LinearOperator(hamiltonian.shape, factors.solve, dtype=hamiltonian.dtype)
    levels, states = eigsh(
        hamiltonian, count + _SPARE, mass, shift, OPinv=inverse, v0=guess, tol=1e-9
    )
    lowest = np.argsort(levels)[:count]
    states = states[:, lowest]
    return levels[lowest], states / np.sqrt((states.conj() * (mass @ states)).sum(axis=0).real)


def _shift_under_spectrum(
    hamiltonian: sparse.csc_array, mass: sparse.csc_array, floor: float, guess: Floats
) -> tuple[float, SuperLU]:
    """A shift just under the lowest level, from which Lanczos' method is quickest, and its factors.

    Inverse iteration gives a level's rough height. By Sylvester's law of inertia, a shift is
    under all levels exactly when its pivots are all positive.
    """
    at_floor = _factorise(hamiltonian - floor * mass)
    for _ in range(8):
        guess = at_floor.solve(mass @ guess)
        guess /= np.linalg.norm(guess)
    height = (np.vdot(guess, hamiltonian @ guess) / np.vdot(guess, mass @ guess)).real - floor
    for share in (0.85, 0.7, 0.5):
        shift = floor + share * height
        factors = _factorise(hamiltonian - shift * mass)
        if (factors.U.diagonal().real > 0).all():
            return shift, factors
    return floor, at_floor


def _factorise(matrix: sparse.csc_array) -> SuperLU:
    """Unpivoted and by minimum degree, which takes the edges' inner nodes first, at no fill-in."""
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
