"""The final tables of one B in one field theory, with the names that the point model lends them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np

from skyrmegraph.field.explore.attempts import MINIMUM, Attempt
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.closed_valleys import closed_valleys
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownPoint
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import Picture, Verified
from skyrmegraph.field.failure import CONVERGED, Remark
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.space import Space
from skyrmegraph.network.completeness import Discovery, completeness
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Network, Route, Waypoint
from skyrmegraph.network.vertices import minimum_names, saddle_names
from skyrmegraph.search.align import search_labellings
from skyrmegraph.search.minima import relax
from skyrmegraph.search.stationary import Point
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.settings.points import LabellingSettings
from skyrmegraph.stages.routes import RouteTables
from skyrmegraph.tables.fields.findings import measured_row
from skyrmegraph.tables.fields.rows import field_row
from skyrmegraph.tables.storage import Row

# Completeness is also given for the minima within these shares of E1 of the lowest.
_LOW_LYING = (0.01, 0.025)

# The root mean square by which a field's particles may miss their counterpart's, in bond lengths.
_NEAR = 0.12
_SYMMETRY = "symmetry_order", "symmetry_group", "chiral"
_LABELLINGS = LabellingSettings(starts=200, keep=1)


class FieldTables(RouteTables):
    """Makes the rows of one B from its attempts. `points` is the point model's landscape, if any.

    The vertices are the minima that these starts reached. If a `planner` chose the searches for
    saddles, it has these attempts' catalogue, and says which barriers are settled. With `walking`,
    the space and the settings of paths, each closed valley becomes one minimum with its loops.
    """

    def __init__(
        self,
        attempts: Sequence[Attempt],
        vertex_starts: Sequence[str] = (),
        points: Landscape | None = None,
        planner: SaddlePlanner | None = None,
        walking: tuple[Space, PathSettings] | None = None,
    ) -> None:
        self._attempts, self._points, self._planner = attempts, points, planner
        self._vertex_starts = set(vertex_starts)
        self._searches = {a.start: a for a in attempts if a.kind == MINIMUM}
        self._catalogue = planner.catalogue if planner else Catalogue(attempts)
        if walking:
            space, settings = walking
            known = (minimum.point for minimum in self._catalogue.landscape.minima)
            if valleys := closed_valleys(space, known, settings):
                self._catalogue = Catalogue(attempts, valleys)
        self.landscape = fields = self._catalogue.landscape
        self._counterparts = name_after(fields, points) if points else {}
        for minimum in fields.minima:
            minimum.vertex = not self._vertex_starts.isdisjoint(minimum.starts)
        minima, saddles = ([each.name for each in kind] for kind in (fields.minima, fields.saddles))
        super().__init__(fields.network, fields.vertices, minima, saddles)

    def minima(self) -> Iterator[Row]:
        """One row for each minimum."""
        order = {start: number for number, start in enumerate(self._searches, 1)}
        for index, minimum in enumerate(self.landscape.minima):
            point = minimum.point
            exits = [s for s in self.landscape.saddles if s.ends.count(index) == 1]
            loops = (s for s in self.landscape.saddles if index in s.ends and s.point.closes_valley)
            withheld = dict.fromkeys(_SYMMETRY if minimum.undecided else ())
            yield (
                self._described(minimum)
                | withheld
                | {
                    "binding_fraction": -point.energy / (point.total_energy - point.energy),
                    "vertex": minimum.vertex,
                    "hits": len(minimum.starts),
                    "first_search": min((order[start] for start in minimum.starts), default=None),
                    "undecided": minimum.undecided,
                    "closed_valley": any(loops),
                    "depth": exits[0].energy - point.energy if exits else None,
                }
            )

    def saddles(self) -> Iterator[Row]:
        """One row for each saddle."""
        for saddle in self.landscape.saddles:
            valley = {"closed_valley": saddle.point.closes_valley}
            yield self._described(saddle) | self._pair(*saddle.ends) | valley

    def barriers(self) -> Iterator[Row]:
        """One row for each pair of vertices. Its energies are null if no route is known."""
        # The planner knows a vertex as its start reached it, which may be elsewhere in a valley.
        reached = (a.results[0] for a in self._attempts if a.start in self._vertex_starts)
        points = {
            self._catalogue.entry(x).name: x for x in reached if isinstance(x, StationaryPoint)
        }
        for row in super().barriers():
            ends = (points[row[end]] for end in ("source", "target"))
            yield row | {"settled": self._planner and self._planner.settled(*ends)}

    def attempts(self) -> Iterator[Row]:
        """One row for what each start reached, and one for each of its failures."""
        for attempt in self._attempts:
            label = {"kind": attempt.kind, "start": attempt.start}
            remarks = [result for result in attempt.results if isinstance(result, Remark)]
            points = (r for r in attempt.results if isinstance(r, Verified))
            reached = [self._catalogue.entry(point).name for point in points]
            note = "; ".join(remark.note for remark in remarks if remark.status == CONVERGED)
            if reached or note:
                yield label | {"status": CONVERGED, "reached": reached, "note": note or None}
            for remark in remarks:
                if remark.status != CONVERGED:
                    yield label | asdict(remark) | {"reached": []}

    def completeness(self) -> Iterator[Row]:
        """Estimates of how many minima are still unseen: of the low-lying ones, and of all."""
        if not (minima := self.landscape.minima):
            return
        results = [attempt.results[0] for attempt in self._searches.values()]
        failed = sum(isinstance(r, Remark) and r.status != CONVERGED for r in results)
        searches = {"kind": "minima", "searches": len(results), "failed_searches": failed}
        lowest, single = minima[0].energy, hedgehog(minima[0].point.field.theory).energy
        entries = [self._catalogue.entry(r) for r in results if isinstance(r, StationaryPoint)]
        for ceiling in (*(lowest + share * single for share in _LOW_LYING), math.inf):
            hits = (len(minimum.starts) for minimum in minima if minimum.energy <= ceiling)
            reached = (entry if entry.energy <= ceiling else None for entry in entries)
            estimate = completeness(hits, Discovery.of(reached))
            yield searches | {"ceiling": ceiling} | asdict(estimate)

    def fields(self) -> Iterator[Row]:
        """The stored fields: each minimum, and each saddle with some images of its descents."""
        for minimum in self.landscape.minima:
            yield _image(minimum.name, 0, 0.0, minimum.point)
        for saddle in self.landscape.saddles:
            name, rows = saddle.name, [_image(saddle.name, 0, 0.0, saddle.point)]
            for sign, descent in zip((-1, 1), saddle.descents, strict=True):
                rows += [
                    _image(name, sign * i, sign * shown.distance / self.landscape.unit, shown)
                    for i, shown in enumerate(descent.pictures, start=1)
                ]
            yield from sorted(rows, key=lambda row: row["image"])

    def _described(self, known: KnownPoint) -> Row:
        """The columns that minima and saddles share."""
        point, like = known.point, self._counterparts.get(known)
        rotations = [element for element in point.symmetries if not element.mirror]
        errors = "energy_error", "total_energy_error", "radius_error", "inertia_error"
        row = measured_row(point) | {name: getattr(point, name) for name in errors}
        row |= asdict(like) if like else {}
        return row | {
            "name": known.name,
            "starts": known.starts,
            "symmetry_order": None if point.shape.continuous else len(rotations),
            "symmetry_group": point.shape.group_name,
            "chiral": len(rotations) == len(point.symmetries),
        }

    def _waypoints(self, route: Route) -> list[Waypoint]:
        return self.landscape.waypoints(route)

    def _barrier(self, route: Route, direct: bool) -> Row:
        source = self.landscape.minima[route.minima[0]].point
        finer = max(self.landscape.saddles[index].point.finer_energy for index in route.saddles)
        return {
            "barrier": route.energy - source.energy,
            "finer_barrier": finer - source.finer_energy,
            "barrier_error": self.landscape.barrier_error(route),
            "point_barrier": self._point_barrier(route, direct),
        }

    def _point_barrier(self, route: Route, direct: bool) -> float | None:
        """The point model's barrier between the route's ends: a direct one, or else the lowest."""
        ends = (self.landscape.minima[route.minima[i]] for i in (0, -1))
        first, last = map(self._counterparts.get, ends)
        if not (self._points and first and last):
            return None
        names, network = self._point_graph
        source, target = names.index(first.point_name), names.index(last.point_name)
        if direct and network.direct.has_edge(source, target):
            saddle_energy: float | None = network.route_along([source, target]).energy
        else:
            saddle_energy = network.minimax_energies(source).get(target)
        return None if saddle_energy is None else saddle_energy - self._points.minima[source].energy

    @cached_property
    def _point_graph(self) -> tuple[list[str], Network]:
        assert self._points is not None
        return minimum_names(self._points), Network(len(self._points.minima), self._points.saddles)


def _image(name: str, image: int, distance: float, shown: StationaryPoint | Picture) -> Row:
    where = {"name": name, "image": image, "distance": distance, "energy": shown.energy}
    return where | field_row(shown.field)


@dataclass(frozen=True)
class Counterpart:
    """The name and energy of the point model's minimum or saddle that a field resembles."""

    point_name: str
    point_energy: float


