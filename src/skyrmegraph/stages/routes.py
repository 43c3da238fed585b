"""The tables of edges, barriers and paths, which particles and fields fill alike."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence

from skyrmegraph.network.routes import Network, Route, Waypoint, graph_edges
from skyrmegraph.tables.storage import Row


class RouteTables(ABC):
    """Rows for the routes between a network's vertices, given the names of minima and saddles."""

    def __init__(
        self, network: Network, vertices: list[int], minima: Sequence[str], saddles: Sequence[str]
    ) -> None:
        self._vertices, self._minimum_names, self._saddle_names = vertices, minima, saddles
        self._edges = graph_edges(network, vertices)
        self._barriers = network.lowest_routes(vertices)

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
                names = self._names_along(route)
                for distance, energy, x, stationary in self._waypoints(route):
                    yield label | {
                        "distance": distance,
                        "energy": energy,
                        "point": names.pop(0) if stationary else None,
                        "coordinates": None if x is None else x.ravel(),
                    }

    @abstractmethod
    def _waypoints(self, route: Route) -> Iterable[Waypoint]:
        """The images along a route."""

    @abstractmethod
    def _barrier(self, route: Route, direct: bool) -> Row:
        """The columns of a route's barrier and its errors. An edge is `direct`."""

    def _pair(self, source: int, target: int) -> Row:
        return {"source": self._minimum_names[source], "target": self._minimum_names[target]}

    def _names_along(self, route: Route) -> list[str]:
        names = [self._minimum_names[route.minima[0]]]
        for saddle, minimum in zip(route.saddles, route.minima[1:], strict=True):
            names += self._saddle_names[saddle], self._minimum_names[minimum]
        return names

    def _route(self, route: Route, direct: bool = False) -> Row:
        source, *between, target = self._names_along(route)
        row = {"source": source, "target": target, "via": between[1::2], "saddles": between[::2]}
        return row | {"saddle_energy": route.energy} | self._barrier(route, direct)
