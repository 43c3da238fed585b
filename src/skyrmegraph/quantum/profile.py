"""What the quantum problem needs to know of a curve, segment by segment."""

from dataclasses import dataclass, replace

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.quaternions import (
    from_rotation_vector,
    normalised,
    rotation_matrix,
)
from skyrmegraph.quantum.inertia import inertia_tensor, momentum, squared_speed
from skyrmegraph.quantum.spin import Matrix
from skyrmegraph.quantum.tensors import turned
from skyrmegraph.search.descent import Path


@dataclass(frozen=True, eq=False)
class Profile:
    """A path's short segments: length, sqrt(det Lambda), V, Lambda^-1 and perhaps multipoles.

    Lambda is the inertia tensor. Lengths are measured across the orbits of isorotation and
    rotation, and the connection b, which couples the motion to them, is zero. In this gauge
    a state is smooth even where the curve turns a sharp corner. `rotations` are the quaternions
    by which the segments were turned in space to reach it. `length_error` is the share by which
    the whole length may be wrong.
    """

    lengths: Floats
    weights: Floats
    potentials: Floats
    inverse_inertias: Floats
    multipoles: Matrix | None = None
    rotations: Floats | None = None
    length_error: float = 0.0

    @property
    def positions(self) -> Floats:
        """The distance from the start to each end of a segment."""
        return np.concatenate([[0.0], np.cumsum(self.lengths)])


def without_connection(profile: Profile, turns: Floats) -> tuple[Profile, Floats]:
    """Isorotate and rotate each point of a curve so that its connection b vanishes.

    `turns` (n, 6) is b ds on each segment. Also returns the (g, h) that moves the last point;
    the first stays where it is.
    """
    half_steps = np.repeat(from_rotation_vector(-turns.reshape(-1, 2, 3) / 2), 2, axis=0)
    moves = _running_product(half_steps)
    rotations = np.zeros((len(turns), 6, 6))
    rotations[:, :3, :3], rotations[:, 3:, 3:] = np.swapaxes(rotation_matrix(moves[::2]), 0, 1)
    moved = rotations @ profile.inverse_inertias @ np.swapaxes(rotations, 1, 2)
    multipoles = profile.multipoles
    if multipoles is not None:
        multipoles = turned(multipoles, moves[::2, 0], moves[::2, 1])
    profile = replace(profile, inverse_inertias=moved, multipoles=multipoles)
    return replace(profile, rotations=moves[::2, 1]), moves[-1]


def _running_product(factors: Floats) -> Floats:
    """The quaternions' products q0, q0 q1, q0 q1 q2 ..., in a logarithmic number of steps."""
    # q = a + b j with complex a and b, which multiply far faster than quaternions do.
    a, b = (np.ascontiguousarray(factors).view(complex)[..., k].copy() for k in (0, 1))
    span = 1
    while span < len(factors):
        (a0, b0), (a1, b1) = (a[:-span], b[:-span]), (a[span:], b[span:])
        a[span:], b[span:] = a0 * a1 - b0 * b1.conj(), a0 * b1 + b0 * a1.conj()
        span *= 2
    return normalised(np.stack([a, b], axis=-1).view(float))


def path_profile(path: Path, constants: Constants) -> tuple[Profile, Floats]:
    """The profile of a finely sampled path, and the (g, h) by which its last image was moved."""
    steps, middles = np.diff(path.images, axis=0), (path.images[:-1] + path.images[1:]) / 2
    middles[..., 3:] = normalised(middles[..., 3:])
    inertia = inertia_tensor(middles, constants)
    inverse, along = np.linalg.inv(inertia), momentum(middles, steps, constants)
    turns = np.einsum("nij,nj->ni", inverse, along)
    across = squared_speed(steps, constants) - (along * turns).sum(axis=1)
    profile = Profile(
        lengths=np.sqrt(np.maximum(across, 0)),
        weights=np.sqrt(np.linalg.det(inertia)),
        potentials=(path.energies[:-1] + path.energies[1:]) / 2,
        inverse_inertias=inverse,
    )
    return without_connection(profile, turns)
