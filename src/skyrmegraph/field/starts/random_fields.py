"""Random fields of degree B: clusters that favour no known shape, and deformed minima."""

import numpy as np
from scipy.spatial.distance import cdist

from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.lumps import core_points
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import (
    from_rotation_vector,
    multiply,
    normalised,
    random_quaternions,
    rotation_matrix,
)

# Between neighbours, in radii of the Skyrmion.
_BOND = 2.0
_SITES, _TURNS = 3, 40
# In radii of the Skyrmion: the half-width of the layer that takes up a change, and a typical slide.
_SEAM, _SLIDE = 1.0, 1.5
_MOST_STRETCH = 1.7


def random_cluster(space: Space, baryons: int, rng: np.random.Generator) -> Field:
    """A field of B Skyrmions at random sites, each turned so that its neighbours attract it."""
    bond = _BOND * hedgehog(space.theory).radius
    x = np.hstack([np.zeros((1, 3)), random_quaternions(rng, 1)])
    choices = rng.integers(1, _SITES + 1)
    while len(x) < baryons:
        sites = x[rng.integers(len(x), size=choices), :3]
        sites = sites + bond * normalised(rng.normal(size=sites.shape))
        sites = sites[cdist(sites, x[:, :3]).min(axis=1) > 0.95 * bond]
        if len(sites):
            site = sites[cdist(sites, x[:, :3]).sum(axis=1).argmin()]
            turns = random_quaternions(rng, _TURNS)
            x = np.vstack([x, [*site, *turns[_dipole_energies(x, site, turns).argmin()]]])
    x[:, :3] -= (x[:, :3].min(axis=0) + x[:, :3].max(axis=0)) / 2
    return space.start(x)


def _dipole_energies(x: Floats, site: Floats, turns: Floats) -> Floats:
    """Up to a factor, the energy of a Skyrmion at the site in the others' tails, for each turn."""
    offsets = x[:, :3] - site
    r = np.linalg.norm(offsets, axis=1)
    axes = multiply(turns[:, None], x[:, 3:] * [1, -1, -1, -1])[..., 1:]
    return ((3 * (axes * offsets).sum(axis=-1) ** 2 / r**2 - (axes**2).sum(axis=-1)) / r**3).sum(1)


def changed(space: Space, field: Field, rng: np.random.Generator) -> Field:
    """A field stretched along a random axis, with one side of a plane twisted, slid, isorotated."""
    size, core = hedgehog(space.theory), core_points(field)
    normal = normalised(rng.normal(size=3))
    cut = np.quantile(core @ normal, rng.uniform(0.2, 0.8))
    stretching, twisting, sliding, isorotating = rng.random(4) < 0.6
    twist = twisting * rng.uniform(-np.pi / 2, np.pi / 2) * normal
    slide = sliding * _SLIDE * size.radius * np.cross(normal, normalised(rng.normal(size=3)))
    isoturn = isorotating * np.pi * normalised(rng.normal(size=3))
    factor = _MOST_STRETCH ** rng.uniform(-1, 1) if stretching or not sliding else 1.0
    stretch = factor**-0.5 * np.eye(3) + (factor - factor**-0.5) * np.outer(normal, normal)

    def share(points: Floats) -> Floats:
        return np.tanh((points @ normal - cut) / (_SEAM * size.radius))[:, None] / 2

    moved = (_turned(core, share(core) * twist) + share(core) * slide) @ stretch
    grid, nodes = space.grid_about(moved)
    points = nodes @ np.linalg.inv(stretch)
    shares = share(points)
    values = field.at(_turned(points - shares * slide, -shares * twist).T)
    values[1:] = _turned(values[1:].T, shares * isoturn).T
    return Field.through(space.theory, grid, values.reshape(4, *grid.shape))


def _turned(points: Floats, turns: Floats) -> Floats:
    return np.einsum("nij,nj->ni", rotation_matrix(from_rotation_vector(turns)), points)
