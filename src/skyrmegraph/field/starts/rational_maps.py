"""The rational-map ansatz (Houghton, Manton and Sutcliffe, 1998), and each degree's best map."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from skyrmegraph.errors import UserError
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Grid
from skyrmegraph.field.hedgehog import hedgehog, radial_profile
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import OFF_CENTRE
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats

Complex = NDArray[np.complexfloating[Any, Any]]

_TRIES = 12
# The largest B of any setting. A map's quadrature takes memory as the cube of its degree.
_HIGHEST_DEGREE = 128
_COMMON_ROOT = 1e-10


@dataclass(frozen=True, eq=False)
class RationalMap:
    """R = p / q of z = (x + i y) / (r + x_3). `coefficients` are (2, B + 1), constants first."""

    coefficients: Complex

    @classmethod
    def of(cls, numerator: Sequence[complex], denominator: Sequence[complex]) -> "RationalMap":
        """The map with these coefficients of 1, z, z^2 ..., which must share no root."""
        parts = [np.trim_zeros(np.array(part, complex), "b") for part in (numerator, denominator)]
        degree = max(map(len, parts)) - 1
        if degree < 1 or not all(len(part) and np.isfinite(part).all() for part in parts):
            raise UserError("a rational map needs finite coefficients, and must not be constant")
        if degree > _HIGHEST_DEGREE:
            raise UserError(
                f"the degree of a rational map is at most {_HIGHEST_DEGREE}, not {degree}"
            )
        both = np.array([np.pad(part, (0, degree + 1 - len(part))) for part in parts])
        rows = both / np.abs(both).max(axis=1, keepdims=True)
        sylvester = [np.pad(row, (k, degree - 1 - k)) for row in rows for k in range(degree)]
        if np.linalg.cond(sylvester) > 1 / _COMMON_ROOT:
            raise UserError("the numerator and denominator of a rational map share a root")
        return cls(both)

    @classmethod
    def random(cls, degree: int, rng: np.random.Generator) -> "RationalMap":
        """A random map, from a distribution that favours no direction in space or isospace."""
        return cls(_scaled(rng.normal(size=4 * (degree + 1))))

    @property
    def degree(self) -> int:
        """The baryon number of its fields."""
        return int(self.coefficients.shape[1]) - 1

    @cached_property
    def angular_integral(self) -> float:
        """The mean square of the map's Jacobian over the sphere, which is at least B^2."""
        return _angular(self.coefficients)[0]

    @property
    def resolved(self) -> bool:
        """Whether the map is smooth enough for the quadrature to find its degree."""
        weights, (p, q, dp, dq) = _sphere(self.degree)[0], _on_sphere(self.coefficients)
        jacobian = np.abs((dp * q - p * dq) / (np.abs(p) ** 2 + np.abs(q) ** 2)) ** 2
        return bool(abs((weights * jacobian).sum() - self.degree) < 0.01)

    def __call__(self, directions: Floats) -> Floats:
        """The pion's directions at these unit vectors (3, ...)."""
        x, y, z = directions
        north = z > 0
        # The southern half uses 1 / z, so that no power overflows.
        w = (x + np.where(north, 1j, -1j) * y) / (1 + np.abs(z))
        p, q = (
            np.where(north, np.polyval(c[::-1], w), np.polyval(c, w)) for c in self.coefficients
        )
        across, p_size, q_size = 2 * p * q.conj(), np.abs(p) ** 2, np.abs(q) ** 2
        return np.array([across.real, across.imag, q_size - p_size]) / (p_size + q_size)

    def improved(self, steps: int = 500) -> "RationalMap":
        """The map after at most this many L-BFGS steps that lower its angular integral."""
        weights = _basis_weights(self.degree)

        def objective(numbers: Floats) -> tuple[float, Floats]:
            value, gradient = _angular(_scaled(numbers))
            return math.log(value), (gradient * weights / value).ravel().view(float)

        start = (self.coefficients / weights).ravel().view(float)
        options = {"maxiter": steps, "ftol": 1e-15, "gtol": 1e-8}
        found = optimize.minimize(
            objective, start / np.linalg.norm(start), jac=True, method="L-BFGS-B", options=options
        )
        return RationalMap(_scaled(found.x))


