"""The kinetic metric along the orbits of G and across them. Leading axes are kept."""

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.quaternions import conjugate, multiply, rotation_matrix
from skyrmegraph.model.structure import centred


def inertia_tensor(x: Floats, constants: Constants) -> Floats:
    """Lambda (6, 6) about the centre of mass: isorotations first, then rotations."""
    positions = centred(x)[..., :3]
    moments = np.swapaxes(positions, -1, -2) @ positions
    mixed = -constants.L / 4 * rotation_matrix(x[..., 3:]).sum(axis=-3)
    inertia = np.zeros((*x.shape[:-2], 6, 6)) + x.shape[-2] * constants.L / 4 * np.eye(6)
    inertia[..., 3:, :3], inertia[..., :3, 3:] = mixed, np.swapaxes(mixed, -1, -2)
    size = np.trace(moments, axis1=-2, axis2=-1)[..., None, None]
    inertia[..., 3:, 3:] += constants.M * (size * np.eye(3) - moments)
    return inertia


def momentum(x: Floats, velocity: Floats, constants: Constants) -> Floats:
    """A = (A^I, A^J): the scalar products of a velocity with the six generators."""
    inverse, turning = conjugate(x[..., 3:]), velocity[..., 3:]
    isospin = -constants.L / 2 * multiply(inverse, turning)[..., 1:]
    spin = constants.L / 2 * multiply(turning, inverse)[..., 1:]
    orbital = constants.M * np.cross(centred(x)[..., :3], velocity[..., :3])
    return np.concatenate([isospin, orbital + spin], axis=-1).sum(axis=-2)


def squared_speed(velocity: Floats, constants: Constants) -> Floats:
    """f, the squared length of a velocity in the frame of the centre of mass."""
    masses = np.repeat([constants.M, constants.L], [3, 4])
    return (centred(velocity) ** 2 @ masses).sum(axis=-1)


def isospin_bound(baryons: int, isospin: float, constants: Constants) -> float:
    """The least kinetic energy of any state with this isospin."""
    return 2 * constants.hbar**2 * isospin * (isospin + 1) / (baryons * constants.L)
