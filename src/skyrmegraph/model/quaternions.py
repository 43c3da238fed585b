"""Quaternions as arrays whose last axis is (q0, q1, q2, q3), with the Hamilton product."""

import numpy as np

from skyrmegraph.model.arrays import Floats

ONE = np.array([1.0, 0.0, 0.0, 0.0])


def _product_table() -> Floats:
    table = np.zeros((4, 4, 4))
    for i in range(4):
        table[i, i, 0] = -1
        table[0, i, i] = table[i, 0, i] = 1
    for i, j, k in ((1, 2, 3), (2, 3, 1), (3, 1, 2)):
        table[i, j, k], table[j, i, k] = 1, -1
    return table


PRODUCT = _product_table()
"""(p q)_k = PRODUCT[i, j, k] p_i q_j."""

_CONJUGATION = np.array([1.0, -1.0, -1.0, -1.0])

SANDWICH = np.einsum("ibm,mja,j->abij", PRODUCT, PRODUCT, _CONJUGATION)
"""(h q g^-1)_a = SANDWICH[a, b, i, j] q_b h_i g_j."""


def _outer(p: Floats, q: Floats) -> Floats:
    outer = p[..., :, None] * q[..., None, :]
    return outer.reshape(*outer.shape[:-2], 16)


def multiply(p: Floats, q: Floats) -> Floats:
    """The product p q."""
    return _outer(p, q) @ PRODUCT.reshape(16, 4)


def conjugate(q: Floats) -> Floats:
    """The inverse of a unit quaternion."""
    return q * _CONJUGATION


def normalised(q: Floats) -> Floats:
    """Each vector scaled to unit length."""
    return q / np.sqrt(np.add.reduce(q * q, axis=-1, keepdims=True))


def sandwich_matrix(h: Floats, g: Floats) -> Floats:
    """The 4 x 4 matrix of q -> h q g^-1."""
    entries = _outer(h, g) @ SANDWICH.reshape(16, 16).T
    return entries.reshape(*entries.shape[:-1], 4, 4)


def rotation_matrix(q: Floats) -> Floats:
    """The rotation matrix R(q), which takes x to q x q^-1."""
    return sandwich_matrix(q, q)[..., 1:, 1:]


def from_rotation_matrix(rotation: Floats) -> Floats:
    """One of the two quaternions q with R(q) = rotation."""
    outer = np.einsum("abij,...ab->...ij", SANDWICH[1:, 1:], rotation)
    return np.linalg.eigh(outer + np.swapaxes(outer, -1, -2))[1][..., -1]


def from_rotation_vector(vector: Floats) -> Floats:
    """The quaternion of the rotation by the angle |vector| about the vector's direction."""
    half_angle = np.linalg.norm(vector, axis=-1, keepdims=True) / 2
    return np.concatenate([np.cos(half_angle), vector * np.sinc(half_angle / np.pi) / 2], axis=-1)


def random_quaternions(rng: np.random.Generator, *shape: int) -> Floats:
    """Unit quaternions (*shape, 4), drawn uniformly from S^3."""
    return normalised(rng.normal(size=(*shape, 4)))
