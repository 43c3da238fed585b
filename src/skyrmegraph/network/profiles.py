"""The continuous curve along a route."""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import energy_of
from skyrmegraph.model.structure import centred
from skyrmegraph.model.symmetry import operations_between
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Route
from skyrmegraph.search.descent import Path
from skyrmegraph.search.surface import Surface

STEPS_PER_SIDE = 16


@dataclass(frozen=True, eq=False)
class RouteProfile:
    """A route's path and arc lengths. Every `STEPS_PER_SIDE`-th image is a minimum or a saddle."""

    distances: Floats
    path: Path


class RouteTracer:
    """Joins the descents of a route's saddles. Routes share saddles, so each is traced once."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape = landscape
        self._traced: dict[int, Path] = {}

    def profile(self, route: Route) -> RouteProfile:
        """The path from a route's first minimum, with each piece turned to meet the one before."""
        start = self._landscape.minima[route.minima[0]]
        path = Path(start.coordinates[None], np.array([start.energy]))
        for minimum, saddle in zip(route.minima, route.saddles, strict=False):
            piece = self._through(saddle)
            if self._landscape.saddles[saddle].ends[0] != minimum:
                piece = piece.reversed()
            move = operations_between(piece.images[0], path.images[-1])[0]
            path = path.then(Path(move(piece.images), piece.energies))
        return RouteProfile(self._landscape.surface.arc_lengths(path.images), path)

    def _through(self, saddle: int) -> Path:
        if saddle not in self._traced:
            descents = self._landscape.descents(self._landscape.saddles[saddle])
            first, second = (_evenly_spaced(self._landscape.surface, side) for side in descents)
            self._traced[saddle] = first.reversed().then(second)
        return self._traced[saddle]


def _evenly_spaced(surface: Surface, path: Path) -> Path:
    images = centred(surface.evenly_spaced(path.images, STEPS_PER_SIDE + 1))
    return Path(images, np.array([energy_of(surface.potential, image) for image in images]))
