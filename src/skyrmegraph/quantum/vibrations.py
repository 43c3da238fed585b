"""Harmonic motion about a stationary point, which the levels on a graph leave out."""

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.energy import hessian_of
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.tangent import ZERO_MODES


def frequencies(potential: Potential, x: Floats, constants: Constants) -> Floats:
    """The 6B - 9 normal-mode angular frequencies, ascending. An imaginary i w is given as -w."""
    scale = np.array(([constants.M**-0.5] * 3 + [constants.L**-0.5] * 3) * len(x))
    squares = np.linalg.eigvalsh(hessian_of(potential, x) * scale * scale[:, None])
    squares = squares[np.sort(np.argsort(np.abs(squares))[ZERO_MODES:])]
    return np.sign(squares) * np.sqrt(np.abs(squares))


def zero_point_energy(omegas: Floats, constants: Constants) -> float:
    """The harmonic zero-point energy: hbar w / 2, summed over the stable modes."""
    return float(constants.hbar / 2 * omegas[omegas > 0].sum())
