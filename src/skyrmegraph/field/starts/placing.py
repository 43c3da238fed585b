"""Particles, and paths of them, turned and centred so that their fields need a small grid."""

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import from_particles
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import ONE, from_rotation_matrix, normalised
from skyrmegraph.model.structure import centred
from skyrmegraph.search.align import superposed

# As fields, clusters are a few per cent larger than as particles.
_SWELLING = 1.05


def upright(x: Floats) -> Floats:
    """A configuration or a path, turned to its principal axes and centred in its bounding box."""
    positions = centred(x)[..., :3].reshape(-1, 3)
    axes = np.linalg.eigh(positions.T @ positions)[1]
    h, baryons = from_rotation_matrix(axes.T * np.linalg.det(axes)), x.shape[-2]
    x = Operation(ONE, h, False, np.arange(baryons), np.ones(baryons))(centred(x))
    positions = x[..., :3].reshape(-1, 3)
    x[..., :3] -= (positions.max(axis=0) + positions.min(axis=0)) / 2
    return x


def cluster_start(space: Space, x: Floats) -> Field:
    """The field of a configuration (B, 7), turned so that its principal axes are the grid's."""
    x = upright(x)
    return from_particles(space.theory, space.grid_round(_SWELLING * x), x)


def path_start(space: Space, path: Floats, count: int) -> list[Field]:
    """Fields on one grid, evenly spaced along a finely sampled path (n, B, 7) of particles."""
    single = hedgehog(space.theory)
    weight = 4 * single.moment / single.energy
    # Each image is turned to lie nearest the last, so that no distance is spent on turning.
    moved, lengths = [centred(path[0])], [0.0]
    for image in path[1:]:
        step, _, nearest = superposed(moved[-1], image, weight)
        moved.append(nearest)
        lengths.append(lengths[-1] + step)
    spaced, columns = np.linspace(0, lengths[-1], count), np.reshape(moved, (len(path), -1)).T
    x = np.array([np.interp(spaced, lengths, column) for column in columns]).T.reshape(count, -1, 7)
    x[..., 3:] = normalised(x[..., 3:])
    x = upright(x)
    grid = space.grid_round(_SWELLING**2 * x)
    return [from_particles(space.theory, grid, image) for image in x]
