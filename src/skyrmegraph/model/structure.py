"""Geometry of one configuration: its centre, pairs, bonds and handedness."""

import reprlib
from functools import cache

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import MAX_PARTICLES, Floats, Integers
from skyrmegraph.model.quaternions import conjugate, multiply, normalised

# In bond lengths. Second neighbours of the lattice are at 1.41.
BONDED = 1.2
_IN_TOUCH = 1.6
# Squares of coordinates must not overflow.
FARTHEST = 1e100


def real_array(numbers: object, what: str) -> Floats:
    """A fresh array of finite real numbers, or an error that says what they were for."""
    try:
        given = np.asarray(numbers)
        x = np.array(given, dtype=float, order="C") if given.dtype.kind not in "cmM" else None
    except (TypeError, ValueError, OverflowError):
        x = None
    if x is None or numbers is None:
        raise UserError(f"{what} must be an array of real numbers, not {reprlib.repr(numbers)}")
    if not (np.abs(x) <= FARTHEST).all():
        raise UserError(f"{what} must be finite")
    return x


def as_configuration(coordinates: object) -> Floats:
    """A fresh (B, 7) array with unit quaternions, from 7B numbers in any shape."""
    x = real_array(coordinates, "a configuration")
    if x.size % 7 or x.shape[1:] not in ((), (7,)) or not 2 <= x.size // 7 <= MAX_PARTICLES:
        raise UserError(
            f"a configuration is 2 to {MAX_PARTICLES} rows of x y z q0 q1 q2 q3, "
            f"not an array of shape {x.shape}"
        )
    x = x.reshape(-1, 7)
    if not np.linalg.norm(x[:, 3:], axis=1).all():
        raise UserError("an orientation is the zero quaternion")
    if not distances(x)[pairs(len(x))].all():
        raise UserError("two particles coincide")
    x[:, 3:] = normalised(x[:, 3:])
    return x


def centred(x: Floats) -> Floats:
    """A copy of a configuration, or of each in a path, with the centre of mass at the origin."""
    result = x.copy()
    result[..., :3] -= x[..., :3].sum(axis=-2, keepdims=True) / x.shape[-2]
    return result


def mirrored(x: Floats) -> Floats:
    """The parity image (-x, q)."""
    return x * np.array([-1.0, -1, -1, 1, 1, 1, 1])


@cache
def pairs(baryons: int) -> tuple[Integers, Integers]:
    """The indices of the first and of the second particle of every pair."""
    first, second = np.triu_indices(baryons, 1)
    return first, second


def pair_invariants(x: Floats) -> tuple[Floats, Floats, Floats]:
    """Each pair's distance r, and w and p = v.X / r of its relative orientation Q = (w, v)."""
    first, second = (x[side] for side in pairs(len(x)))
    separation = first[:, :3] - second[:, :3]
    r = np.linalg.norm(separation, axis=1)
    relative = multiply(first[:, 3:], conjugate(second[:, 3:]))
    return r, relative[:, 0], (relative[:, 1:] * separation).sum(axis=1) / r


def distances(x: Floats) -> Floats:
    """The matrix of distances between particles."""
    gaps = x[:, None, :3] - x[:, :3]
    return np.sqrt(np.einsum("abi,abi->ab", gaps, gaps))


def bonds(x: Floats, bond_length: float) -> Integers:
    """The pairs (n, 2) that are nearest neighbours."""
    return np.argwhere(np.triu(distances(x) < BONDED * bond_length, 1))


def same_bonds(x: Floats, other: Floats, bond_length: float) -> bool:
    """Whether two configurations have bonds between the same pairs of particles."""
    return np.array_equal(bonds(x, bond_length), bonds(other, bond_length))


def is_one_cluster(x: Floats, bond_length: float) -> bool:
    """Whether the particles form one cluster, with no fragment adrift where the energy is flat."""
    near = distances(x) < _IN_TOUCH * bond_length
    reached = near[0]
    while not reached.all():
        wider = near[reached].any(axis=0)
        if (wider == reached).all():
            return False
        reached = wider
    return True


def right_handed(x: Floats) -> Floats:
    """Whichever of x and its mirror image has sum(w p / r) >= 0, centred.

    That sum changes sign under parity and under nothing else, so the stored hand of a chiral
    structure does not depend on which search met it first.
    """
    r, w, p = pair_invariants(x)
    return centred(x if np.sum(w * p / r) >= 0 else mirrored(x))
