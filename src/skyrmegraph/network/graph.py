"""The graph on chosen vertices: direct saddles, and then what it takes to connect them."""

import itertools
from collections.abc import Sequence

import networkx as nx

from skyrmegraph.network.routes import Network, Route


def graph_edges(network: Network, vertices: Sequence[int]) -> list[Route]:
    """Each pair's lowest direct saddle; then the lowest routes that join what is still apart.

    An edge runs from the earlier of its two vertices to the later.
    """
    pairs = itertools.combinations(vertices, 2)
    edges = [network.route_along(pair) for pair in pairs if network.direct.has_edge(*pair)]
    components = nx.utils.UnionFind()
    for edge in edges:
        components.union(*edge.minima)
    legs = [
        leg
        for route in network.lowest_routes(vertices).values()
        for leg in _legs(network, route, vertices)
    ]
    for leg in sorted(legs, key=lambda leg: (leg.energy, len(leg.saddles))):
        source, target = leg.minima[0], leg.minima[-1]
        if components[source] != components[target]:
            components.union(source, target)
            edges.append(leg)
    return sorted(edges, key=lambda edge: (edge.minima[0], edge.minima[-1]))


def _legs(network: Network, route: Route, vertices: Sequence[int]) -> list[Route]:
    """The route, cut at every vertex that it passes."""
    stops = [i for i, minimum in enumerate(route.minima) if minimum in vertices]
    legs = [route.minima[start : end + 1] for start, end in itertools.pairwise(stops)]
    return [
        network.route_along(leg if vertices.index(leg[0]) < vertices.index(leg[-1]) else leg[::-1])
        for leg in legs
    ]