def best_map(degree: int, rng: np.random.Generator, tries: int = _TRIES) -> RationalMap:
    """The map of least angular integral that minimising from `tries` random maps finds."""
    maps = (RationalMap.random(degree, rng).improved() for _ in itertools.count())
    # A descent can cheat, by shrinking a Skyrmion until it falls between the quadrature points.
    whole = itertools.islice((found for found in maps if found.resolved), tries)
    return min(whole, key=lambda found: found.angular_integral)


def from_rational_map(theory: Theory, grid: Grid, rational_map: RationalMap) -> Field:
    """The field (cos f, n sin f), where the map gives n and f(r) is the best profile for it."""
    profile = radial_profile(theory, rational_map.degree, rational_map.angular_integral)
    nodes = grid.nodes() + OFF_CENTRE
    r = np.sqrt((nodes**2).sum(axis=0))
    f = profile(r)
    return Field.through(theory, grid, np.array([np.cos(f), *np.sin(f) * rational_map(nodes / r)]))


def rational_start(space: Space, rational_map: RationalMap) -> Field:
    """The field of a map, on a grid that fits it."""
    profile = radial_profile(space.theory, rational_map.degree, rational_map.angular_integral)
    extent = max(profile.half_radius - hedgehog(space.theory).half_radius, 0.0)
    return from_rational_map(space.theory, space.resolution.grid(np.full(3, extent)), rational_map)


def _basis_weights(degree: int) -> Floats:
    """The factors that make the powers of z orthonormal on the sphere."""
    return np.sqrt(special.comb(degree, np.arange(degree + 1)))


def _scaled(numbers: Floats) -> Complex:
    pairs = numbers.view(complex).reshape(2, -1)
    return pairs * _basis_weights(pairs.shape[1] - 1)


@cache
def _sphere(degree: int) -> tuple[Floats, Floats, Complex]:
    """For each ring: its weight, and |z|^k and its slope over (1 + |z|^2)^(B / 2); and e^(i k phi).

    The slopes lack a phase that is the same for every k, and so drops out of the Jacobian.
    """
    rings = 16 + 3 * degree
    heights, weights = np.polynomial.legendre.leggauss(rings)
    z, k = np.sqrt((1 - heights) / (1 + heights))[:, None], np.arange(degree + 1)
    powers = z**k / (1 + z**2) ** (degree / 2)
    phases = np.exp(1j * np.pi * np.outer(k, np.arange(2 * rings)) / rings)
    return weights[:, None] / (4 * rings), np.array([powers, k * powers * (1 + z**2) / z]), phases


def _on_sphere(coefficients: Complex) -> Complex:
    """The numerator, the denominator and their slopes (4, rings, 2 rings) at the quadrature."""
    _, radial, phases = _sphere(coefficients.shape[1] - 1)
    terms = radial[:, None] * coefficients[:, None]
    return (terms.reshape(-1, len(phases)) @ phases).reshape(4, -1, phases.shape[1])


def _angular(coefficients: Complex) -> tuple[float, Complex]:
    """The angular integral, and its derivatives by the real and imaginary parts as one number."""
    weights, radial, phases = _sphere(coefficients.shape[1] - 1)
    p, q, dp, dq = _on_sphere(coefficients)
    wronskian, inverse = dp * q - p * dq, 1 / (_squared(p) + _squared(q))
    jacobian = _squared(wronskian) * inverse**2
    by_wronskian = (4 * weights * jacobian * inverse**2) * wronskian.conj()
    by_size = 8 * weights * jacobian**2 * inverse
    by_values = (
        -by_wronskian * dq - by_size * p.conj(),
        by_wronskian * dp - by_size * q.conj(),
        by_wronskian * q,
        -by_wronskian * p,
    )
    by_terms = np.reshape([by_value @ phases.T for by_value in by_values], (2, 2, len(p), -1))
    gradient = (by_terms * radial[:, None]).sum(axis=(0, 2))
    return float((weights * jacobian**2).sum()), gradient.conj()


def _squared(z: Complex) -> Floats:
    return z.real**2 + z.imag**2
