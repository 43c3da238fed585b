"""The baryon density, and the centre and size that it gives a field."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from skyrmegraph.field.energy import degree_of, moment_of
from skyrmegraph.field.field import Field
from skyrmegraph.model.arrays import Floats

# A field and its slopes take 16 numbers a point, so a large lattice is taken in slabs.
_POINTS_AT_ONCE = 100_000


def baryon_density(field: Field, coordinates: Sequence[Floats]) -> Floats:
    """The baryon density -det(phi, d phi) / 2 pi^2 at all points with these x, y and z."""
    x, y, z = coordinates
    slabs = np.array_split(x, min(len(x), math.ceil(len(x) * len(y) * len(z) / _POINTS_AT_ONCE)))
    jets = (field.jet_on_lattice([slab, y, z]) for slab in slabs)
    volumes = [(_across(phi, *slopes[1:]) * slopes[0]).sum(axis=0) for phi, slopes in jets]
    return np.concatenate(volumes) / (-2 * np.pi**2)


def centre_and_radius(field: Field) -> tuple[Floats, float]:
    """The mean position of the baryon density, and its root mean square distance from there."""
    moments = [[moment_of(field, along, power) for along in range(3)] for power in (1, 2)]
    centre, squares = np.array(moments) / degree_of(field)
    return centre, math.sqrt(squares.sum() - centre @ centre)


def radius(field: Field) -> float:
    """The root mean square radius of the baryon density."""
    return centre_and_radius(field)[1]


def cofactors(phi: Floats, slopes: Floats) -> Floats:
    """The derivatives (3, 4, ...) of det(phi, d phi) with respect to each slope."""
    return np.array([_across(phi, slopes[(i + 1) % 3], slopes[(i + 2) % 3]) for i in range(3)])


def _across(a: Floats, c: Floats, d: Floats) -> Floats:
    """The 4-vector whose product with any b is det(a, b, c, d), at every point."""
    result = np.zeros(a.shape)
    for i, j in itertools.combinations(range(4), 2):
        k, n = (index for index in range(4) if index not in (i, j))
        minor = (-1) ** (i + j + 1) * (c[k] * d[n] - c[n] * d[k])
        result[j] += a[i] * minor
        result[i] -= a[j] * minor
    return result
