"""The final tables of one B's landscape."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict

import numpy as np

from skyrmegraph.model.constants import Constants
from skyrmegraph.model.energy import energy_and_gradient
from skyrmegraph.model.structure import bonds
from skyrmegraph.model.symmetry import (
    is_chiral,
    point_group_name,
    proper,
    rotation_group_name,
    symmetries,
)
from skyrmegraph.network.catalogue import CountedPoint
from skyrmegraph.network.completeness import Discovery, completeness
from skyrmegraph.network.landscape import (
    FAILED_QUENCHES,
    FAILED_SADDLE_SEARCHES,
    QUENCHES,
    SADDLE_SEARCHES,
    Landscape,
)
from skyrmegraph.network.profiles import STEPS_PER_SIDE, RouteTracer
from skyrmegraph.network.routes import Network, Route, Waypoint
from skyrmegraph.network.vertices import minimum_names, saddle_names
from skyrmegraph.quantum.vibrations import frequencies, zero_point_energy
from skyrmegraph.stages.routes import RouteTables
from skyrmegraph.tables.points.findings import counted_row
from skyrmegraph.tables.storage import Row

# Completeness is also given for the points within these heights, in bond energies, of the lowest.
_LOW_LYING = (2.0, 3.0)


class LandscapeTables(RouteTables):
    """The tables of a landscape sorted by energy."""

    def __init__(self, ranked: Landscape, vertices: list[int], constants: Constants) -> None:
        self._ranked, self._constants = ranked, constants
        self._potential, self._tracer = ranked.surface.potential, RouteTracer(ranked)
        network = Network(len(ranked.minima), ranked.saddles)
        super().__init__(network, vertices, minimum_names(ranked), saddle_names(ranked))

    def minima(self) -> Iterator[Row]:
        """One row for each minimum."""
        depths: dict[int, float] = {}
        for saddle in self._ranked.saddles:
            for end in saddle.ends if saddle.ends[0] != saddle.ends[1] else ():
                depths.setdefault(end, saddle.energy - self._ranked.minima[end].energy)
        for index, minimum in enumerate(self._ranked.minima):
            group = symmetries(minimum.coordinates)
            yield (
                self._point(minimum)
                | {
                    "name": self._minimum_names[index],
                    "vertex": index in self._vertices,
                    "bonds": len(bonds(minimum.coordinates, self._potential.bond_length)),
                    "symmetry_order": len(proper(group)),
                    "symmetry_group": rotation_group_name(group),
                    "point_group": point_group_name(rotation_group_name(group), group),
                    "symmetries": [
                        {"g": k.g, "h": k.h, "mirror": k.mirror, "sign": k.sign} for k in group
                    ],
                    "chiral": is_chiral(group),
                    "depth": depths.get(index),
                    "published": minimum.published_name is not None,
                    "given_name": minimum.given_name,
                    "saddle_searches": minimum.saddle_searches,
                }
            )

    def saddles(self) -> Iterator[Row]:
        """One row for each saddle, loops and parallel ones included."""
        for name, saddle in zip(self._saddle_names, self._ranked.saddles, strict=True):
            yield (
                self._point(saddle)
                | self._pair(*saddle.ends)
                | {"name": name, "band_hits": saddle.band_hits}
            )

    def bands(self, examined: Iterable[Row], start: Landscape) -> Iterator[Row]:
        """The bands' rows, with the indices that their ends had in `start` replaced by names."""
        for row in examined:
            ends = (
                self._ranked.minima.find(start.minima[row[side]]) for side in ("source", "target")
            )
            yield row | self._pair(*(end for end in ends if end is not None))

    def completeness(self) -> Iterator[Row]:
        """How complete the minima and the saddles are: all of them, and the low-lying ones."""
        ranked = self._ranked
        ceilings = [
            ranked.minima[0].energy + height * self._potential.bond_energy for height in _LOW_LYING
        ]
        for kind, points, made, failed in (
            ("minima", ranked.minima, QUENCHES, FAILED_QUENCHES),
            ("saddles", ranked.saddles, SADDLE_SEARCHES, FAILED_SADDLE_SEARCHES),
        ):
            searches = {
                "kind": kind,
                "searches": ranked.tally[made],
                "failed_searches": ranked.tally[failed],
            }
            for ceiling in (*ceilings, math.inf):
                low = [point for point in points if point.energy <= ceiling]
                discovery = Discovery([point.first_search for point in low], ranked.tally[made])
                estimate = completeness((point.hits for point in low), discovery)
                yield searches | {"ceiling": ceiling} | asdict(estimate)

    def _point(self, point: CountedPoint) -> Row:
        gradient = energy_and_gradient(self._potential, point.coordinates)[1]
        omegas = frequencies(self._potential, point.coordinates, self._constants)
        return counted_row(point) | {
            "frequencies": omegas,
            "zero_point_energy": zero_point_energy(omegas, self._constants),
            "gradient_norm": np.linalg.norm(gradient),
        }

    def _waypoints(self, route: Route) -> Iterator[Waypoint]:
        profile = self._tracer.profile(route)
        for i, x in enumerate(profile.path.images):
            stationary = i % STEPS_PER_SIDE == 0
            yield Waypoint(profile.distances[i], profile.path.energies[i], x, stationary)

    def _barrier(self, route: Route, direct: bool) -> Row:
        return {"barrier": route.energy - self._ranked.minima[route.minima[0]].energy}
