"""Compiled steps on (R^3 x S^3)^B.

A tangent vector is either ambient, shape (B, 7), or has 6B frame components: for each
particle a displacement and the alpha of q -> exp(alpha) q. Both have the same flat length.
"""

import math

from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.compiled import hot, inner
from skyrmegraph.native.lanes import WIDE, greatest, load_wide, maximum, store, total, wide

ZERO_MODES = 9


@inner
def _whole(v: Floats) -> int:
    """How much of a flat array fills whole vectors. The compiler's own loops suit longer ones."""
    return len(v) & -WIDE


@inner
def dot(u: Floats, v: Floats) -> float:
    """The scalar product of two flat arrays."""
    sums, rest = wide(0.0), 0.0
    for i in range(0, _whole(u), WIDE):
        sums = sums + load_wide(u, i) * load_wide(v, i)
    for i in range(_whole(u), len(u)):
        rest += u[i] * v[i]
    return float(total(sums) + rest)


@inner
def add_multiple(target: Floats, factor: float, v: Floats) -> None:
    """target += factor v, for flat arrays."""
    for i in range(0, _whole(target), WIDE):
        store(target, i, load_wide(target, i) + factor * load_wide(v, i))
    for i in range(_whole(target), len(target)):
        target[i] += factor * v[i]


@inner
def set_multiple(target: Floats, factor: float, v: Floats) -> None:
    """target = factor v, for flat arrays."""
    for i in range(0, _whole(target), WIDE):
        store(target, i, factor * load_wide(v, i))
    for i in range(_whole(target), len(target)):
        target[i] = factor * v[i]


@inner
def largest(v: Floats) -> float:
    """The largest magnitude in a flat array, or NaN if it holds one."""
    squares = sums = wide(0.0)
    for i in range(0, _whole(v), WIDE):
        square = load_wide(v, i) * load_wide(v, i)
        squares, sums = maximum(squares, square), sums + square
    result, check = greatest(squares), total(sums)
    for i in range(_whole(v), len(v)):
        result, check = max(result, v[i] ** 2), check + v[i]
    return math.sqrt(result) if check == check else math.nan


@inner
def padded(size: int) -> int:
    """A length with room for this many numbers, that fills whole vectors."""
    return (size + WIDE - 1) & -WIDE


@inner
def renormalise(x: Floats) -> None:
    """Put each quaternion back on S^3."""
    for a in range(len(x)):
        scale = 1 / math.sqrt(x[a, 3] ** 2 + x[a, 4] ** 2 + x[a, 5] ** 2 + x[a, 6] ** 2)
        for k in range(3, 7):
            x[a, k] *= scale


@inner
def project(x: Floats, vector: Floats) -> None:
    """Project a vector (B, 7) in place onto the tangent space at x."""
    for a in range(len(x)):
        normal = 0.0
        for k in range(3, 7):
            normal += x[a, k] * vector[a, k]
        for k in range(3, 7):
            vector[a, k] -= normal * x[a, k]


@hot
def to_frame(x: Floats, vector: Floats, components: Floats) -> None:
    """Fill in the frame components of an ambient vector."""
    for a in range(len(x)):
        q0, q1, q2, q3 = x[a, 3], x[a, 4], x[a, 5], x[a, 6]
        d0, d1, d2, d3 = vector[a, 3], vector[a, 4], vector[a, 5], vector[a, 6]
        for k in range(3):
            components[6 * a + k] = vector[a, k]
        components[6 * a + 3] = d1 * q0 - d0 * q1 - d2 * q3 + d3 * q2
        components[6 * a + 4] = d2 * q0 - d0 * q2 - d3 * q1 + d1 * q3
        components[6 * a + 5] = d3 * q0 - d0 * q3 - d1 * q2 + d2 * q1


@hot
def advance(x: Floats, components: Floats, length: float, result: Floats) -> None:
    """Fill `result`, which may be x, with x moved by `length` times a frame vector."""
    for a in range(len(x)):
        q0, q1, q2, q3 = x[a, 3], x[a, 4], x[a, 5], x[a, 6]
        a1 = length * components[6 * a + 3]
        a2 = length * components[6 * a + 4]
        a3 = length * components[6 * a + 5]
        for k in range(3):
            result[a, k] = x[a, k] + length * components[6 * a + k]
        result[a, 3] = q0 - a1 * q1 - a2 * q2 - a3 * q3
        result[a, 4] = q1 + a1 * q0 + a2 * q3 - a3 * q2
        result[a, 5] = q2 + a2 * q0 + a3 * q1 - a1 * q3
        result[a, 6] = q3 + a3 * q0 + a1 * q2 - a2 * q1
    renormalise(result)


@hot
def fill_zero_modes(x: Floats, modes: Floats) -> None:
    """Fill (9, 6B) with orthonormal translations, isorotations and rotations, in the frame.

    A mode that depends on the others, as for a shape with a continuous symmetry, is left zero.
    """
    for m in range(len(modes)):
        for i in range(6 * len(x)):
            modes[m, i] = 0.0
    for a in range(len(x)):
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            q0, qi, qj, qk = x[a, 3], x[a, 4 + i], x[a, 4 + j], x[a, 4 + k]
            modes[i, 6 * a + i] = 1.0
            modes[3 + i, 6 * a + 3 + i] = 1 - 2 * (qj * qj + qk * qk)
            modes[3 + i, 6 * a + 3 + j] = 2 * (qi * qj + q0 * qk)
            modes[3 + i, 6 * a + 3 + k] = 2 * (qi * qk - q0 * qj)
            modes[6 + i, 6 * a + j] = -x[a, k]
            modes[6 + i, 6 * a + k] = x[a, j]
            modes[6 + i, 6 * a + 3 + i] = 0.5
    for m in range(len(modes)):
        length = math.sqrt(dot(modes[m], modes[m]))
        set_multiple(modes[m], 1 / length if length > 1e-5 else 0.0, modes[m])
        for later in range(m + 1, len(modes)):
            add_multiple(modes[later], -dot(modes[later], modes[m]), modes[m])
