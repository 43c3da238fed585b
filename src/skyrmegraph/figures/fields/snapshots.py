"""Minima and saddles of the field theory as surfaces, beside the point model's clusters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from skyrmegraph.field.field import Field
from skyrmegraph.figures import spheres
from skyrmegraph.figures.fields.counterparts import Counterparts, particles_of
from skyrmegraph.figures.fields.surfaces import FINE_STEP, Mesh, render, surfaces
from skyrmegraph.figures.strips import Picture, draw_strips, route_strip
from skyrmegraph.figures.style import BLUE, DPI, Drawing, notice, short
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import from_rotation_vector, rotation_matrix
from skyrmegraph.tables.fields.results import FieldResults

_MOST_MINIMA, _MOST_SADDLES = 18, 12
BAR = 1.0, "1 unit"
# Seen squarely along an axis, a symmetric Skyrmion looks flat.
_TILT = rotation_matrix(from_rotation_vector(np.array([-0.6, 0.4, 0.0])))
TILE, COLUMNS, MOST_TILES = 160, 12, 600
"""Of the gallery: a picture's side in pixels, the pictures in a row, and those on its sheet."""

# In radii of the Skyrmion.
_GALLERY_STEP = 0.2


@dataclass(frozen=True, eq=False)
class Scene:
    """The surfaces of some fields that share a frame, and a good side to see them from."""

    meshes: list[Mesh]
    view: Floats

    @classmethod
    def of(
        cls,
        fields: Sequence[Field],
        baryons: int,
        level: float | None = None,
        step: float = FINE_STEP,
    ) -> "Scene":
        """The scene of these fields, viewed so that Skyrmions overlap least, or broadside."""
        meshes = surfaces(fields, level, step)
        particles = [x for field in fields if (x := particles_of(field, baryons)) is not None]
        if len(particles) == len(fields) and baryons > 1:
            return cls(meshes, spheres.clearest_view(np.array(particles)))
        return cls(meshes, broad_side(meshes))

    @property
    def reach(self) -> float:
        """Half the side of a square that holds every picture."""
        return 1.04 * max(np.abs(m.points @ self.view[:2].T).max() for m in self.meshes)

    def pixels(self, reach: float) -> list[Floats]:
        """An RGB image of each surface, of the square within `reach` of the origin."""
        return [render(mesh, self.view, reach) for mesh in self.meshes]


def broad_side(meshes: Sequence[Mesh]) -> Floats:
    """The view from which centred surfaces look largest."""
    points = np.vstack([mesh.points for mesh in meshes])
    axes = np.linalg.eigh(points.T @ points)[1].T[::-1]
    return _TILT @ (axes * np.linalg.det(axes))


def draw_field(field: Field, baryons: int, level: float | None = None) -> Figure:
    """Draw one field's surface of constant baryon density, as a figure of its own."""
    scene, figure = Scene.of([field], baryons, level), Drawing(figsize=(5, 5))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.imshow(render(scene.meshes[0], scene.view, scene.reach, 650), origin="lower")
    axes.set_axis_off()
    return figure


def draw_minima(results: FieldResults, counterparts: Counterparts | None = None) -> Figure:
    """The vertices and the lowest other minima, each followed by its point cluster."""
    minima = results["minima"]
    shown = minima.sort_values(["vertex", "energy"], ascending=[False, True]).head(_MOST_MINIMA)
    shown = shown.sort_values("energy")
    scenes = [Scene.of([results.stationary(n).field], results.baryons) for n in shown["name"]]
    reach, strips = max(scene.reach for scene in scenes), []
    for (_, row), scene in zip(shown.iterrows(), scenes, strict=True):
        label = f"{short(row['name'])}  {row['energy']:.3f}"
        if not pd.isna(group := row.get("point_group")):
            label += f", {group}"
        strip = [Picture(render(scene.meshes[0], scene.view, reach), label)]
        if counterparts and (x := counterparts.cluster(row["name"])) is not None:
            pixels = spheres.render(
                x, scene.view, counterparts.surface.potential.bond_length, reach
            )
            label = f"point {short(row['point_name'])}  {row['point_energy']:.3f}"
            strip.append(Picture(pixels, label, BLUE))
        strips.append(strip)
    title = f"B = {results.baryons}: minima" + _part(len(shown), len(minima))
    if max(map(len, strips)) == 1:
        row_of_all = [picture for strip in strips for picture in strip]
        return draw_strips(title, [row_of_all], min(max(len(strips), 2), 6), reach, BAR)
    pairs_in_row = min(len(strips), 2 if len(strips) < 5 else 3)
    return draw_strips(title, strips, 3 * pairs_in_row - 1, reach, BAR)


def draw_saddles(results: FieldResults) -> Figure:
    """Draw each saddle between its two minima: the graph's edges first, then the lowest routes."""
    saddles = results.saddles_by_interest()
    if saddles.empty:
        return notice(f"B = {results.baryons}: no saddle is known")
    shown = saddles.head(_MOST_SADDLES)
    energies = pd.concat([results["minima"], saddles]).set_index("name")["energy"]
    triples = []
    for names in shown[["source", "name", "target"]].to_numpy():
        images = results.images[names[1]]
        three = zip(names, (images[0], results.stationary(names[1]), images[-1]), strict=True)
        triples.append([(name, energies[name], image.field) for name, image in three])
    title = f"B = {results.baryons}: minimum, saddle, minimum" + _part(len(shown), len(saddles))
    return draw_transition_states(title, triples, results.baryons)


def draw_transition_states(
    title: str, triples: Sequence[Sequence[tuple[str, float, Field]]], baryons: int
) -> Figure:
    """Draw a strip for each triple: the name, energy and field of a minimum, saddle and minimum."""
    scenes = [Scene.of([field for _, _, field in three], baryons) for three in triples]
    reach = max(scene.reach for scene in scenes)
    strips = [
        route_strip(scene.pixels(reach), [name for name, _, _ in three], [e for _, e, _ in three])
        for three, scene in zip(triples, scenes, strict=True)
    ]
    return draw_strips(title, strips, 7 if len(strips) > 1 else 3, reach, BAR)


def _part(shown: int, total: int) -> str:
    return f" ({shown} of {total})" if shown < total else ""


def draw_gallery(results: FieldResults) -> Figure:
    """Draw the minima in their table's order and at one scale, on a sheet that the report cuts."""
    fields = (results.stationary(name).field for name in results["minima"]["name"][:MOST_TILES])
    scenes = [Scene.of([field], results.baryons, step=_GALLERY_STEP) for field in fields]
    reach = max(scene.reach for scene in scenes)
    rows, columns = math.ceil(len(scenes) / COLUMNS), min(len(scenes), COLUMNS)
    sheet = np.ones((rows, TILE, columns, TILE, 3), np.float32)
    for index, scene in enumerate(scenes):
        row, column = divmod(index, COLUMNS)
        sheet[row, :, column] = render(scene.meshes[0], scene.view, reach, TILE)[::-1]
    figure = Figure(figsize=(columns * TILE / DPI, rows * TILE / DPI), dpi=DPI)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.imshow(sheet.reshape(rows * TILE, -1, 3), interpolation="none", aspect="auto")
    axes.set_axis_off()
    return figure
