"""The lowest eigenvalues of a sparse Hermitian pencil."""

from functools import partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.spin import Matrix

_DENSE_UP_TO = 250
_DEGENERATE = 1e-7


def lowest_states(
    hamiltonian: sparse.csc_array, mass: sparse.csc_array, count: int, floor: float
) -> tuple[Floats, Matrix]:
    """Up to `count` levels, ascending, and their normalised columns. All lie above `floor`."""
    size = hamiltonian.shape[0]
    if size == 0:
        return np.empty(0), np.empty((0, 0))
    if size <= max(_DENSE_UP_TO, 4 * count):
        wanted = (0, min(count, size) - 1)
        levels, states = linalg.eigh(hamiltonian.toarray(), mass.toarray(), subset_by_index=wanted)
        return levels, states
    rng = np.random.default_rng(0)
    shift, factors = _shift_under_spectrum(hamiltonian, mass, floor, rng.normal(size=size))
    levels, states = np.empty(0), np.empty((size, 0))
    # Lanczos' method can miss copies of a degenerate level. They are sought across those found.
    for _ in range(count):
        inverse = LinearOperator(
            hamiltonian.shape,
            partial(_solve_across, factors, mass, states),
            dtype=hamiltonian.dtype,
        )
        more_levels, more = eigsh(
            hamiltonian, count, mass, shift, OPinv=inverse, v0=rng.normal(size=size), tol=1e-9
        )
        more /= np.sqrt((more.conj() * (mass @ more)).sum(axis=0).real)
        levels, states = np.append(levels, more_levels), np.hstack([states, more])
        lowest = np.argsort(levels)[:count]
        levels, states = levels[lowest], states[:, lowest]
        if _none_missing(hamiltonian, mass, levels):
            break
    return levels, states


def _solve_across(
    factors: SuperLU, mass: sparse.csc_array, found: Matrix, vector: Matrix
) -> Matrix:
    solution = factors.solve(vector)
    return solution - found @ (found.conj().T @ (mass @ solution)) if found.size else solution


def _none_missing(hamiltonian: sparse.csc_array, mass: sparse.csc_array, levels: Floats) -> bool:
    """Whether these are all the levels under the middle of their highest gap."""
    gaps = np.flatnonzero(np.diff(levels) > _DEGENERATE)
    if not len(gaps):
        return True
    middle = levels[gaps[-1] : gaps[-1] + 2].mean()
    return bool(_levels_under(_factorise(hamiltonian - middle * mass)) <= gaps[-1] + 1)


def _levels_under(factors: SuperLU) -> int:
    """By Sylvester's law of inertia, there are as many under a shift as it has negative pivots."""
    return int((factors.U.diagonal().real <= 0).sum())


def _shift_under_spectrum(
    hamiltonian: sparse.csc_array, mass: sparse.csc_array, floor: float, guess: Floats
) -> tuple[float, SuperLU]:
    """A shift just under the lowest level, from which Lanczos' method is quickest, and its factors.

    Inverse iteration gives a level's rough height.
    """
    at_floor = _factorise(hamiltonian - floor * mass)
    for _ in range(8):
        guess = at_floor.solve(mass @ guess)
        guess /= np.linalg.norm(guess)
    height = (np.vdot(guess, hamiltonian @ guess) / np.vdot(guess, mass @ guess)).real - floor
    for share in (0.85, 0.7, 0.5):
        shift = floor + share * height
        factors = _factorise(hamiltonian - shift * mass)
        if not _levels_under(factors):
            return shift, factors
    return floor, at_floor


def _factorise(matrix: sparse.csc_array) -> SuperLU:
    """Unpivoted and by minimum degree, which takes the edges' inner nodes first, at no fill-in."""
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
