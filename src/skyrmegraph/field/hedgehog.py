"""Radial profiles: of one Skyrmion, and of the rational-map ansatz."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import BSpline
from threadpoolctl import threadpool_limits

from skyrmegraph.errors import UserError
from skyrmegraph.field.theory import LIGHTLY_BOUND, Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.kept import kept

# f is a spline in t = r / (r + _SCALE units), which reaches infinity and so needs no box.
_SCALE, _PIECES, _DEGREE = 2.0, 120, 5
# Particles need this alpha, or as little energy over the bound, and about the point model's size.
_LIGHT_ALPHA, _OVER_THE_BOUND, _ALIKE = 0.9, 1.2, 0.25


@dataclass(frozen=True, eq=False)
class Profile:
    """A profile function f(r) from pi to 0, and its energy. `unit` is the order of its radius."""

    theory: Theory
    spline: BSpline
    energy: float
    unit: float

    def __call__(self, r: Floats) -> Floats:
        """The profile function f at these radii."""
        return np.interp(r / (r + _SCALE * self.unit), *self._table)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        t = np.linspace(0, 1, 4001)
        return t, self.spline(t)

    @cached_property
    def moment(self) -> float:
        """The hedgehog's moment of inertia."""
        r, weights, f, slope = self._samples()
        theory, sines = self.theory, np.sin(f) ** 2
        stiffness = theory.c2 + theory.c4 * slope**2
        density = sines * (r**2 * stiffness + sines * (theory.c4 + theory.c6 * slope**2))
        return float(16 * np.pi / 3 * weights @ density)

    @cached_property
    def radius(self) -> float:
        """The root mean square radius of the baryon density."""
        r, weights, f, slope = self._samples()
        return math.sqrt(-2 / np.pi * weights @ (r**2 * np.sin(f) ** 2 * slope))

    @cached_property
    def half_radius(self) -> float:
        """The radius at which f = pi / 2, and so sigma = 0."""
        return self.reach(np.pi / 2)

    @cached_property
    def steepness(self) -> float:
        """The profile's steepest slope, times the root mean square radius."""
        return self.radius * float(-self._samples()[3].min())

    @cached_property
    def shear_share(self) -> float:
        """The share of the energy in c2 and c4, which resist shear. It is 0 in the BPS limit."""
        r, weights, f, slope = self._samples()
        density = _density(Theory(self.theory.c2, self.theory.c4), 1, 1, r, f, slope)
        return float(4 * np.pi * weights @ density) / self.energy

    def reach(self, angle: float) -> float:
        """The radius at which f has fallen to this angle."""
        r, _, f, _ = self._samples()
        return float(r[np.argmax(f < angle)])

    def _samples(self) -> tuple[Floats, Floats, Floats, Floats]:
        (_, r, weights, values, slopes), c = _quadrature(), self.spline.c
        return self.unit * r, self.unit * weights, values @ c, slopes @ c / self.unit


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


@cache
@kept
def hedgehog(theory: Theory) -> Profile:
    """The profile of the B = 1 Skyrmion, the hedgehog, in this theory."""
    return radial_profile(theory, 1, 1.0)


@cache
def has_particles(theory: Theory) -> bool:
    """Whether Skyrmions stay apart as the point model's do, and can be read back as such.

    Outside the family of alpha, that shows in an energy near Harland's bound from c4 and v_4.
    """
    if theory.alpha is not None:
        return theory.alpha >= _LIGHT_ALPHA
    own, light = hedgehog(theory), hedgehog(LIGHTLY_BOUND)
    bound = 8 * np.pi**2 * (theory.c4**3 * max(theory.power(4), 0)) ** 0.25
    unlike = max(abs(own.radius / light.radius - 1), abs(own.energy / light.energy - 1))
    return bool(own.energy < _OVER_THE_BOUND * bound and unlike < _ALIKE)


def _density(theory: Theory, baryons: int, angular: float, r: Floats, f: Any, slope: Any) -> Floats:
    """The energy density of the rational-map ansatz, averaged over angles, times r^2."""
    sines, gap = np.sin(f) ** 2, 2 * np.sin(f / 2) ** 2
    outer = r**2 * (theory.c2 * slope**2 + theory.polynomial(gap))
    middle = 2 * baryons * sines * (theory.c2 + theory.c4 * slope**2)
    return outer + middle + angular * sines**2 / r**2 * (theory.c4 + theory.c6 * slope**2)


@cache
def _units(theory: Theory) -> tuple[float, float]:
    """Powers of 4 that are of the order of the Skyrmion's radius, and of a hundredth of its energy.

    They come from the best size of one fixed shape.
    """
    _, r, weights, _, _ = _quadrature()
    f = 4 * np.arctan(np.exp(-1.4 * r))
    sizes, slope = 2.0 ** np.arange(-30, 30, 0.25)[:, None], -2.8 * np.sin(f / 2)
    energies = 4 * np.pi * (sizes * _density(theory, 1, 1, sizes * r, f, slope / sizes)) @ weights
    size, energy = sizes[energies.argmin(), 0], energies.min() / 130
    return 4.0 ** round(math.log(size, 4)), 4.0 ** round(math.log(energy, 4))


@cache
# Grids are laid out by this profile, so its rounding must not depend on BLAS's thread count.
@threadpool_limits.wrap(limits=1)
def radial_profile(theory: Theory, baryons: int, angular: float) -> Profile:
    """The profile of least energy for a rational map of this degree and angular integral."""
    knots, r, weights, values, slopes = _quadrature()
    (length, energy_unit), weights = _units(theory), 4 * np.pi * weights
    scaled = theory.rescaled(length, energy_unit)
    density = partial(_density, scaled, baryons, angular, r)

    def gradient(f: Floats, slope: Floats) -> Floats:
        """The energy density's derivatives by f and by its slope, from complex steps."""
        return np.array([density(f + 1e-30j, slope), density(f, slope + 1e-30j)]).imag * 1e30

    def energy(c: Floats) -> float:
        return float(weights @ density(values @ c, slopes @ c))

    t = np.convolve(knots[1:-1], np.ones(_DEGREE) / _DEGREE, "valid")[:-1]
    size = _SCALE * t / (1 - t) / math.sqrt(baryons)
    c = np.append(np.pi * np.exp(-scaled.m * size / 2) / (1 + size / 2 + size**2), 0.0)
    free, damping = np.array([values[:, 1:-1], slopes[:, 1:-1]]), 1.0
    both = sparse.csr_array(free.reshape(-1, free.shape[-1]))
    stiffness = free[1].T @ (free[1] * (weights * (1 + r**2))[:, None])
    for _ in range(300):
        f, slope = values @ c, slopes @ c
        first = gradient(f, slope)
        second = (np.array([gradient(f + 1e-7, slope), gradient(f, slope + 1e-7)]) - first) / 1e-7
        force = -(both.T @ (weights * first).ravel())
        weighted = np.einsum("ijn,jnk->ink", weights * second, free)
        hessian = both.T @ weighted.reshape(both.shape)
        step = linalg.lu_solve(linalg.lu_factor(hessian + damping * stiffness), force)
        if abs(step @ force) < 1e-12 and damping < 1e-2:
            return Profile(theory, BSpline(knots, c, _DEGREE), energy_unit * energy(c), length)
        trial = c + np.pad(step, 1)
        if energy(trial) <= energy(c) + 1e-11:
            c, damping = trial, damping / 4
        else:
            damping *= 8
    raise UserError(f"no Skyrmion was found for {theory}, which may be too near the BPS limit")
