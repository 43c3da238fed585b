"""Surfaces of constant baryon density, coloured by the direction of the pion field.

The colours are those of the point model's spheres: a hedgehog looks like its particle's sphere.
Pixels are drawn directly with a depth buffer, which a 3D axes cannot do correctly.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage
from skimage.measure import marching_cubes

from skyrmegraph.errors import UserError
from skyrmegraph.field.energy import degree_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import has_particles, hedgehog
from skyrmegraph.field.shape.density import baryon_density
from skyrmegraph.field.shape.lumps import bounds
from skyrmegraph.field.theory import LIGHTLY_BOUND, Theory
from skyrmegraph.figures.fields.depth_buffer import rasterised
from skyrmegraph.figures.spheres import LIGHT, PATCH_RGB
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.quaternions import normalised

# In radii of the Skyrmion.
FINE_STEP, _BEYOND_CENTRES = 0.12, (2.0, 3.5, 6.0)
_HALFWAY = normalised(LIGHT + np.array([0, 0, 1.0]))
_OVERSAMPLING = 2


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles (m, 3) among points (n, 3), each with its outward normal and unit pion."""

    points: Floats
    triangles: Integers
    normals: Floats
    pions: Floats
    level: float


def enclosed_share(theory: Theory) -> float:
    """The share of B that a surface encloses: less for shells than for separate Skyrmions.

    Under a half, the standard model's larger Skyrmions lose their thin struts and fall apart.
    """
    alpha = theory.alpha or LIGHTLY_BOUND.power(4) * has_particles(theory)
    return 0.6 + 0.187 * alpha


def surface(field: Field, level: float | None = None, step: float = FINE_STEP) -> Mesh:
    """The isosurface, by marching cubes, at this density or that which holds `enclosed_share`."""
    size, (centre, extent) = hedgehog(field.theory).radius, bounds(field)
    step *= size
    for beyond in _BEYOND_CENTRES:
        ends = np.array([centre - extent - beyond * size, centre + extent + beyond * size]) / step
        coordinates = [step * np.arange(np.floor(low), high + 1) for low, high in ends.T]
        density = baryon_density(field, coordinates)
        level = level or _enclosing_level(field, density, step)
        if max(np.take(density, [0, -1], axis).max() for axis in range(3)) < level:
            break
    if not level or density.max() <= level:
        peak = density.max()
        raise UserError(f"the baryon density nowhere reaches {level:g}: it peaks at {peak:.3g}")
    # The rim of zeros closes a surface that would run out of the lattice.
    density = np.pad(density, 1)
    vertices, triangles, _, _ = marching_cubes(density, level, allow_degenerate=False)
    slopes = [ndimage.map_coordinates(slope, vertices.T, order=1) for slope in np.gradient(density)]
    points = (vertices - 1) * step + [x[0] for x in coordinates]
    pions = field.at(points.T)[1:].T
    return Mesh(points, triangles.astype(int), _unit(-np.array(slopes).T), _unit(pions), level)


def _enclosing_level(field: Field, density: Floats, step: float) -> float:
    falling = np.sort(density[density > 0])[::-1]
    enclosed = enclosed_share(field.theory) * round(degree_of(field))
    return float(np.interp(enclosed, np.cumsum(falling) * step**3, falling))


def surfaces(
    fields: Sequence[Field], level: float | None = None, step: float = FINE_STEP
) -> list[Mesh]:
    """The isosurfaces of fields in one frame, at the first's level, about a common centre."""
    first = surface(fields[0], level, step)
    meshes = [first, *(surface(field, first.level, step) for field in fields[1:])]
    points = np.vstack([mesh.points for mesh in meshes])
    centre = points.mean(axis=0)
    return [replace(mesh, points=mesh.points - centre) for mesh in meshes]


def pion_colours(pions: Floats) -> Floats:
    """RGB for unit vectors: the spheres' six patches, with soft edges."""
    # A colour's weight is the eighth power of the pion's component along it. Squaring is quickest.
    weights = np.square(np.square(np.square(np.maximum(np.hstack([pions, -pions]), 0))))
    return weights @ PATCH_RGB / (weights @ np.ones((6, 1)) + 1e-30)


def render(mesh: Mesh, view: Floats, reach: float, pixels: int = 300) -> Floats:
    """An RGB image of the square within `reach` of the origin, with its first row at the bottom."""
    side = _OVERSAMPLING * pixels
    points = mesh.points @ view.T
    points[:, :2] = (points[:, :2] + reach) * (side / (2 * reach)) - 0.5
    facing = (mesh.normals @ view[2])[mesh.triangles].max(axis=1) > -0.3
    vectors = np.hstack([mesh.normals @ view.T, mesh.pions])
    heights, seen = rasterised(points, mesh.triangles[facing], vectors, side)
    covered = np.isfinite(heights)
    normals, pions = map(_unit, np.hsplit(seen[covered], 2))
    image = np.ones((side, side, 3), np.float32)
    image[covered] = _shaded(pion_colours(pions), normals, _daylight(heights, reach)[covered, None])
    offsets = itertools.product(range(_OVERSAMPLING), repeat=2)
    return np.mean([image[i::_OVERSAMPLING, j::_OVERSAMPLING] for i, j in offsets], axis=0)


def _daylight(depths: Floats, reach: float) -> Floats:
    """The ambient light at each pixel: under 1 where it lies deeper than those round it."""
    covered = np.isfinite(depths)
    depths, width = np.where(covered, depths, 0), len(depths) // 10
    total, weight = (
        ndimage.uniform_filter(ndimage.uniform_filter(values, width), width)
        for values in (depths, covered.astype(float))
    )
    sunk = np.maximum(total / np.maximum(weight, 1e-9) - depths, 0) / reach
    return 0.5 + 0.5 * np.exp(-4 * sunk)


def _shaded(colours: Floats, normals: Floats, daylight: Floats) -> Floats:
    lit, gloss = (np.maximum(normals @ towards, 0)[:, None] for towards in (LIGHT, _HALFWAY))
    rim = np.minimum(1, 0.5 + 1.6 * np.abs(normals[:, 2:]))
    shine = 0.25 * gloss**60 + 0.06 * gloss**6
    return np.clip((colours * (0.52 + 0.46 * lit) * rim + shine) * daylight, 0, 1)


def _unit(vectors: Floats) -> Floats:
    return vectors / (np.sqrt(np.einsum("ni,ni->n", vectors, vectors))[:, None] + 1e-30)
