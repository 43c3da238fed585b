"""Plain, slow methods that the tests and benchmarks compare the point model's own with."""

import itertools
import math

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.hessian import radial_term
from skyrmegraph.model.structure import centred, mirrored
from skyrmegraph.native.compiled import hot
from skyrmegraph.search.align import best_turn
from skyrmegraph.search.surface import Surface


@hot
def plain_energy_gradient(table: Floats, x: Floats, gradient: Floats) -> float:
    """Return the energy and fill `gradient`, projected tangent to each S^3."""
    for a in range(len(x)):
        for k in range(7):
            gradient[a, k] = 0.0
    energy = 0.0
    for a in range(len(x)):
        a0, a1, a2, a3 = x[a, 3], x[a, 4], x[a, 5], x[a, 6]
        for b in range(a):
            b0, b1, b2, b3 = x[b, 3], x[b, 4], x[b, 5], x[b, 6]
            d1, d2, d3 = x[a, 0] - x[b, 0], x[a, 1] - x[b, 1], x[a, 2] - x[b, 2]
            r = math.sqrt(d1 * d1 + d2 * d2 + d3 * d3)
            n1, n2, n3 = d1 / r, d2 / r, d3 / r
            w = a0 * b0 + a1 * b1 + a2 * b2 + a3 * b3
            v1 = a1 * b0 - a0 * b1 - a2 * b3 + a3 * b2
            v2 = a2 * b0 - a0 * b2 - a3 * b1 + a1 * b3
            v3 = a3 * b0 - a0 * b3 - a1 * b2 + a2 * b1
            p = v1 * n1 + v2 * n2 + v3 * n3
            base, base_slope, _ = radial_term(table, r, 0)
            of_w, of_w_slope, _ = radial_term(table, r, 1)
            of_p, of_p_slope, _ = radial_term(table, r, 2)
            energy += base + w * w * of_w + p * p * of_p
            by_r = base_slope + w * w * of_w_slope + p * p * of_p_slope
            by_w, by_p = 2 * w * of_w, 2 * p * of_p
            f1 = by_r * n1 + by_p * (v1 - p * n1) / r
            f2 = by_r * n2 + by_p * (v2 - p * n2) / r
            f3 = by_r * n3 + by_p * (v3 - p * n3) / r
            gradient[a, 0] += f1
            gradient[a, 1] += f2
            gradient[a, 2] += f3
            gradient[b, 0] -= f1
            gradient[b, 1] -= f2
            gradient[b, 2] -= f3
            gradient[a, 3] += by_w * b0 - by_p * (n1 * b1 + n2 * b2 + n3 * b3)
            gradient[a, 4] += by_w * b1 + by_p * (n1 * b0 + n2 * b3 - n3 * b2)
            gradient[a, 5] += by_w * b2 + by_p * (n2 * b0 + n3 * b1 - n1 * b3)
            gradient[a, 6] += by_w * b3 + by_p * (n3 * b0 + n1 * b2 - n2 * b1)
            gradient[b, 3] += by_w * a0 + by_p * (n1 * a1 + n2 * a2 + n3 * a3)
            gradient[b, 4] += by_w * a1 - by_p * (n1 * a0 + n2 * a3 - n3 * a2)
            gradient[b, 5] += by_w * a2 - by_p * (n2 * a0 + n3 * a1 - n1 * a3)
            gradient[b, 6] += by_w * a3 - by_p * (n3 * a0 + n1 * a2 - n2 * a1)
    for a in range(len(x)):
        normal = 0.0
        for k in range(3, 7):
            normal += gradient[a, k] * x[a, k]
        for k in range(3, 7):
            gradient[a, k] -= normal * x[a, k]
    return energy


def exhaustive_distance(surface: Surface, fixed: Floats, moving: Floats) -> float:
    """The least distance over all B! 2^B labellings and parity, which is the paper's loop."""
    fixed, moving, turn = centred(fixed), centred(moving), np.empty((2, 4))
    # Flipping every particle is the isorotation g = -1, so the first need not be flipped.
    all_flips = np.array(list(itertools.product([1.0], *[(1.0, -1.0)] * (len(fixed) - 1))))
    return min(
        best_turn(fixed, hand, surface.orientation_weight, order, flips, turn)
        for hand in (moving, mirrored(moving))
        for order in map(np.array, itertools.permutations(range(len(fixed))))
        for flips in all_flips
    )
