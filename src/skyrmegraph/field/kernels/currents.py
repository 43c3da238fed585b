"""The baryon and isospin currents, at n points where a field and its slopes are known.

The points x are (3, n), the field phi is (4, n) and its slopes are (3, 4, n).
"""

import math
from typing import Any

from skyrmegraph.field.kernels.pointwise import across, dot, less, times
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.compiled import hot, inner


@inner
def _at(vectors: Floats, n: int) -> Any:
    return vectors[0, n], vectors[1, n], vectors[2, n], vectors[3, n]


@inner
def _put(vectors: Floats, n: int, v: Any) -> None:
    vectors[0, n], vectors[1, n], vectors[2, n], vectors[3, n] = v


@inner
def _slopes_at(slopes: Floats, n: int) -> Any:
    return _at(slopes[0], n), _at(slopes[1], n), _at(slopes[2], n)


@hot
def normalise_jet(u: Floats, slopes: Floats) -> None:
    """Turn a spline u and its slopes, in place, into the field u / |u| and its slopes."""
    for n in range(u.shape[1]):
        inverse = 1 / math.sqrt(dot(_at(u, n), _at(u, n)))
        phi = times(inverse, _at(u, n))
        _put(u, n, phi)
        for i in range(3):
            slope = _at(slopes[i], n)
            _put(slopes[i], n, times(inverse, less(slope, dot(phi, slope), phi)))


@inner
def _cofactors(phi: Any, d: Any) -> Any:
    """The derivatives of det(phi, d phi) with respect to each of the three slopes."""
    return across(phi, d[1], d[2]), across(phi, d[2], d[0]), across(phi, d[0], d[1])


@hot
def fill_cofactors_of_z(phi: Floats, slopes: Floats, out: Floats) -> None:
    """Fill (4, n) with the derivative of det(phi, d phi) with respect to the slope along z."""
    for n in range(phi.shape[1]):
        _put(out, n, across(_at(phi, n), _at(slopes[0], n), _at(slopes[1], n)))


@inner
def _turning_rates(x: Floats, n: int, phi: Any, d: Any) -> Any:
    """d(phi)/dt for each isorotation and each rotation."""
    return (
        (0.0, 0.0, -phi[3], phi[2]),
        (0.0, phi[3], 0.0, -phi[1]),
        (0.0, -phi[2], phi[1], 0.0),
        less(times(x[2, n], d[1]), x[1, n], d[2]),
        less(times(x[0, n], d[2]), x[2, n], d[0]),
        less(times(x[1, n], d[0]), x[0, n], d[1]),
    )


@inner
def _products(v: Any, three: Any) -> Any:
    return dot(v, three[0]), dot(v, three[1]), dot(v, three[2])


@hot
def add_circulations(
    x: Floats, phi: Floats, slopes: Floats, velocity: Floats, weights: Floats, out: Floats
) -> None:
    """Add to (7, 3) the weighted sum of x cross the current whose density is -det(phi, d phi).

    Its rows are for a unit rate of each isorotation and rotation, and for d(phi)/dt = `velocity`.
    """
    for n in range(phi.shape[1]):
        here, d = _at(phi, n), _slopes_at(slopes, n)
        rates, cofactors = _turning_rates(x, n, here, d), _cofactors(here, d)
        for a in range(7):
            j = _products(rates[a] if a < 6 else _at(velocity, n), cofactors)
            out[a, 0] += weights[n] * (x[1, n] * j[2] - x[2, n] * j[1])
            out[a, 1] += weights[n] * (x[2, n] * j[0] - x[0, n] * j[2])
            out[a, 2] += weights[n] * (x[0, n] * j[1] - x[1, n] * j[0])


@hot
def fill_isospin_densities(
    terms: tuple[float, float, float], x: Floats, phi: Floats, slopes: Floats, out: Floats
) -> None:
    """Fill (3, 6, n) with the metric's density between each isorotation and each of the six turns.

    `terms` are c2, c4 and c6. It is taken point by point: the splines' own momenta would blur it.
    """
    c2, c4, c6 = terms
    for n in range(phi.shape[1]):
        here, d = _at(phi, n), _slopes_at(slopes, n)
        rates, cofactors = _turning_rates(x, n, here, d), _cofactors(here, d)
        mass = c2 + c4 * (dot(d[0], d[0]) + dot(d[1], d[1]) + dot(d[2], d[2]))
        for a in range(3):
            along, current = _products(rates[a], d), _products(rates[a], cofactors)
            momentum = times(mass, rates[a])
            for i in range(3):
                momentum = less(less(momentum, c4 * along[i], d[i]), -c6 * current[i], cofactors[i])
            for b in range(6):
                out[a, b, n] = 2 * dot(momentum, rates[b])
