"""The lowest solutions of a sparse Hermitian problem H v = E M v, by shift-invert Lanczos."""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.pencil import Factors, Pencil
from skyrmegraph.quantum.spin import Matrix

_DENSE_UP_TO = 100
_DEGENERATE = 1e-7
# Of a state. A level's error is about the square of this.
_RESIDUAL = 1e-6
_STEPS_BETWEEN_CHECKS = 3


def lowest_states(
    pencil: Pencil, count: int, floor: float, estimate: Callable[[], float] | None = None
) -> tuple[Floats, Matrix]:
    """The lowest `count` levels at most, and their states as columns. All lie above `floor`.

    `estimate` gives a number likely to be a little under the lowest. It only saves time.
    """
    if pencil.size == 0:
        return np.empty(0), np.empty((pencil.length, 0))
    if pencil.size <= max(_DENSE_UP_TO, 4 * count):
        hamiltonian, mass, basis = pencil.dense()
        wanted = (0, min(count, pencil.size) - 1)
        levels, mixtures = linalg.eigh(hamiltonian, mass, subset_by_index=wanted)
        return levels, basis @ mixtures
    rng = np.random.default_rng(0)
    near = estimate() if estimate else _rough_lowest(pencil, floor, rng)
    shift, factors = _shift_under_spectrum(pencil, floor, near)
    levels, states = np.empty(0), np.empty((pencil.length, 0))
    # Lanczos' method can miss copies of a degenerate level. They are sought across those found.
    for _ in range(count):
        heights, more = _lanczos(pencil, factors, states, count, rng.normal(size=pencil.length))
        more_levels = shift + heights
        levels, states = np.append(levels, more_levels), np.hstack([states, more])
        lowest = np.argsort(levels)[:count]
        levels, states = levels[lowest], states[:, lowest]
        if len(levels) == count and _none_missing(pencil, levels):
            break
    return levels, states


def _lanczos(
    pencil: Pencil, factors: Factors, found: Matrix, count: int, start: Floats
) -> tuple[Floats, Matrix]:
    """The lowest states orthogonal to those found, and their heights above the factorised shift.

    ARPACK does the same with three products by the mass in each step, and looks at convergence
    only when it restarts.
    """
    known, vector = found.shape[1], factors.solve(pencil.weighted(start))
    basis = np.empty((known + 4 * count + 40, len(start)), dtype=vector.dtype)
    basis[:known] = found.T
    diagonal, beside = list[float](), list[float]()
    for row in range(known, pencil.size + 1):
        vector -= (basis[:row] @ pencil.weighted(vector).conj()).conj() @ basis[:row]
        weighted = pencil.weighted(vector)
        length = np.sqrt(abs(np.vdot(vector, weighted)))
        if diagonal:
            exhausted = length < _RESIDUAL * max(diagonal) or row == pencil.size
            if exhausted or len(diagonal) % _STEPS_BETWEEN_CHECKS == 0:
                inverses, mixtures = linalg.eigh_tridiagonal(diagonal, beside, check_finite=False)
                inverses, mixtures = inverses[-count:], mixtures[:, -count:]
                if (length * np.abs(mixtures[-1]) < _RESIDUAL * inverses).all():
                    break
            beside.append(length)
        if row == len(basis):
            basis = np.concatenate([basis, np.empty_like(basis)])
        basis[row] = vector / length
        vector = factors.solve(weighted / length)
        diagonal.append(np.vdot(weighted, vector).real / length)
        vector -= diagonal[-1] * basis[row] + (length * basis[row - 1] if beside else 0)
    return 1 / inverses, basis[known : known + len(mixtures)].T @ mixtures


def _none_missing(pencil: Pencil, levels: Floats) -> bool:
    """Whether these are all the levels under the middle of their highest gap."""
    gaps = np.flatnonzero(np.diff(levels) > _DEGENERATE)
    if not len(gaps):
        return True
    middle = levels[gaps[-1] : gaps[-1] + 2].mean()
    return bool(pencil.factorised(middle).levels_under <= gaps[-1] + 1)


def _rough_lowest(pencil: Pencil, floor: float, rng: np.random.Generator) -> float:
    """An energy most of the way from the floor up to the lowest level, by inverse iteration."""
    at_floor, guess = pencil.factorised(floor), rng.normal(size=pencil.length)
    for _ in range(8):
        force = pencil.weighted(guess / np.linalg.norm(guess))
        guess = at_floor.solve(force)
    height = (np.vdot(guess, force) / np.vdot(guess, pencil.weighted(guess))).real
    return float(floor + 0.85 * height)


def _shift_under_spectrum(pencil: Pencil, floor: float, near: float) -> tuple[float, Factors]:
    """A shift just under the lowest level, where Lanczos' method is quickest, and its factors."""
    for share in (0.98, 0.8, 0.5):
        factors = pencil.factorised(shift := floor + share * (near - floor))
        if not factors.levels_under:
            return shift, factors
        del factors
    return floor, pencil.factorised(floor)
