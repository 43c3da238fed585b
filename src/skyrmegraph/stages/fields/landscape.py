"""The final tables of one B in one field theory."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cached_property

from skyrmegraph.field.failure import CONVERGED
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.search.attempts import Attempt, Remark, landscape_of
from skyrmegraph.field.search.crossing import Crossing, Side
from skyrmegraph.field.search.found import Found
from skyrmegraph.field.search.landscape import KnownSaddle
from skyrmegraph.field.theory import Theory
from skyrmegraph.network.graph import graph_edges
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Network, Route
from skyrmegraph.network.vertices import minimum_names
from skyrmegraph.stages.fields.names import names_of
from skyrmegraph.tables.fields.findings import measured_row
from skyrmegraph.tables.fields.rows import field_row
from skyrmegraph.tables.storage import Row


class FieldTables:
    """Rows from the attempts of one B. `points` is the point model's landscape, if it applies.

    The vertices are the minima that these starts reached; with None, those that any start did.
    """

    def __init__(
        self,
        theory: Theory,
        attempts: Sequence[Attempt],
        points: Landscape | None = None,
        vertex_starts: Sequence[str] | None = None,
    ) -> None:
        self._attempts, self._points = attempts, points
        self._fields = fields = landscape_of(attempts)
        self._minima, self._saddles = names_of(fields, points)
        self._vertices = [
            place
            for place, minimum in enumerate(fields.minima)
            if any(vertex_starts is None or start in vertex_starts for start in minimum.starts)
        ]
        self._edges = graph_edges(fields.network, self._vertices)
        self._barriers = fields.network.lowest_routes(self._vertices)
        self._unit = hedgehog(theory).energy ** 0.5

    def minima(self) -> Iterator[Row]:
        """One row for each minimum."""
        for place, minimum in enumerate(self._fields.minima):
            found = minimum.found
            exits = [s for s in self._fields.saddles if s.ends.count(place) == 1]
            yield (
                _described(found)
                | asdict(self._minima[place])
                | {
                    "binding_fraction": -found.energy / (found.total_energy - found.energy),
                    "vertex": place in self._vertices,
                    "starts": minimum.starts,
                    "depth": exits[0].found.energy - found.energy if exits else None,
                }
            )

    def saddles(self) -> Iterator[Row]:
        """One row for each saddle."""
        for name, saddle in zip(self._saddles, self._fields.saddles, strict=True):
            row = _described(saddle.found) | asdict(name) | self._pair(*saddle.ends)
            yield row | {"starts": saddle.starts}

    def edges(self) -> Iterator[Row]:
        """One row for each edge of the graph."""
        return (self._route(route, direct=True) for route in self._edges)

    def barriers(self) -> Iterator[Row]:
        """One row for each pair of vertices. Its energies are null if no route is known."""
        for pair in itertools.combinations(self._vertices, 2):
            route = self._barriers.get(pair)
            yield self._route(route) if route else self._pair(*pair) | {"via": [], "saddles": []}

    def paths(self) -> Iterator[Row]:
        """One row for each image along each edge and each lowest route."""
        for kind, routes in (("edge", self._edges), ("barrier", list(self._barriers.values()))):
            for route in routes:
                label = self._pair(route.minima[0], route.minima[-1]) | {"route": kind}
                yield from (label | row for row in self._along(route))

    def attempts(self) -> Iterator[Row]:
        """One row for what each start reached, and one for each of its failures."""
        for attempt in self._attempts:
            label = {"kind": attempt.kind, "start": attempt.start}
            remarks = [result for result in attempt.results if isinstance(result, Remark)]
            reached = [self._name_of(r) for r in attempt.results if not isinstance(r, Remark)]
            if reached:
                note = "; ".join(remark.note for remark in remarks if remark.status == CONVERGED)
                yield label | {"status": CONVERGED, "reached": reached, "note": note or None}
            for remark in remarks:
                if remark.status != CONVERGED:
                    yield label | asdict(remark) | {"reached": []}

    def fields(self) -> Iterator[Row]:
        """Each minimum, and each saddle with some images of its descents."""
        for name, minimum in zip(self._minima, self._fields.minima, strict=True):
            yield _image(name.name, 0, 0.0, minimum.found.energy) | field_row(minimum.found.field)
        for name, saddle in zip(self._saddles, self._fields.saddles, strict=True):
            rows = [_image(name.name, 0, 0.0, saddle.found.energy) | field_row(saddle.found.field)]
            for sign, side in zip((-1, 1), saddle.sides, strict=True):
                rows += [
                    _image(name.name, sign * i, sign * shown.distance / self._unit, shown.energy)
                    | field_row(shown.field)
                    for i, shown in enumerate(side.pictures, start=1)
                ]
            yield from sorted(rows, key=lambda row: row["image"])

    def _name_of(self, result: Found | Crossing) -> str:
        if isinstance(result, Found):
            return self._minima[self._fields.place_of(result)].name
        return self._saddles[self._fields.saddle_of(result)].name

    def _pair(self, source: int, target: int) -> Row:
        return {"source": self._minima[source].name, "target": self._minima[target].name}

    def _route(self, route: Route, direct: bool = False) -> Row:
        source = self._fields.minima[route.minima[0]].found
        barrier = route.energy - source.energy
        tops = [self._fields.saddles[place].found for place in route.saddles]
        finer = max(top.finer_energy for top in tops) - source.finer_energy
        highest = max(tops, key=lambda top: top.energy)
        return self._pair(route.minima[0], route.minima[-1]) | {
            "saddle_energy": route.energy,
            "barrier": barrier,
            "via": [self._minima[place].name for place in route.minima[1:-1]],
            "saddles": [self._saddles[place].name for place in route.saddles],
            "finer_barrier": finer,
            # The two errors often cancel, but partly by chance.
            "barrier_error": math.hypot(source.energy_error, highest.energy_error),
            "point_barrier": self._point_barrier(route, direct),
        }

    def _point_barrier(self, route: Route, direct: bool) -> float | None:
        """Between the ends' counterparts: over their direct saddle, or else the lowest route."""
        ends = [self._minima[route.minima[i]].point_name for i in (0, -1)]
        if self._points is None or None in ends:
            return None
        names, network = self._point_graph
        source, target = (names.index(str(end)) for end in ends)
        if direct and network.direct.has_edge(source, target):
            top: float | None = network.route_along([source, target]).energy
        else:
            top = network.flood_levels(source).get(target)
        return None if top is None else top - self._points.minima[source].energy

    @cached_property
    def _point_graph(self) -> tuple[list[str], Network]:
        assert self._points is not None
        return minimum_names(self._points), Network(len(self._points.minima), self._points.saddles)

    def _along(self, route: Route) -> list[Row]:
        rows: list[Row] = []
        for start, place in zip(route.minima, route.saddles, strict=False):
            saddle = self._fields.saddles[place]
            piece = self._through(saddle, self._saddles[place].name, start == saddle.ends[0])
            shift = (rows[-1]["distance"] if rows else 0.0) - piece[0]["distance"]
            rows += [row | {"distance": row["distance"] + shift} for row in piece[bool(rows) :]]
        return rows

    def _through(self, saddle: KnownSaddle, name: str, forwards: bool) -> list[Row]:
        """The images from one end of a saddle to the other, at distances from the saddle."""
        halves = []
        order = (0, 1) if forwards else (1, 0)
        for sign, i in zip((-1, 1), order, strict=True):
            half, end = _descent_rows(saddle.sides[i], sign / self._unit), saddle.ends[i]
            half[0]["point"] = name
            half[-1]["point"] = self._minima[end].name
            halves.append(half)
        return halves[0][:0:-1] + halves[1]


def _descent_rows(side: Side, scale: float) -> list[Row]:
    return [
        {
            "distance": scale * leg.distances[i],
            "energy": leg.energies[i],
            "coordinates": None if leg.coordinates is None else leg.coordinates[i].ravel(),
        }
        for leg, i in side.images()
    ]


def _described(found: Found) -> Row:
    rotations = [element for element in found.symmetries if not element.mirror]
    return measured_row(found) | {
        "energy_error": found.energy_error,
        "symmetry_order": None if found.shape.continuous else len(rotations),
        "symmetry_group": found.shape.group_name,
        "chiral": len(rotations) == len(found.symmetries),
    }


def _image(name: str, image: int, distance: float, energy: float) -> Row:
    return {"name": name, "image": image, "distance": distance, "energy": energy}
