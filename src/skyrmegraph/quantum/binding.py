"""Whether the unrestricted point model can bind a nucleus at all."""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from skyrmegraph.model.constants import Constants
from skyrmegraph.model.potential import RADII, STEP, Potential

_GROWTH, _FARTHEST = 1.01, 1e5


def free_nucleons(baryons: int, constants: Constants) -> float:
    """The energy of B particles far apart and at rest, each with spin and isospin 1/2."""
    return 3 * constants.hbar**2 * baryons / (2 * constants.L)


def most_binding(potential: Potential, baryons: int, constants: Constants) -> float:
    """The Hall-Post bound on how far any state lies under `free_nucleons`; 0 if none can.

    Turning costs each particle at least its share of the threshold. The rest of the Hamiltonian
    is a sum over pairs, each no lower than one particle of mass B M / 4 in the lowest channel.
    The potential is measured from its value at the end of its table.
    """
    well = potential.channels.min(axis=1)
    # A weakly bound state reaches far beyond the table, so the mesh goes on in growing steps.
    tail = STEP * np.cumsum(_GROWTH ** np.arange(np.log(_FARTHEST / STEP) / np.log(_GROWTH)))
    radii = np.concatenate([np.arange(0, RADII[0] - STEP / 2, STEP), RADII, RADII[-1] + tail])
    steps = np.diff(radii)
    cells = (steps[:-1] + steps[1:]) / 2
    stiffness = 2 * constants.hbar**2 / (baryons * constants.M) / steps
    diagonal = (stiffness[:-1] + stiffness[1:]) / cells
    diagonal += np.interp(radii[1:-1], RADII, well - well[-1])
    beside = -stiffness[1:-1] / np.sqrt(cells[:-1] * cells[1:])
    lowest = eigvalsh_tridiagonal(diagonal, beside, "i", (0, 0), tol=1e-12)[0]
    rounding = 100 * np.finfo(float).eps * diagonal.max()
    return baryons * (baryons - 1) / 2 * -float(lowest) if lowest < -rounding else 0.0
