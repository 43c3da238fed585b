"""The lowest route between two vertices, as fields that follow on from one another."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from skyrmegraph.field.field import Field
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.figures.fields.snapshots import BAR, Scene, broad_side
from skyrmegraph.figures.fields.surfaces import FINE_STEP, Mesh, surface
from skyrmegraph.figures.strips import draw_strips, route_strip
from skyrmegraph.figures.style import notice
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import rotation_matrix
from skyrmegraph.tables.fields.results import FieldResults

_MOST_ROUTES, _WIDTH = 4, 7


@dataclass(frozen=True, eq=False)
class Stop:
    """An image of a route. `name` is empty between its minima and saddles."""

    name: str
    distance: float
    energy: float
    mesh: Mesh


def shown_routes(results: FieldResults) -> list[Any]:
    """The rows of the barriers from the lowest vertex that have a route."""
    barriers = results["barriers"].dropna(subset="saddle_energy")
    lowest = barriers[barriers["source"] == results.vertices["name"].iloc[0]]
    return list(lowest.head(_MOST_ROUTES).itertuples())


def route_stops(
    results: FieldResults, route: Any, step: float = FINE_STEP, between: bool = False
) -> list[Stop]:
    """A route's minima and saddles, and any images `between` them, in the first one's frame.

    Each saddle was found in a frame of its own, so it is turned until its start lies on the last.
    """
    listed = results["minima"].set_index("name")["energy"]
    stops: list[Stop] = []
    turns, last, level = np.array([np.eye(3)] * 2), None, None
    for start, saddle, end, images in results.steps_along(route):
        first = Shape(images[0].field, results.baryons)
        turns = turns @ _turns_onto(first, last) if last else turns
        shift = (stops[-1].distance if stops else 0.0) - images[0].distance
        names = {images[0].number: start, 0: saddle, images[-1].number: end}
        for image in images[1:] if stops else images:
            if (name := names.get(image.number, "")) or between:
                mesh = surface(image.field, level, step)
                level, energy = mesh.level, listed.get(name, image.energy)
                stops.append(
                    Stop(name, image.distance + shift, energy, _turned(mesh, first, turns))
                )
        last = images[-1].field
    return stops


def _turns_onto(shape: Shape, field: Field) -> Floats:
    """The matrices, in isospace and in space, that lay a shape on its copy."""
    fit = shape.best_fit_onto(Shape(field, shape.baryons))
    if fit is None:
        return np.array([np.eye(3)] * 2)
    return (-1.0) ** fit.operation.mirror * rotation_matrix(
        np.array([fit.operation.g, fit.operation.h])
    )


def _turned(mesh: Mesh, about: Shape, turns: Floats) -> Mesh:
    of_pions, of_space = turns
    return replace(
        mesh,
        points=(mesh.points - about.centre) @ of_space.T,
        triangles=mesh.triangles[:, :: round(np.linalg.det(of_space))],
        normals=mesh.normals @ of_space.T,
        pions=mesh.pions @ of_pions.T,
    )


def draw_routes(results: FieldResults) -> Figure:
    """A strip of minima and saddles from the lowest vertex to each of the next."""
    routes = [route_stops(results, route) for route in shown_routes(results)]
    if not routes:
        return notice(f"B = {results.baryons}: no route joins two vertices")
    meshes = [[stop.mesh for stop in stops] for stops in routes]
    scenes = [Scene(each, broad_side(each)) for each in meshes]
    reach = max(scene.reach for scene in scenes)
    strips = [
        route_strip(scene.pixels(reach), [s.name for s in stops], [s.energy for s in stops])
        for stops, scene in zip(routes, scenes, strict=True)
    ]
    width = min(_WIDTH, max(map(len, strips)))
    return draw_strips(f"B = {results.baryons}: the lowest routes", strips, width, reach, BAR)
