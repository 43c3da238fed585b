"""Loops over the coefficients, which are unit 4-vectors in arrays (4, nx, ny, nz)."""

import math

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.compiled import hot, inner
from skyrmegraph.native.lanes import load, pack, store, total

HELD = 2
"""This many outer layers of coefficients stay at the vacuum."""


@hot
def gather(sums: Floats, which: int, out: Floats) -> None:
    """Add up one result of the slabs (slabs, results, ny, nx, 4, 8). Held nodes stay at zero."""
    _, nx, ny, nz = out.shape
    slabs, stride = len(sums), 32 * nx * ny * sums.shape[1]
    for y in range(HELD, ny - HELD):
        for x in range(HELD, nx - HELD):
            for component in range(4):
                at = 8 * (4 * (nx * (ny * which + y) + x) + component)
                to = ((component * nx + x) * ny + y) * nz
                store(out, to, load(sums, at))
                for slab in range(1, slabs):
                    shared = load(sums, at + stride * (slab - 1) + 4)
                    store(out, to + 4 * slab, shared + load(sums, at + stride * slab))
                out[component, x, y, nz - 3] = sums[slabs - 1, which, y, x, component, 4]
                out[component, x, y, 0] = out[component, x, y, 1] = 0.0


@hot
def make_tangent(field: Floats, vector: Floats) -> None:
    """Remove the part of a vector along the field. Both are (4, nodes)."""
    f0, f1, f2, f3 = field[0], field[1], field[2], field[3]
    v0, v1, v2, v3 = vector[0], vector[1], vector[2], vector[3]
    for i in range(len(f0)):
        along = f0[i] * v0[i] + f1[i] * v1[i] + f2[i] * v2[i] + f3[i] * v3[i]
        v0[i] -= along * f0[i]
        v1[i] -= along * f1[i]
        v2[i] -= along * f2[i]
        v3[i] -= along * f3[i]


@hot
def advance(field: Floats, vector: Floats, length: float, out: Floats) -> None:
    """Fill `out` with the unit vectors along field + length vector. All are (4, nodes)."""
    for i in range(field.shape[1]):
        a = field[0, i] + length * np.float64(vector[0, i])
        b = field[1, i] + length * np.float64(vector[1, i])
        c = field[2, i] + length * np.float64(vector[2, i])
        d = field[3, i] + length * np.float64(vector[3, i])
        scale = 1 / math.sqrt(a * a + b * b + c * c + d * d)
        out[0, i], out[1, i], out[2, i], out[3, i] = a * scale, b * scale, c * scale, d * scale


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
