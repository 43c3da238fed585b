"""The analytic Hessian in frame components (see `tangent`), and its largest eigenvalue.

A pair's energy is A(r) + C(r) w^2 + D(r) m^2 with m = v.X, and its nine variables are X and
the turns alpha, beta of Q -> exp(alpha) Q exp(-beta). The chain rule runs through r, w and m.

The largest eigenvalue limits an explicit time step. Its estimate gives orientations a
`weight` (or mass) against positions.
"""

import math

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import HAS_DENSITY, INTERVALS, R_MIN, STEP
from skyrmegraph.model.tangent import dot, set_multiple
from skyrmegraph.native.compiled import compiled, inner

_X, _ALPHA, _BETA = 0, 3, 6
_R, _W, _M = 0, 1, 2
_DENSITY = 3


@inner
def radial_term(table: Floats, r: float, term: int) -> tuple[float, float, float]:
    """The value at r of one term of `Potential.table`, and its first two derivatives."""
    scaled_r = (r - R_MIN) / STEP
    row = int(min(scaled_r, INTERVALS)) if scaled_r > 0 else 0
    t = scaled_r - row
    c0, c1 = table[row, 0, term], table[row, 1, term]
    c2, c3 = table[row, 2, term], table[row, 3, term]
    return (
        c0 + t * (c1 + t * (c2 + t * c3)),
        (c1 + t * (2 * c2 + 3 * t * c3)) / STEP,
        (2 * c2 + 6 * t * c3) / STEP**2,
    )


@inner
def _pair_hessian(
    table: Floats, first: Floats, second: Floats, crowding: float, work: Floats, h: Floats
) -> None:
    """Fill h (9, 9) with a pair's Hessian, and `work` with the gradients of r, w and m.

    `crowding` is the sum of the densities round the two particles.
    """
    d, v = work[3], work[4]
    w = first[3] * second[3]
    for i in range(3):
        j, k = 4 + (i + 1) % 3, 4 + (i + 2) % 3
        d[i] = first[i] - second[i]
        v[i] = first[4 + i] * second[3] - first[3] * second[4 + i]
        v[i] += first[k] * second[j] - first[j] * second[k]
        w += first[4 + i] * second[4 + i]
    r = math.sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2])
    m = v[0] * d[0] + v[1] * d[1] + v[2] * d[2]
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        cross = v[j] * d[k] - v[k] * d[j]
        work[_R, _X + i] = d[i] / r
        work[_W, _ALPHA + i], work[_W, _BETA + i] = -v[i], v[i]
        work[_M, _X + i] = v[i]
        work[_M, _ALPHA + i], work[_M, _BETA + i] = cross + w * d[i], cross - w * d[i]

    _, a1, a2 = radial_term(table, r, 0)
    if crowding:
        density, slope, curvature = radial_term(table, r, _DENSITY)
        others = crowding - 2 * density
        a1, a2 = a1 + 2 * others * slope, a2 + 2 * others * curvature - 4 * slope**2
    c0, c1, c2 = radial_term(table, r, 1)
    p0, p1, p2 = radial_term(table, r, 2)
    d0, d1, d2 = p0 / r**2, (p1 - 2 * p0 / r) / r**2, (p2 - 4 * p1 / r + 6 * p0 / r**2) / r**2
    by_r, by_w, by_m = a1 + c1 * w * w + d1 * m * m, 2 * c0 * w, 2 * d0 * m
    by_rr, by_rw, by_rm = a2 + c2 * w * w + d2 * m * m - by_r / r, 2 * c1 * w, 2 * d1 * m

    for i in range(9):
        of_r = by_rr * work[_R, i] + by_rw * work[_W, i] + by_rm * work[_M, i]
        of_w = by_rw * work[_R, i] + 2 * c0 * work[_W, i]
        of_m = by_rm * work[_R, i] + 2 * d0 * work[_M, i]
        for j in range(9):
            h[i, j] = of_r * work[_R, j] + of_w * work[_W, j] + of_m * work[_M, j]

    for i in range(3):
        h[_X + i, _X + i] += by_r / r
        h[_ALPHA + i, _ALPHA + i] -= by_w * w + by_m * m
        h[_BETA + i, _BETA + i] -= by_w * w + by_m * m
        for j in range(3):
            if i == j:
                x_alpha, x_beta, alpha_beta = by_m * w, -by_m * w, by_w * w - by_m * m
            else:
                k, sign = 3 - i - j, 1.0 if j == (i + 1) % 3 else -1.0
                x_alpha = x_beta = sign * by_m * v[k]
                alpha_beta = -sign * (by_w * v[k] + by_m * w * d[k])
            alpha_beta += by_m * (v[i] * d[j] + v[j] * d[i])
            h[_X + i, _ALPHA + j] += x_alpha
            h[_ALPHA + j, _X + i] += x_alpha
            h[_X + i, _BETA + j] += x_beta
            h[_BETA + j, _X + i] += x_beta
            h[_ALPHA + i, _BETA + j] += alpha_beta
            h[_BETA + j, _ALPHA + i] += alpha_beta


