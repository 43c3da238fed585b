"""One model of the field theory as an HTML page that needs no network, and that one can mail."""

import base64
import io
import itertools
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.image import imread, imsave

from skyrmegraph.field.failure import CONVERGED, NO_BARRIER
from skyrmegraph.field.search.settling import FELL_BACK
from skyrmegraph.figures.fields.counterparts import Counterparts, particles_of
from skyrmegraph.figures.fields.energies import draw_energies
from skyrmegraph.figures.fields.gallery import COLUMNS, MOST_TILES, TILE
from skyrmegraph.figures.fields.surfaces import Mesh, pion_colours, surfaces
from skyrmegraph.figures.spheres import RADIUS
from skyrmegraph.figures.style import save
from skyrmegraph.files import write_text
from skyrmegraph.reports.page import data_address, overview, records, render_page
from skyrmegraph.reports.summary import doubts_of_search
from skyrmegraph.tables.fields.results import FieldResults

MOST_BYTES = 14_000_000
_MOST_MINIMA, _MOST_SADDLES, _MINIMA_IN_ALL = 30, 16, 80
# In radii of the Skyrmion.
STEP_AT_REST, STEP_ON_PATH = 0.14, 0.27
_COLOUR_STEP = 8

Path3D = dict[str, Any]


def write_field_report(
    page: Path,
    figure: Path,
    all_results: Sequence[FieldResults],
    counterparts: Mapping[int, Counterparts],
    comparison: pd.DataFrame,
) -> None:
    """The page, in its model's folder, and its figure of all energies."""
    save(draw_energies(all_results, comparison), figure)
    model = page.parent.name
    write_text(page, render_field_report(model, all_results, counterparts, comparison, figure))


def render_field_report(
    model: str,
    all_results: Sequence[FieldResults],
    counterparts: Mapping[int, Counterparts],
    comparison: pd.DataFrame,
    energies_figure: Path,
    most_bytes: int = MOST_BYTES,
) -> str:
    """The page. Its 3D view holds as many minima and paths of each B as fit in `most_bytes`."""
    bond_length = max((c.surface.potential.bond_length for c in counterparts.values()), default=0)
    sections, energies = list(map(_section, all_results)), _embedded(energies_figure)
    known = sum(len(results["minima"]) + len(results["saddles"]) for results in all_results)

    def page(paths: Mapping[int, list[Path3D]]) -> str:
        return render_page(
            "field_report.html",
            comparison,
            bond_length,
            {"paths": {baryons: some for baryons, some in paths.items() if some}},
            model=model,
            caveat=comparison.attrs.get("caveat"),
            sections=sections,
            energies=energies,
            gallery={"tile": TILE, "columns": COLUMNS, "most": MOST_TILES},
            has_points=bool(counterparts),
            left_out=known - sum(map(len, paths.values())),
        )

    wanted = {}
    for results in all_results:
        most = min(_MOST_MINIMA, _MINIMA_IN_ALL // len(all_results) + 1)
        wanted[results.baryons] = list(_paths(results, counterparts.get(results.baryons), most))
        results.release_fields()
    firsts = {baryons: paths[:1] for baryons, paths in wanted.items()}
    room = most_bytes - len(page(firsts).encode())
    # The B take turns, so that none fills the page before the others have their best.
    turns = itertools.zip_longest(*([(B, path) for path in some[1:]] for B, some in wanted.items()))
    for baryons, path in filter(None, itertools.chain.from_iterable(turns)):
        if (size := len(json.dumps(path))) <= room:
            firsts[baryons].append(path)
            room -= size
    return page(firsts)


def _section(results: FieldResults) -> dict[str, Any]:
    attempts = results["attempts"]
    failed = ~attempts["status"].isin([CONVERGED, NO_BARRIER])
    return overview(results, ("rigid", "graph"), _embedded) | {
        "minima": records(results["minima"].sort_values("energy")),
        "saddles": records(results["saddles"].sort_values("energy")),
        "barriers": records(results["barriers"]),
        "attempts": len(attempts.drop_duplicates(["kind", "start"])),
        "failed": len(attempts[failed].drop_duplicates(["kind", "start"])),
        "failures": records(attempts[failed]),
        "remarks": records(
            attempts[~failed & attempts["note"].notna() & (attempts["note"] != FELL_BACK.note)]
        ),
        "completeness": records(results["completeness"].tail(1)),
        "warnings": doubts_of_search(results),
    }


def _embedded(figure: Path) -> str:
    """As WebP, in which shaded surfaces take a tenth of the room."""
    image = io.BytesIO()
    imsave(image, imread(figure), format="webp", pil_kwargs={"quality": 88})
    return data_address(image.getvalue(), "webp")


def _paths(
    results: FieldResults, counterparts: Counterparts | None, most_minima: int
) -> Iterator[Path3D]:
    """Each saddle with its descents, and each minimum as a path of one image; the best first."""
    minima = results["minima"].sort_values(["vertex", "energy"], ascending=[False, True])
    still = [(f"minimum {name}", name, [name]) for name in minima["name"][:most_minima]]
    saddles = results.saddles_by_interest().head(_MOST_SADDLES)[["source", "name", "target"]]
    moving = [(f"{a} to {b} over {name}", name, [a, name, b]) for a, name, b in saddles.to_numpy()]
    vertices = len(results.vertices)
    for label, name, stops in [*moving[:1], *still[:vertices], *moving[1:], *still[vertices:]]:
        yield {"label": label} | _path(results, counterparts, name, stops)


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
    path: Path3D = {
        "distances": [round(image.distance - images[0].distance, 3) for image in images],
        "energies": [round(energy, 6) for energy in energies],
        "points": points,
        "meshes": list(map(_packed, meshes)),
        "reach": max(float(np.abs(mesh.points).max()) for mesh in meshes) + 0.1,
    }
    if counterparts is None:
        return path | {"hundredths": [[]] * len(images)}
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
    return path | {
        "captions": captions,
        "hundredths": hundredths,
        "reach": max(reach, path["reach"]),
    }


def _packed(mesh: Mesh) -> dict[str, Any]:
    """Small numbers, deflated, which field_viewer.js unpacks.

    Hundredths, colours and each triangle's lowest corner are differences from the one before.
    The other two corners are differences from the lowest.
    """
    colours = _COLOUR_STEP * np.floor(255 * pion_colours(mesh.pions) / _COLOUR_STEP)
    cycles = (mesh.triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3
    lowest, *others = np.unique(np.take_along_axis(mesh.triangles, cycles, 1), axis=0).T
    running = np.concatenate([*np.rint(100 * mesh.points).T, *colours.T, lowest])
    steps = np.concatenate([np.diff(running, prepend=0), *(others - lowest)]).astype("<i4")
    # Most differences are small, so their high bytes pack best side by side.
    planes = steps.view(np.uint8).reshape(-1, 4).T.tobytes()
    return {
        "points": len(mesh.points),
        "triangles": len(lowest),
        "data": base64.b64encode(zlib.compress(planes)).decode(),
    }
