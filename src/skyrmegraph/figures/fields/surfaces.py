"""Surfaces of constant baryon density, coloured by the direction of the pion field.

The colours are those of the point model's spheres: a hedgehog looks like its particle's sphere.
Pixels are drawn directly with a depth buffer, which a 3D axes cannot do correctly.
"""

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
from skyrmegraph.figures.spheres import LIGHT, PATCH_RGB
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.quaternions import normalised

# A colour's weight is this power of the pion's component along its direction.
_SHARPNESS = 8
# In radii of the Skyrmion.
FINE_STEP, _BEYOND_CENTRES = 0.12, (2.0, 3.5, 6.0)
_HALFWAY = normalised(LIGHT + np.array([0, 0, 1.0]))
_OVERSAMPLING, _PIXELS_AT_ONCE = 2, 50_000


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
    weights = np.maximum(np.concatenate([pions, -pions], axis=-1), 0) ** _SHARPNESS
    return weights @ PATCH_RGB / (weights.sum(axis=-1, keepdims=True) + 1e-30)


def render(mesh: Mesh, view: Floats, reach: float, pixels: int = 300) -> Floats:
    """An RGB image of the square within `reach` of the origin, with its first row at the bottom."""
    side = _OVERSAMPLING * pixels
    points = mesh.points @ view.T
    corners = (points[mesh.triangles, :2] + reach) * (side / (2 * reach)) - 0.5
    facing = (mesh.normals @ view[2])[mesh.triangles].max(axis=1) > -0.3
    triangles, corners, nearest = mesh.triangles[facing], corners[facing], np.full(side**2, -np.inf)
    owners, weights = np.zeros(side**2, int), np.zeros((side**2, 3))
    # In batches, since all the triangles' pixels at once would take hundreds of megabytes.
    for batch in np.array_split(np.arange(len(triangles)), 1 + side**2 // _PIXELS_AT_ONCE):
        covered, within, shares = _covered_pixels(corners[batch], side)
        depths = (shares * points[triangles[batch[within]], 2]).sum(axis=1)
        np.maximum.at(nearest, covered, depths)
        seen = depths == nearest[covered]
        owners[covered[seen]], weights[covered[seen]] = batch[within[seen]], shares[seen]
    indices = np.flatnonzero(np.isfinite(nearest))
    corner_points, weights = triangles[owners[indices]], weights[indices].astype(np.float32)
    normals, pions = (
        _unit(np.einsum("pc,pci->pi", weights, vectors.astype(np.float32)[corner_points]))
        for vectors in (mesh.normals @ view.T, mesh.pions)
    )
    daylight = _daylight(nearest.reshape(side, side), reach).ravel()[indices]
    image = np.ones((side * side, 3), np.float32)
    image[indices] = _shaded(pion_colours(pions), normals, daylight[:, None])
    return image.reshape(pixels, _OVERSAMPLING, pixels, _OVERSAMPLING, 3).mean(axis=(1, 3))


def _covered_pixels(corners: Floats, side: int) -> tuple[Integers, Integers, Floats]:
    """For each pixel inside each triangle: its flat index, the triangle, and its three weights."""
    low = np.clip(np.ceil(corners.min(axis=1)), 0, side).astype(int)
    spans = np.maximum(np.clip(np.floor(corners.max(axis=1)) + 1, 0, side).astype(int) - low, 0)
    first, second = (corners[:, k] - corners[:, 0] for k in (1, 2))
    areas = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    counts = spans.prod(axis=1) * (np.abs(areas) > 1e-9)
    owners = np.repeat(np.arange(len(corners)), counts)
    within = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    pixels = low[owners] + np.column_stack(np.divmod(within, spans[owners, 1]))
    x, y = (pixels - corners[owners, 0]).T
    u = (x * second[owners, 1] - y * second[owners, 0]) / areas[owners]
    v = (y * first[owners, 0] - x * first[owners, 1]) / areas[owners]
    weights = np.column_stack([1 - u - v, u, v])
    inside = weights.min(axis=1) > -1e-9
    return pixels[inside] @ [1, side], owners[inside], weights[inside]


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
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-30)
