"""Reading a lightly bound field back as oriented particles."""

import numpy as np
from scipy import linalg

from skyrmegraph.errors import UserError
from skyrmegraph.field.field import Field
from skyrmegraph.field.lumps import lumps
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import from_rotation_matrix

_NEWTON_STEPS = 10
_PROBE = 1e-4 * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)]).T


def read_back(field: Field, baryons: int) -> Floats:
    """The configuration (B, 7) of the points where sigma = -1.

    The polar part of d pi / dx there is R(q)^T. The order and the signs of q are arbitrary.
    """
    centres = lumps(field)
    for _ in range(_NEWTON_STEPS if len(centres) == baryons else 0):
        pion = field.at(centres.T[:, :, None] + _PROBE[:, None])[1:].transpose(1, 0, 2)
        slopes = (pion[..., 1:4] - pion[..., 4:]) / (2 * _PROBE.max())
        if (np.linalg.det(slopes) <= 0).any():
            break
        step = np.linalg.solve(slopes, pion[..., :1])[..., 0]
        centres = centres - step
        if np.abs(step).max() < 1e-6:
            turns = np.array([linalg.polar(slope)[0].T for slope in slopes])
            return np.hstack([centres, from_rotation_matrix(turns)])
    raise UserError(f"this field is not {baryons} separate Skyrmions, so it has no particles")
