"""The baryon density, and the centre and size that it gives a field."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.model.arrays import Floats

# A field and its slopes take 16 numbers a point, so a large lattice is taken in slabs.
_POINTS_AT_ONCE = 100_000


def baryon_density(field: Field, coordinates: Sequence[Floats]) -> Floats:
    """-det(phi, d phi) / 2 pi^2 (nx, ny, nz) at all points with these x, y and z."""
    x, y, z = coordinates
    slabs = np.array_split(x, min(len(x), math.ceil(len(x) * len(y) * len(z) / _POINTS_AT_ONCE)))
    jets = (field.jet_on_lattice([slab, y, z]) for slab in slabs)
    return np.concatenate([_determinant(phi, *slopes) for phi, slopes in jets]) / (-2 * np.pi**2)


def centre_and_radius(field: Field) -> tuple[Floats, float]:
    """The mean position of the baryon density, and its root mean square distance from there."""
    points, weights = zip(*(axis.quadrature for axis in field.grid.axes), strict=True)
    shares = baryon_density(field, points) * math.prod(np.ix_(*weights))
    shares /= shares.sum()
    marginals = [shares.sum(axis=others) for others in ((1, 2), (0, 2), (0, 1))]
    centre = np.array([share @ x for share, x in zip(marginals, points, strict=True)])
    square = sum(share @ x**2 for share, x in zip(marginals, points, strict=True))
    return centre, math.sqrt(square - centre @ centre)


def radius(field: Field) -> float:
    """The root mean square radius of the baryon density."""
    return centre_and_radius(field)[1]


def _determinant(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """Of four 4-vectors at every point, by Laplace's expansion in pairs of rows."""
    total = np.zeros(a.shape[1:])
    for i, j in itertools.combinations(range(4), 2):
        k, n = (index for index in range(4) if index not in (i, j))
        sign = (-1) ** (i + j + 1)
        total += sign * (a[i] * b[j] - a[j] * b[i]) * (c[k] * d[n] - c[n] * d[k])
    return total
