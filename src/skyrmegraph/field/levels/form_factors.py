"""The form factors and the Coulomb energy of a charge that is given at the nodes of a grid."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.sparse import csc_array
from scipy.special import spherical_jn

from skyrmegraph.field.grid import Axis, along_axes, node_volumes
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.tensors import HIGHEST_RANK, of_rank

WAVENUMBERS = np.linspace(0, 10, 81)
"""Where form factors are measured, in units of one over the radius of a single Skyrmion."""

# In units of that radius. Sharing a charge between two shells errs by (q width)^2 / 12.
_SHELL_WIDTH = 0.01
_GAUSSIANS, _CROWDING = 8, 4.0


def wavenumbers(theory: Theory) -> Floats:
    """The q at which a theory's form factors are measured, in model units."""
    return WAVENUMBERS / hedgehog(theory).radius


def form_factors(theory: Theory, distances: Floats, moments: Floats) -> Floats:
    """The sums (q, k) of charge times j_l(q r) C_lm, over charges at these distances r.

    `moments` (k, n) is each charge times r^l C_lm, for all ranks l from 0 up to some highest.
    """
    radius = hedgehog(theory).radius
    outer, inner = np.modf(distances / (_SHELL_WIDTH * radius))
    shares, shells = np.column_stack([1 - outer, outer]), inner.astype(np.int32)[:, None] + [0, 1]
    sharing = csc_array((shares.ravel(), shells.ravel(), np.arange(0, shares.size + 1, 2)))
    in_shells = sharing @ moments.T
    table = _bessel_functions(1 << len(in_shells).bit_length())[..., : len(in_shells)]
    ranks = range(math.isqrt(len(moments)))
    return np.hstack([table[n] @ in_shells[:, of_rank(n)] / radius**n for n in ranks])


@cache
def _bessel_functions(shells: int) -> Floats:
    """j_l(q r) / r^l (l, q, shells), which is smooth at the centre."""
    r = np.maximum(_SHELL_WIDTH * np.arange(shells), 1e-6)
    phases = np.outer(WAVENUMBERS, r)
    return np.array([spherical_jn(rank, phases) / r**rank for rank in range(HIGHEST_RANK + 1)])


def coulomb_integrals(axes: Sequence[Axis], charges: Floats) -> Floats:
    """Half of int int a(x) b(y) / |x - y| (k, k), for each two of the charges (k, nodes).

    1 / r is an integral over t of the Gaussians exp(-t^2 r^2), which act axis by axis. Those too
    narrow for the grid are summed by their expansion in 1 / t, to second order.
    """
    narrowest = 1 / axes[0].spacing
    charges = charges.astype(np.float32)
    cubes = charges.reshape(len(charges), *(len(axis.nodes) for axis in axes))

    def overlaps(t: float) -> Floats:
        # The floor keeps subnormal numbers, which are slow, out of the products.
        exponents = (np.minimum((t * np.subtract.outer(a.nodes, a.nodes)) ** 2, 16) for a in axes)
        smeared = along_axes([np.exp(-e).astype(np.float32) for e in exponents], cubes)
        return (charges @ smeared.reshape(charges.shape).T).astype(float)

    # The overlaps are even in t, and change fastest near 0, where sinh crowds Gauss's points.
    points, weights = (x[_GAUSSIANS:] for x in np.polynomial.legendre.leggauss(2 * _GAUSSIANS))
    angles, scale = _CROWDING * points, math.sinh(_CROWDING)
    rule = zip(np.sinh(angles) / scale, weights * _CROWDING * np.cosh(angles) / scale, strict=True)
    wide = sum(weight * overlaps(narrowest * t) for t, weight in rule)
    contact = math.pi / (4 * narrowest**2) * (charges / node_volumes(axes)) @ charges.T
    return narrowest / math.sqrt(math.pi) * (wide + overlaps(narrowest) / 4) + contact
