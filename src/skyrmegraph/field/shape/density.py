"""The baryon density, and the centre and size that it gives a field."""

import math
from collections.abc import Sequence

import numpy as np

from skyrmegraph.field.densities import baryon_density_of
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
    return np.concatenate([baryon_density_of(*jet) for jet in jets])


def centre_and_radius(field: Field) -> tuple[Floats, float]:
    """The mean position of the baryon density, and its root mean square distance from there."""
    moments = [[moment_of(field, along, power) for along in range(3)] for power in (1, 2)]
    centre, squares = np.array(moments) / degree_of(field)
    return centre, math.sqrt(squares.sum() - centre @ centre)


def radius(field: Field) -> float:
    """The root mean square radius of the baryon density."""
    return centre_and_radius(field)[1]