def name_after(fields: FieldLandscape, points: Landscape) -> dict[KnownPoint, Counterpart]:
    """Name each field after the point structure that it resembles, and return those structures.

    Any other gets an f before its rank, so that it is not taken for a point structure: 7-f3, 7-fs2.
    """
    of_minima, of_saddles = minimum_names(points), saddle_names(points)
    basins = {known: [_basin(points, known.point)] for known in fields.minima}
    started_at = {
        known: [of_saddles.index(start) for start in known.starts if start in of_saddles]
        for known in fields.saddles
    }
    counterparts = _nearest(basins.items(), points, list(points.minima), of_minima)
    counterparts |= _nearest(started_at.items(), points, list(points.saddles), of_saddles)
    for known in (*fields.minima, *fields.saddles):
        like = counterparts.get(known)
        known.name = like.point_name if like else known.name.replace("-", "-f")
    return counterparts


def _basin(points: Landscape, point: StationaryPoint) -> int | None:
    if point.coordinates is None:  # a theory without particles can still start from them
        return None
    reached = relax(points.surface, point.coordinates, np.random.default_rng(0))
    return points.minima.find(reached) if reached else None


def _nearest(
    candidates: Iterable[tuple[KnownPoint, Sequence[int | None]]],
    points: Landscape,
    catalogue: Sequence[Point],
    names: Sequence[str],
) -> dict[KnownPoint, Counterpart]:
    """Match each point structure to the nearest field that may resemble it, if that is near."""
    mismatches = [
        (_mismatch(points, known.point, catalogue[index]), known, index)
        for known, indices in candidates
        for index in indices
        if index is not None
    ]
    named: dict[KnownPoint, Counterpart] = {}
    for mismatch, known, index in sorted(mismatches, key=lambda entry: entry[0]):
        like = Counterpart(names[index], catalogue[index].energy)
        if mismatch < _NEAR and known not in named and like not in named.values():
            named[known] = like
    return named


def _mismatch(points: Landscape, point: StationaryPoint, cluster: Point) -> float:
    if point.coordinates is None:
        return np.inf
    ends = point.coordinates, cluster.coordinates
    nearest = search_labellings(points.surface, *ends, _LABELLINGS, np.random.default_rng(0))[0]
    return nearest.distance / point.baryons**0.5 / points.surface.potential.bond_length
