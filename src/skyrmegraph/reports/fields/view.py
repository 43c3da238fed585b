"""The paths of the 3D view of fields, packed for field_viewer.js."""

import base64
import itertools
import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.paths.curves import blend
from skyrmegraph.figures.fields.counterparts import Counterparts, particles_of
from skyrmegraph.figures.fields.routes import route_stops, shown_routes
from skyrmegraph.figures.fields.surfaces import Mesh, pion_colours, surfaces
from skyrmegraph.figures.spheres import RADIUS
from skyrmegraph.tables.fields.results import FieldResults

_MOST_SADDLES, _FRAMES = 16, 5
# The spacing of a surface's mesh, in radii of the Skyrmion.
STEP_AT_REST, STEP_ON_PATH = 0.14, 0.27
_COLOUR_STEP = 8

Path3D = dict[str, Any]


def view_paths(
    results: FieldResults, counterparts: Counterparts | None, most_minima: int
) -> Iterator[Path3D]:
    """The routes, saddles, vibrations and minima to show in 3D, the most interesting first."""
    minima = results["minima"].sort_values(["vertex", "energy"], ascending=[False, True])
    still = [(f"minimum {name}", name, [name]) for name in minima["name"][:most_minima]]
    saddles = results.saddles_by_interest().head(_MOST_SADDLES)[["source", "name", "target"]]
    moving = [(f"{a} to {b} over {name}", name, [a, name, b]) for a, name, b in saddles.to_numpy()]
    vertices = len(results.vertices)
    routes = shown_routes(results) if vertices and counterparts is None else []
    yield from (_route(results, route) for route in routes if len(route.saddles) > 1)

    def paths(some: list[tuple[str, str, list[str]]]) -> Iterator[Path3D]:
        return ({"label": label} | _path(results, counterparts, n, on) for label, n, on in some)

    vibrations = (_vibration(results, label) for label in results.displacements)
    yield from paths([*moving[:1], *still[:vertices]])
    yield from itertools.islice(vibrations, 1)
    yield from paths(moving[1:])
    yield from vibrations
    yield from paths(still[vertices:])


def _vibration(results: FieldResults, label: str) -> Path3D:
    """The frames of a vibration, from its displacement one way to that the other way."""
    (first, last), name = results.displacements[label], label.rpartition(": ")[0]
    minimum, shares = results.stationary(name), np.linspace(-1, 1, _FRAMES)
    ends = [first.field, last.field]
    meshes = surfaces([blend(np.array([1 - s, 1 + s]), ends) for s in shares], step=STEP_ON_PATH)
    distances = shares * last.distance / hedgehog(minimum.field.theory).energy ** 0.5
    energies = minimum.energy + shares**2 * (last.energy - minimum.energy)
    points = ["" if share else name for share in shares]
    curve = _curve(distances.tolist(), energies.tolist(), points, meshes)
    return curve | {"label": f"vibration of {label}", "vibration": True}


def _route(results: FieldResults, route: Any) -> Path3D:
    stops = route_stops(results, route, STEP_ON_PATH, between=True)
    curve = _curve(*zip(*((s.distance, s.energy, s.name, s.mesh) for s in stops), strict=True))
    return curve | {"label": f"the lowest route from {route.source} to {route.target}"}


def _curve(
    distances: Sequence[float],
    energies: Sequence[float],
    points: Sequence[str],
    meshes: Sequence[Mesh],
) -> Path3D:
    return {
        "distances": [round(distance - distances[0], 3) for distance in distances],
        "energies": [round(energy, 6) for energy in energies],
        "points": points,
        "hundredths": [[]] * len(points),
        "meshes": list(map(_packed, meshes)),
        "reach": max(float(np.abs(mesh.points).max()) for mesh in meshes) + 0.1,
    }


def _path(
    results: FieldResults, counterparts: Counterparts | None, name: str, stops: list[str]
) -> Path3D:
    images = results.images[name]
    step = STEP_ON_PATH if len(images) > 1 else STEP_AT_REST
    meshes = surfaces([image.field for image in images], step=step)
    names = {images[0].number: stops[0], images[-1].number: stops[-1], 0: name}
    points = [names.get(image.number, "") for image in images]
    # A descent ends on its own copy of a minimum, whose energy differs by the grid's error.
    listed = results["minima"].set_index("name")["energy"].to_dict()
    energies = [listed.get(at, image.energy) for at, image in zip(points, images, strict=True)]
    path = _curve([image.distance for image in images], energies, points, meshes)
    if counterparts is None:
        return path
    clusters = counterparts.descents(name) if len(images) > 1 else [counterparts.cluster(name)]
    captions, hundredths = [], []
    for image, x in zip(images, clusters, strict=True):
        caption = "the point model"
        if x is None:
            x = particles_of(image.field, results.baryons)
            caption = "no separate particles" if x is None else "particles read back from the field"
        captions.append(caption)
        hundredths.append([] if x is None else np.rint(100 * x).astype(int).ravel().tolist())
    farthest = max((abs(value) for numbers in hundredths for value in numbers), default=0) / 100
    reach = farthest + RADIUS * counterparts.surface.potential.bond_length
    path["reach"] = max(reach, path["reach"])
    return path | {"captions": captions, "hundredths": hundredths}


def _packed(mesh: Mesh) -> dict[str, Any]:
    """A mesh as small integers, compressed, which field_viewer.js unpacks.

    Hundredths, colours and each triangle's lowest corner are differences from the one before.
    The other two corners are differences from the lowest.
    """
    colours = _COLOUR_STEP * np.floor(255 * pion_colours(mesh.pions) / _COLOUR_STEP)
    cycles = (mesh.triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3
    corners = np.take_along_axis(mesh.triangles, cycles, 1).T
    lowest, *others = corners[:, np.lexsort(corners[::-1])]
    running = np.concatenate([*np.rint(100 * mesh.points).T, *colours.T, lowest])
    steps = np.concatenate([np.diff(running, prepend=0), *(others - lowest)]).astype("<i4")
    # Most differences are small, so their high bytes pack best side by side.
    planes = steps.view(np.uint8).reshape(-1, 4).T.tobytes()
    return {
        "points": len(mesh.points),
        "triangles": len(lowest),
        "data": base64.b64encode(zlib.compress(planes)).decode(),
    }
