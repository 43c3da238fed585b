"""The Coriolis coupling: the spin and isospin that a degenerate vibration itself carries."""

from collections.abc import Sequence

import numpy as np

from skyrmegraph.field.energy import momenta_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import SHIFTS, generators, kinetic_matrix, turns_of
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import SymmetryOperation

# The most that a coefficient turns in a finite difference, in radians.
_NUDGE = 1e-6


def centred_turns(field: Field) -> Floats:
    """The six mixtures (6, 9) of the generators that turn a field about its centre of mass."""
    kinetic = kinetic_matrix(field, precision=np.float32)
    return np.hstack([np.eye(6), -np.linalg.solve(kinetic[SHIFTS, SHIFTS], kinetic[SHIFTS, :6]).T])


def coriolis_coupling(field: Field, turns: Floats, modes: Floats) -> Floats:
    """The coupling zeta (6, d, d) of orthonormal modes v_a, of amplitudes Q_a, to `centred_turns`.

    zeta_i is the antisymmetric part of d g(theta_i, v_b) / d Q_a. The vibration then has the
    isospin and spin l_i = sum zeta_i,ab Q_a P_b.
    """
    count = len(modes)
    if count == 1:
        return np.zeros((6, 1, 1))

    def overlaps(there: Field) -> Floats:
        velocities = there.tangents(modes.astype(float))
        return generators(there) @ momenta_of(there, velocities).T

    amplitudes, at_rest = _NUDGE / np.abs(modes).max(axis=1), overlaps(field)
    moved = (field.moved(mode, float(size)) for mode, size in zip(modes, amplitudes, strict=True))
    slopes = np.stack([overlaps(there) - at_rest for there in moved], 1) / amplitudes[:, None]
    return np.tensordot(turns, slopes - slopes.swapaxes(1, 2), 1) / 2


def averaged_coupling(
    coupling: Floats, group: Sequence[SymmetryOperation], matrices: Floats
) -> Floats:
    """The coupling, averaged over symmetries that the grid breaks. `matrices` act on the modes."""
    images = zip(turns_of(group), matrices, strict=True)
    return np.mean([np.tensordot(turn, m @ coupling @ m.T, 1) for turn, m in images], axis=0)
