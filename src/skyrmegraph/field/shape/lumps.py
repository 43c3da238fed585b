"""Roughly where a field's Skyrmions and its separate parts are, and each one's share of space."""

import math

import numpy as np
from scipy import ndimage

from skyrmegraph.field import tolerances
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import INNER, node_volumes
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.model.arrays import Floats

_DEEP = -0.4
# The squared width of a window's edge, in squared radii of the Skyrmion.
_BLUR = 1.6
ONE_LUMP = 1.9
"""Minima of sigma that are fewer spacings apart than this belong to one lump."""


def lumps(field: Field) -> Floats:
    """The nodes (n, 3) at which sigma has a deep minimum, deepest first."""
    sigma, grid = field.coefficients[0], field.grid
    indices = np.nonzero((sigma < _DEEP) & (sigma <= ndimage.minimum_filter(sigma, 3)))
    points = np.column_stack([axis.nodes[i] for axis, i in zip(grid.axes, indices, strict=True)])
    points = points[np.argsort(sigma[indices], kind="stable")]
    kept: list[Floats] = []
    # A lone coefficient can flip over, which shortens the spline there but hardly turns the field.
    for point in points[field.at(points.T)[0] < 0]:
        if all(np.linalg.norm(point - other) > ONE_LUMP * grid.spacing for other in kept):
            kept.append(point)
    return np.array(kept).reshape(-1, 3)


def windows(field: Field, centres: Floats) -> Floats:
    """A smooth partition of unity on the free nodes. Each function is near 1 round its centre."""
    scale = _BLUR * hedgehog(field.theory).radius ** 2
    x, y, z = (
        (-((axis.nodes[INNER] - along[:, None]) ** 2) / scale).astype(np.float32)
        for axis, along in zip(field.grid.axes, centres.T, strict=True)
    )
    exponents = x[:, :, None, None] + y[:, None, :, None] + z[:, None, None, :]
    # The floor keeps denormal numbers, which are slow, out of all that follows.
    shares = np.exp(np.maximum(exponents - exponents.max(axis=0), -25))
    return shares / shares.sum(axis=0)


def core_points(field: Field) -> Floats:
    """The nodes (n, 3) inside the Skyrmions' cores, where sigma < 0."""
    return field.grid.nodes()[:, field.coefficients[0] < 0].T


def bulk_of(field: Field) -> tuple[Floats, Floats, Floats]:
    """The nodes (3, n), sigma at them, and each one's share of the integral of (1 - sigma)^2."""
    axes = field.grid.axes
    sigma = field.on_lattice([axis.nodes for axis in axes])[0].ravel()
    bulk = (1 - sigma) ** 2 * node_volumes(axes)
    return field.grid.nodes().reshape(3, -1), sigma, bulk / (bulk.sum() or 1)


def principal_axes(nodes: Floats, bulk: Floats) -> tuple[Floats, Floats, Floats]:
    """The centre of weighted nodes, their rms extents (least first), and those axes as rows."""
    centre = nodes @ bulk
    squares, axes = np.linalg.eigh((nodes * bulk) @ nodes.T - np.outer(centre, centre))
    return centre, np.sqrt(squares), axes.T * np.linalg.det(axes)


def bounds(field: Field) -> tuple[Floats, Floats]:
    """The centre and half-widths of the box that the Skyrmions' centres would fill.

    It is the box round the region sigma < 0, less that region's radius in one Skyrmion.
    """
    sigma, ends = field.coefficients[0], []
    for k, axis in enumerate(field.grid.axes):
        least = np.moveaxis(sigma, k, 0).min(axis=(1, 2))
        inside = np.flatnonzero(least < 0)
        if not len(inside):
            return np.zeros(3), np.zeros(3)
        crossings = ([inside[0], inside[0] - 1], [inside[-1], inside[-1] + 1])
        ends.append([np.interp(0, least[pair], axis.nodes[pair]) for pair in crossings])
    low, high = np.array(ends).T
    return (low + high) / 2, np.maximum((high - low) / 2 - hedgehog(field.theory).half_radius, 0)


def separate_parts(field: Field) -> list[Floats]:
    """For each part, the nodes (n, 3) of its cores, where sigma < 0. The smallest comes first.

    Parts touch only through their pion tails. A tail obeys a linear equation, so by Earnshaw's
    theorem such parts are never at a minimum. Yet the grid's ripples can hold them at rest, with no
    unstable mode to show it.
    """
    sigma, nodes = field.coefficients[0], field.grid.nodes()
    regions = ndimage.label(sigma < math.cos(tolerances.TAIL_ANGLE), np.ones((3, 3, 3)))[0] * (
        sigma < 0
    )
    return sorted((nodes[:, regions == n].T for n in np.unique(regions) if n), key=len)