@inner
def _add_block(
    hessian: Floats, row: int, column: int, sign: float, h: Floats, i: int, j: int
) -> None:
    for down in range(np.uint64(3)):
        for across in range(np.uint64(3)):
            entry = sign * h[np.uint64(i + down), np.uint64(j + across)]
            hessian[np.uint64(row + down), np.uint64(column + across)] += entry


@inner
def _add_squared_density(
    table: Floats, x: Floats, a: int, gradient: Floats, hessian: Floats
) -> float:
    """Return the density round a particle, and add twice the outer square of its gradient."""
    density = gradient[6 * a] = gradient[6 * a + 1] = gradient[6 * a + 2] = 0.0
    for b in range(len(x)):
        if b != a:
            r = math.sqrt(
                (x[a, 0] - x[b, 0]) ** 2 + (x[a, 1] - x[b, 1]) ** 2 + (x[a, 2] - x[b, 2]) ** 2
            )
            value, slope, _ = radial_term(table, r, _DENSITY)
            density += value
            for i in range(3):
                gradient[6 * b + i] = slope * (x[b, i] - x[a, i]) / r
                gradient[6 * a + i] -= gradient[6 * b + i]
    for i in range(len(hessian)):
        for j in range(len(hessian) if gradient[i] else 0):
            hessian[i, j] += 2 * gradient[i] * gradient[j]
    return density


@compiled
def fill_hessian(table: Floats, x: Floats, hessian: Floats) -> None:
    """Fill (6B, 6B) with the second derivatives of the energy along geodesics."""
    work, pair = np.zeros((5, 9)), np.empty((9, 9))
    for i in range(len(hessian)):
        for j in range(len(hessian)):
            hessian[i, j] = 0.0
    densities, gradient = np.zeros(len(x)), np.zeros(len(hessian))
    for a in range(len(x) if table[HAS_DENSITY] else 0):
        densities[a] = _add_squared_density(table, x, a, gradient, hessian)
    for a in range(len(x)):
        for b in range(a):
            _pair_hessian(table, x[a], x[b], densities[a] + densities[b], work, pair)
            # Where each of the two particles' blocks lies, its sign, and its pair variable.
            blocks = (
                (6 * a, 1.0, _X),
                (6 * a + 3, 1.0, _ALPHA),
                (6 * b, -1.0, _X),
                (6 * b + 3, 1.0, _BETA),
            )
            for row, row_sign, i in blocks:
                for column, column_sign, j in blocks:
                    _add_block(hessian, row, column, row_sign * column_sign, pair, i, j)


@inner
def _mobility(component: int, weight: float) -> float:
    return 1.0 if component % 6 < 3 else 1 / weight


@compiled
def largest_curvature(table: Floats, x: Floats, weight: float) -> float:
    """The Hessian's largest eigenvalue by a few steps of power iteration, so slightly too low."""
    size = 6 * len(x)
    space = np.empty((size + 2, size))
    hessian, vector, image = space[:size], space[size], space[size + 1]
    fill_hessian(table, x, hessian)
    for i in range(size):
        vector[i] = (i * i * 0.618) % 1 - 0.5
    for _ in range(10):
        for i in range(size):
            image[i] = dot(hessian[i], vector) * _mobility(i, weight)
        curvature = math.sqrt(dot(image, image))
        set_multiple(vector, 1 / curvature, image)
    return curvature
