"""The final tables of one B in one field theory, with the names that the point model lends them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from skyrmegraph.field.explore.attempts import MINIMUM, Attempt
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.closed_valleys import closed_valleys
from skyrmegraph.field.explore.field_landscape import KnownPoint
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import Picture, Verified
from skyrmegraph.field.failure import CONVERGED, Remark
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.space import Space
from skyrmegraph.network.completeness import Discovery, completeness
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Route, Waypoint
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.stages.fields.counterparts import Counterparts
from skyrmegraph.stages.routes import RouteTables
from skyrmegraph.tables.fields.findings import measured_row
from skyrmegraph.tables.fields.rows import field_row
from skyrmegraph.tables.storage import Row

# Completeness is also given for the minima within these shares of E1 of the lowest.
_LOW_LYING = (0.01, 0.025)

_SYMMETRY = "symmetry_order", "symmetry_group", "point_group", "chiral"


class FieldTables(RouteTables):
    """Makes the rows of one B from its attempts.

    `points` is the landscape of the point model from which they started, if any. `published` is
    that of the published one, if it stands for this theory.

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
        published: Landscape | None = None,
    ) -> None:
        self._attempts, self._planner = attempts, planner
        self._vertex_starts = set(vertex_starts)
        self._searches = {a.start: a for a in attempts if a.kind == MINIMUM}
        self._catalogue = planner.catalogue if planner else Catalogue(attempts)
        if walking:
            space, settings = walking
            known = (minimum.point for minimum in self._catalogue.landscape.minima)
            if valleys := closed_valleys(space, known, settings):
                self._catalogue = Catalogue(attempts, valleys)
        self.landscape = fields = self._catalogue.landscape
        self._own, self._published = (
            None if each is None else Counterparts(fields, each) for each in (points, published)
        )
        if self._own:
            self._own.lend_names()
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
        point = known.point
        rotations = [element for element in point.symmetries if not element.mirror]
        errors = "energy_error", "total_energy_error", "radius_error", "inertia_error"
        row = measured_row(point) | {name: getattr(point, name) for name in errors}
        if like := self._own and self._own.of.get(known):
            row |= {"point_name": like.name, "point_energy": like.energy}
        if like := self._published and self._published.of.get(known):
            row["published_energy"] = like.energy
        return row | {
            "name": known.name,
            "starts": known.starts,
            "symmetry_order": None if point.shape.continuous else len(rotations),
            "symmetry_group": point.shape.group_name,
            "point_group": point.point_group,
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
            "point_barrier": self._own and self._own.barrier(route, direct),
            "published_barrier": self._published and self._published.barrier(route, direct),
        }


def _image(name: str, image: int, distance: float, shown: StationaryPoint | Picture) -> Row:
    where = {"name": name, "image": image, "distance": distance, "energy": shown.energy}
    return where | field_row(shown.field)
