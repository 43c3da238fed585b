"""Radial profiles: of one Skyrmion, and of the rational-map ansatz."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy import linalg
from scipy.interpolate import BSpline
from threadpoolctl import threadpool_limits

from skyrmegraph.errors import UserError
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats

# f is a spline in t = r / (r + _SCALE), which reaches infinity and so needs no box.
_SCALE, _PIECES, _DEGREE = 2.0, 120, 5


@dataclass(frozen=True, eq=False)
class Profile:
    """f(r) from pi to 0, with the energy that it gives."""

    theory: Theory
    spline: BSpline
    energy: float

    def __call__(self, r: Floats) -> Floats:
        """f at these radii."""
        return np.interp(r / (r + _SCALE), *self._table)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        t = np.linspace(0, 1, 4001)
        return t, self.spline(t)

    @cached_property
    def moment(self) -> float:
        """The hedgehog's moment of inertia."""
        r, weights, f, slope = self._samples()
        sines = np.sin(f) ** 2
        density = sines * (r**2 * (self.theory.a + slope**2) + sines)
        return float(16 * np.pi / 3 * weights @ density)

    @cached_property
    def radius(self) -> float:
        """The root mean square radius of the baryon density."""
        r, weights, f, slope = self._samples()
        return math.sqrt(-2 / np.pi * weights @ (r**2 * np.sin(f) ** 2 * slope))

    @cached_property
    def half_radius(self) -> float:
        """Where f = pi / 2."""
        r, _, f, _ = self._samples()
        return float(r[np.argmax(f < np.pi / 2)])

    def _samples(self) -> tuple[Floats, Floats, Floats, Floats]:
        _, r, weights, values, slopes = _quadrature()
        return r, weights, values @ self.spline.c, slopes @ self.spline.c


@cache
def _quadrature() -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The knots; and at Gauss points r, dr, and every basis function with its slope."""
    breaks = np.linspace(0, 1, _PIECES + 1)
    knots = np.pad(breaks, _DEGREE, mode="edge")
    points, weights = np.polynomial.legendre.leggauss(_DEGREE + 1)
    t = (breaks[:-1, None] + (points + 1) / (2 * _PIECES)).ravel()
    stretch = _SCALE / (1 - t) ** 2
    basis = BSpline(knots, np.eye(_PIECES + _DEGREE), _DEGREE)
    weights = np.tile(weights, _PIECES) / (2 * _PIECES) * stretch
    return knots, _SCALE * t / (1 - t), weights, basis(t), basis(t, 1) / stretch[:, None]


def hedgehog(theory: Theory) -> Profile:
    """One Skyrmion."""
    return radial_profile(theory, 1, 1.0)


@cache
# Grids are laid out by this profile, so its rounding must not depend on BLAS's thread count.
@threadpool_limits.wrap(limits=1)
def radial_profile(theory: Theory, baryons: int, angular: float) -> Profile:
    """The best profile for a rational map of this degree and angular integral."""
    knots, r, weights, values, slopes = _quadrature()
    a, alpha, pion = theory.a, theory.alpha, 2 * theory.a * theory.m**2
    weights = 4 * np.pi * weights

    def density(f: Any, slope: Any) -> Floats:
        sines, gap = np.sin(f) ** 2, 2 * np.sin(f / 2) ** 2
        outer = r**2 * (a * slope**2 + pion * gap + alpha * gap**4)
        return outer + 2 * baryons * sines * (a + slope**2) + angular * sines**2 / r**2

    def gradient(f: Floats, slope: Floats) -> Floats:
        """Of the density with respect to f and its slope, by complex steps."""
        return np.array([density(f + 1e-30j, slope), density(f, slope + 1e-30j)]).imag * 1e30

    def energy(c: Floats) -> float:
        return float(weights @ density(values @ c, slopes @ c))

    t = np.convolve(knots[1:-1], np.ones(_DEGREE) / _DEGREE, "valid")[:-1]
    size = _SCALE * t / (1 - t) / math.sqrt(baryons)
    c = np.append(np.pi * np.exp(-theory.m * size / 2) / (1 + size / 2 + size**2), 0.0)
    free, damping = np.array([values[:, 1:-1], slopes[:, 1:-1]]), 1.0
    stiffness = free[1].T @ (free[1] * (weights * (1 + r**2))[:, None])
    for _ in range(300):
        f, slope = values @ c, slopes @ c
        first = gradient(f, slope)
        second = (np.array([gradient(f + 1e-7, slope), gradient(f, slope + 1e-7)]) - first) / 1e-7
        force = -sum(free[i].T @ (weights * first[i]) for i in range(2))
        hessian = sum(
            free[i].T @ (free[j] * (weights * second[i, j])[:, None]) for i, j in np.ndindex(2, 2)
        )
        step = linalg.lu_solve(linalg.lu_factor(hessian + damping * stiffness), force)
        if abs(step @ force) < 1e-12 and damping < 1e-2:
            return Profile(theory, BSpline(knots, c, _DEGREE), energy(c))
        trial = c + np.pad(step, 1)
        if energy(trial) <= energy(c) + 1e-11:
            c, damping = trial, damping / 4
        else:
            damping *= 8
    raise UserError(f"no Skyrmion was found for alpha = {theory.alpha} and m = {theory.m}")
