"""The point model's minima and saddles that fields start from."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.shape.particles import read_back, shape_mismatch
from skyrmegraph.model.arrays import Floats
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Network
from skyrmegraph.network.vertices import choose_vertices, minimum_names, saddle_names
from skyrmegraph.settings.points import VertexSettings
from skyrmegraph.tables.storage import Row

if TYPE_CHECKING:  # so that a change to the reader redoes no search among fields
    from skyrmegraph.tables.results import Results

# A start's name goes into a file's. Any other is replaced by the minimum's rank.
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,60}")


def start_rows(points: "Results", lowest: int, connected: bool) -> Iterator[Row]:
    """The starts of fields: vertices, lowest minima, and the saddles on edges and lowest routes."""
    minima = points["minima"]
    for rank, (name, vertex) in enumerate(zip(minima["name"], minima["vertex"], strict=True), 1):
        if vertex or rank <= lowest:
            plain = name if _PLAIN.fullmatch(name) else f"{points.baryons}-{rank}"
            yield {"kind": "minimum", "start": plain, "vertex": vertex}
    routes = [*points["edges"]["saddles"], *points["barriers"]["saddles"]] if connected else []
    for name in dict.fromkeys(name for route in routes for name in route):
        yield {"kind": "band", "start": name}


def minimum_named(ranked: Landscape, name: str) -> Floats:
    """The coordinates of the minimum with this name, or of this rank as in 7-3."""
    for rank, (own, minimum) in enumerate(
        zip(minimum_names(ranked), ranked.minima, strict=True), 1
    ):
        if name in (own, f"{len(minimum.coordinates)}-{rank}"):
            return minimum.coordinates
    raise UserError(f"the point model has no minimum called {name}")


def path_through(ranked: Landscape, name: str) -> Floats:
    """The configurations from one end of the saddle with this name to the other."""
    names = saddle_names(ranked)
    if name not in names:
        raise UserError(f"the point model has no saddle called {name}")
    first, second = ranked.descents(ranked.saddles[names.index(name)])
    return first.reversed().then(second).images


def saddle_reached(
    ranked: Landscape, vertices: VertexSettings, start: str, field: Field
) -> str | None:
    """The saddle on a lowest route that a band from `start` has slid down to, if any.

    Each of those has a band of its own. Only lower ones count, so two bands never wait for each
    other.
    """
    names = saddle_names(ranked)
    own, network = names.index(start), Network(len(ranked.minima), ranked.saddles)
    routes = network.lowest_routes(choose_vertices(ranked, vertices)).values()
    lower = {index for route in routes for index in route.saddles if index < own}
    try:
        x = read_back(field, len(ranked.minima[0].coordinates))
    except FieldFailure:
        return None
    mismatch, nearest = min(
        (shape_mismatch(ranked.surface, x, ranked.saddles[i].coordinates), i) for i in (own, *lower)
    )
    return names[nearest] if nearest != own and mismatch < tolerances.SLID_ONTO else None
