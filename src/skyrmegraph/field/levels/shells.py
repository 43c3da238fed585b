"""A field's baryon and isospin densities, averaged over spheres about its centre."""

import math
from functools import cache

import numpy as np

from skyrmegraph.field.densities import baryon_density_of, jet_at
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.levels.multipoles import Currents, isospin_densities
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats

# In units of the radius of a single Skyrmion. The spheres lie further apart in the tail.
_RADII = 4 * np.sinh(np.arange(81) / 32)
# A sphere has this many circles of latitude, and so many more for each such unit of its radius.
_LEAST_CIRCLES, _CIRCLES_PER_UNIT = 6, 3
# Beyond this many times the rms radius there is only a smooth tail, which needs no more circles.
_TAIL = 1.5


def shell_radii(theory: Theory) -> Floats:
    """The radii of the spheres, in model units."""
    return _RADII * hedgehog(theory).radius


class Shells:
    """A field at the points of a quadrature rule on each sphere, as far out as `reach`."""

    def __init__(self, field: Field, currents: Currents, reach: float = math.inf) -> None:
        self._theory, unit = field.theory, hedgehog(field.theory).radius
        tail = _TAIL * math.sqrt(np.average(currents.distances**2, weights=currents.baryons))
        radii = [r for r in shell_radii(field.theory) if r <= reach]
        rules = [
            _sphere(_LEAST_CIRCLES + int(_CIRCLES_PER_UNIT * min(r, tail) / unit)) for r in radii
        ]
        self._x = np.hstack([r * points for r, (points, _) in zip(radii, rules, strict=True)])
        self._weights = np.concatenate([weights for _, weights in rules])
        self._firsts = np.cumsum([0, *(len(weights) for _, weights in rules[:-1])])
        self._phi, self._slopes = jet_at(field, self._x + currents.centre[:, None])

    def baryons(self) -> Floats:
        """The mean baryon density on each sphere."""
        return self._means(baryon_density_of(self._phi, self._slopes))

    def isospins(self) -> Floats:
        """The mean isospin density (3, 6, spheres), for a unit rate of isorotation or rotation."""
        return self._means(isospin_densities(self._theory, self._x, self._phi, self._slopes))

    def _means(self, densities: Floats) -> Floats:
        means = np.zeros((*densities.shape[:-1], len(_RADII)))
        means[..., : len(self._firsts)] = np.add.reduceat(
            densities * self._weights, self._firsts, -1
        )
        return means


@cache
def _sphere(circles: int) -> tuple[Floats, Floats]:
    """Directions (3, n) and weights that average harmonics exactly, up to degree 2 circles - 1."""
    heights, weights = np.polynomial.legendre.leggauss(circles)
    angles = np.pi * np.arange(2 * circles) / circles
    x, y = (np.outer(np.sqrt(1 - heights**2), f(angles)).ravel() for f in (np.cos, np.sin))
    z, shares = np.repeat([heights, weights / (4 * circles)], 2 * circles, axis=1)
    return np.array([x, y, z]), shares
