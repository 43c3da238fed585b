"""Minimax routes through a network of minima, and the graph that they give on chosen vertices.

A route is as high as its highest saddle.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx

from skyrmegraph.model.arrays import Floats
from skyrmegraph.network.catalogue import Saddle


@dataclass(frozen=True)
class Route:
    """A chain of minima and saddles, by index: `saddles[i]` joins `minima[i]` to the next."""

    minima: tuple[int, ...]
    saddles: tuple[int, ...]
    energy: float


class Waypoint(NamedTuple):
    """An image along a route. The `stationary` ones are its minima and saddles, in turn."""

    distance: float
    energy: float
    coordinates: Floats | None
    stationary: bool


class Network:
    """Minima joined by their lowest direct saddles, and the minimum spanning tree of those."""

    def __init__(self, minima: int, saddles: Iterable[Saddle]) -> None:
        self.direct: nx.Graph[int] = nx.empty_graph(minima)
        self.tree: nx.Graph[int] = nx.empty_graph(minima)
        components = nx.utils.UnionFind()
        for index, saddle in sorted(enumerate(saddles), key=lambda entry: entry[1].energy):
            first, second = saddle.ends
            if first == second or self.direct.has_edge(first, second):
                continue
            self.direct.add_edge(first, second, energy=saddle.energy, saddle=index)
            if components[first] != components[second]:
                components.union(first, second)
                self.tree.add_edge(first, second, energy=saddle.energy)

    def minimax_energies(self, start: int) -> dict[int, float]:
        """The minimax energy from `start` to each minimum that it can reach."""
        levels = {start: -math.inf}
        for near, far in nx.bfs_edges(self.tree, start):
            levels[far] = max(levels[near], self.tree.adj[near][far]["energy"])
        return levels

    def route_along(self, minima: Sequence[int]) -> Route:
        """The route through these minima, by the lowest direct saddle between each and the next."""
        steps = [self.direct.edges[pair] for pair in itertools.pairwise(minima)]
        saddles = tuple(step["saddle"] for step in steps)
        return Route(tuple(minima), saddles, max(step["energy"] for step in steps))

    def lowest_routes(self, vertices: Sequence[int]) -> dict[tuple[int, int], Route]:
        """For each connected pair of vertices, the minimax route that has the fewest saddles."""
        routes = {}
        for position, source in enumerate(vertices[:-1]):
            levels = self.minimax_energies(source)
            for target in vertices[position + 1 :]:
                if target in levels:
                    routes[source, target] = self._shortest_under(source, target, levels[target])
        return routes

    def _shortest_under(self, source: int, target: int, level: float) -> Route:
        def cost(_: int, __: int, step: dict[str, float]) -> float | None:
            # Energy breaks ties in the number of steps.
            return 1 + 1e-3 * math.tanh(step["energy"] - level) if step["energy"] <= level else None

        return self.route_along(nx.bidirectional_dijkstra(self.direct, source, target, cost)[1])


def graph_edges(network: Network, vertices: Sequence[int]) -> list[Route]:
    """The edges: each pair's lowest direct saddle, then the lowest routes that join the rest.

    An edge runs from the earlier of its two vertices to the later.
    """
    pairs = itertools.combinations(vertices, 2)
    edges = [network.route_along(pair) for pair in pairs if network.direct.has_edge(*pair)]
    components = nx.utils.UnionFind()
    for edge in edges:
        components.union(*edge.minima)
    segments = [
        segment
        for route in network.lowest_routes(vertices).values()
        for segment in _segments(network, route, vertices)
    ]
    for segment in sorted(segments, key=lambda segment: (segment.energy, len(segment.saddles))):
        source, target = segment.minima[0], segment.minima[-1]
        if components[source] != components[target]:
            components.union(source, target)
            edges.append(segment)
    return sorted(edges, key=lambda edge: (edge.minima[0], edge.minima[-1]))


def _segments(network: Network, route: Route, vertices: Sequence[int]) -> list[Route]:
    """The pieces of a route, cut at every vertex that it passes."""
    stops = [i for i, minimum in enumerate(route.minima) if minimum in vertices]
    segments = [route.minima[start : end + 1] for start, end in itertools.pairwise(stops)]
    return [
        network.route_along(
            segment if vertices.index(segment[0]) < vertices.index(segment[-1]) else segment[::-1]
        )
        for segment in segments
    ]
