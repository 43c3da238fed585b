"""Loops over the coefficients, which are unit 4-vectors in arrays (4, nx, ny, nz).

A vector has entries for the free nodes alone, so its array is shorter by 2 HELD along each axis.
"""

import math

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.compiled import hot, inner
from skyrmegraph.native.lanes import load, pack, store, total

HELD = 2
"""This many outer layers of coefficients stay at the vacuum."""


@hot
def gather(sums: Floats, which: int, out: Floats) -> None:
    """Add up one result of the slabs (slabs, results, ny, nx, 4, 8) into a vector."""
    slabs, results, ny, nx = sums.shape[:4]
    stride = 32 * nx * ny * results
    for y in range(out.shape[2]):
        for x in range(out.shape[1]):
            for component in range(4):
                own, row = sums[:, which, y + HELD, x + HELD, component], out[component, x, y]
                at = 8 * (4 * (nx * (ny * which + y + HELD) + x + HELD) + component)
                row[0], row[1], row[-1] = own[0, HELD], own[0, HELD + 1], own[-1, 4]
                for slab in range(1, slabs):
                    shared = load(sums, at + stride * (slab - 1) + 4)
                    store(row, 4 * slab - HELD, shared + load(sums, at + stride * slab))


@inner
def _along_z(array: Floats, x: int, y: int, first: int) -> tuple[Floats, Floats, Floats, Floats]:
    x, y = x + first, y + first
    return (
        array[0, x, y][first:],
        array[1, x, y][first:],
        array[2, x, y][first:],
        array[3, x, y][first:],
    )


@hot
def make_tangent(field: Floats, vector: Floats) -> None:
    """Remove the part of a vector along the field."""
    for x in range(vector.shape[1]):
        for y in range(vector.shape[2]):
            f0, f1, f2, f3 = _along_z(field, x, y, HELD)
            v0, v1, v2, v3 = _along_z(vector, x, y, 0)
            for i in range(len(v0)):
                along = f0[i] * v0[i] + f1[i] * v1[i] + f2[i] * v2[i] + f3[i] * v3[i]
                v0[i] -= along * f0[i]
                v1[i] -= along * f1[i]
                v2[i] -= along * f2[i]
                v3[i] -= along * f3[i]


@hot
def advance(field: Floats, vector: Floats, length: float) -> None:
    """Move the field in place to the unit vectors along field + length vector."""
    for x in range(vector.shape[1]):
        for y in range(vector.shape[2]):
            f0, f1, f2, f3 = _along_z(field, x, y, HELD)
            v0, v1, v2, v3 = _along_z(vector, x, y, 0)
            for i in range(len(v0)):
                a, b = f0[i] + length * np.float64(v0[i]), f1[i] + length * np.float64(v1[i])
                c, d = f2[i] + length * np.float64(v2[i]), f3[i] + length * np.float64(v3[i])
                scale = 1 / math.sqrt(a * a + b * b + c * c + d * d)
                f0[i], f1[i], f2[i], f3[i] = a * scale, b * scale, c * scale, d * scale


@hot
def spline_at(coefficients: Floats, positions: Floats, out: Floats) -> None:
    """Fill `out` (4, n) with the spline at positions (3, n), measured in nodes."""
    _, nx, ny, nz = coefficients.shape
    for n in range(positions.shape[1]):
        x, along_x = _cubic_weights(positions[0, n], nx)
        y, along_y = _cubic_weights(positions[1, n], ny)
        z, (z0, z1, z2, z3) = _cubic_weights(positions[2, n], nz)
        for component in range(4):
            values = 0.0 * load(coefficients, 0)
            for i in range(4):
                at = ((component * nx + x + i) * ny + y) * nz + z
                values = values + along_x[i] * (
                    along_y[0] * load(coefficients, at)
                    + along_y[1] * load(coefficients, at + nz)
                    + along_y[2] * load(coefficients, at + 2 * nz)
                    + along_y[3] * load(coefficients, at + 3 * nz)
                )
            out[component, n] = total(values * pack(z0, z1, z2, z3))


@inner
def _cubic_weights(position: float, size: int) -> tuple[int, tuple[float, float, float, float]]:
    """The first of the four nodes nearest a position, and their cubic B-splines' values there.

    A node beyond the grid counts as the outermost one, since both are at the vacuum.
    """
    position = min(position, size - 1.0) if position > 0 else 0.0
    below = min(int(position), size - 2)
    t, s = position - below, 1 - position + below
    a, b, c, d = s**3 / 6, 2 / 3 - t * t * (1 + s) / 2, 2 / 3 - s * s * (1 + t) / 2, t**3 / 6
    if below == 0:
        return 0, (a + b, c, d, 0.0)
    if below == size - 2:
        return size - 4, (0.0, a, b, c + d)
    return below - 1, (a, b, c, d)


@hot
def work_of(motions: Floats, force: Floats, out: Floats) -> None:
    """Fill `out` (k, nodes) with each motion (k, 4, nodes) dotted into a force (4, nodes)."""
    for k in range(len(motions)):
        m, row = motions[k], out[k]
        for i in range(len(row)):
            first, second = m[0, i] * force[0, i], m[1, i] * force[1, i]
            row[i] = first + second + m[2, i] * force[2, i] + m[3, i] * force[3, i]


@hot
def add_motions(motions: Floats, amounts: Floats, out: Floats) -> None:
    """Add to `out` (4, nodes) each motion (k, 4, nodes) times its amounts (k, nodes)."""
    for k in range(len(motions)):
        for component in range(4):
            m, amount, row = motions[k, component], amounts[k], out[component]
            for i in range(len(row)):
                row[i] += m[i] * amount[i]
