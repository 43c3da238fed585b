"""Which minimum or saddle of a point model each field resembles."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownPoint, KnownSaddle
from skyrmegraph.field.shape.particles import resized, shape_mismatch
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Network, Route
from skyrmegraph.network.vertices import minimum_names, saddle_names
from skyrmegraph.search.minima import relax
from skyrmegraph.search.stationary import Point

# Of the saddles between the same two minima, this many of the lowest are tried.
_PARALLEL_SADDLES = 3


class Counterpart(NamedTuple):
    """A point model's minimum or saddle. Its `rank` in energy counts from 0."""

    rank: int
    name: str
    energy: float


class Counterparts:
    """`of` has the counterpart of each field that has one. Only shapes count, and not sizes."""

    def __init__(self, fields: FieldLandscape, points: Landscape) -> None:
        self._fields, self._points = fields, points
        self._network = Network(len(points.minima), points.saddles)
        self._saddle_names = saddle_names(points)
        self.of: dict[KnownPoint, Counterpart] = {}
        basins = ((known, self._basins(known)) for known in fields.minima)
        self._match(basins, list(points.minima), minimum_names(points))
        alike = ((known, self._saddles_like(known)) for known in fields.saddles)
        self._match(alike, list(points.saddles), self._saddle_names)

    def lend_names(self) -> None:
        """Name each field after its counterpart.

        Any other gets an f before its rank, so that it is not taken for particles: 7-f3, 7-fs2.
        """
        for known in (*self._fields.minima, *self._fields.saddles):
            like = self.of.get(known)
            known.name = like.name if like else known.name.replace("-", "-f")

    def barrier(self, route: Route, direct: bool) -> float | None:
        """The point model's barrier between a route's ends: a direct one, or else the lowest."""
        source, target = (self.of.get(self._fields.minima[route.minima[i]]) for i in (0, -1))
        if not (source and target):
            return None
        if direct and self._network.direct.has_edge(source.rank, target.rank):
            return self._network.route_along([source.rank, target.rank]).energy - source.energy
        top = self._network.minimax_energies(source.rank).get(target.rank)
        return None if top is None else top - source.energy

    def _basins(self, known: KnownPoint) -> list[int]:
        if (x := known.point.coordinates) is None:  # a theory that merges can start from particles
            return []
        start = resized(x, self._points.surface.potential.bond_length)
        reached = relax(self._points.surface, start, np.random.default_rng(0))
        index = self._points.minima.find(reached) if reached else None
        return [] if index is None else [index]

    def _saddles_like(self, known: KnownSaddle) -> list[int]:
        """Those from which its bands started, and the lowest between its minima's counterparts."""
        likes = (self.of.get(self._fields.minima[end]) for end in known.ends)
        ends = sorted(like.rank for like in likes if like)
        parallel = [i for i, saddle in enumerate(self._points.saddles) if [*saddle.ends] == ends]
        started = [i for i, name in enumerate(self._saddle_names) if name in known.starts]
        return sorted({*started, *parallel[:_PARALLEL_SADDLES]})

    def _match(
        self,
        candidates: Iterable[tuple[KnownPoint, list[int]]],
        clusters: list[Point],
        names: list[str],
    ) -> None:
        """Give each cluster to the nearest field that may resemble it, if that is near."""
        mismatches = [
            (shape_mismatch(self._points.surface, x, clusters[index].coordinates), known, index)
            for known, indices in candidates
            for index in indices
            if (x := known.point.coordinates) is not None
        ]
        for mismatch, known, index in sorted(mismatches, key=lambda entry: entry[0]):
            like = Counterpart(index, names[index], clusters[index].energy)
            if mismatch < tolerances.COUNTERPART and like not in self.of.values():
                self.of.setdefault(known, like)
