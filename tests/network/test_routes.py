import itertools

import networkx as nx
import numpy as np
import pytest
from support import explored

from skyrmegraph.figures.disconnectivity import basins
from skyrmegraph.network.catalogue import Saddle
from skyrmegraph.network.profiles import STEPS_PER_SIDE, RouteTracer
from skyrmegraph.network.routes import Network, graph_edges


def saddles(*links):
    return [Saddle(energy, np.empty(0), ends=(first, second)) for first, second, energy in links]


def random_links(rng):
    return [(*map(int, rng.integers(8, size=2)), rng.normal()) for _ in range(10)]


def brute_force_barrier(links, source, target):
    graph = nx.empty_graph(8, nx.MultiGraph)
    graph.add_weighted_edges_from(links)
    ways = nx.all_simple_edge_paths(graph, source, target)
    return min((max(graph.edges[step]["weight"] for step in way) for way in ways), default=None)


def test_lowest_routes_equal_brute_force(rng):
    for _ in range(30):
        links = random_links(rng)
        routes = Network(8, saddles(*links)).lowest_routes(range(8))
        for pair in itertools.combinations(range(8), 2):
            route = routes.get(pair)
            assert (route and route.energy) == brute_force_barrier(links, *pair)
            for step, saddle in (
                zip(itertools.pairwise(route.minima), route.saddles, strict=True) if route else ()
            ):
                assert set(step) == set(links[saddle][:2])


def test_the_disconnectivity_tree_joins_at_the_lowest_route(rng):
    def meeting(tree, pair):
        inner = [part for part in tree.parts if pair <= set(part.names)]
        return meeting(inner[0], pair) if inner else tree.energy

    for _ in range(30):
        links = random_links(rng)
        trees = basins(dict.fromkeys(range(5), -9.0), [(energy, a, b) for a, b, energy in links])
        for pair in map(set, itertools.combinations(range(5), 2)):
            joined = [meeting(tree, pair) for tree in trees if pair <= set(tree.names)]
            assert (joined[0] if joined else None) == brute_force_barrier(links, *pair)


def test_the_graph_prefers_direct_saddles_and_then_joins_what_is_apart():
    links = [
        (0, 1, 5.0),
        (0, 1, 4.0),
        (0, 4, 1.0),
        (4, 1, 1.0),
        (1, 5, 2.0),
        (5, 2, 2.5),
        (0, 6, 3.0),
        (6, 2, 3.0),
        (3, 3, 0.0),
    ]
    edges = graph_edges(Network(7, saddles(*links)), [0, 1, 2, 3])
    assert [(edge.minima, edge.energy) for edge in edges] == [((0, 1), 4.0), ((1, 5, 2), 2.5)]


def test_a_profile_is_continuous_and_passes_through_its_points():
    ranked = explored(6)
    route = Network(len(ranked.minima), ranked.saddles).lowest_routes([0, 1])[0, 1]
    profile = RouteTracer(ranked).profile(route)
    stationary = profile.path.energies[::STEPS_PER_SIDE]
    assert stationary[::2] == pytest.approx([ranked.minima[place].energy for place in route.minima])
    assert stationary[1::2] == pytest.approx(
        [ranked.saddles[place].energy for place in route.saddles]
    )
    assert np.diff(profile.distances).max() < 0.6
