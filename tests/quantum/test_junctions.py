"""Descents that keep a symmetry and end on another unstable point."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support import OLDER_SURFACE, POTENTIAL, SURFACE, explored

from skyrmegraph.model.constants import Constants
from skyrmegraph.model.energy import displaced, energy_of
from skyrmegraph.model.structure import mirrored
from skyrmegraph.model.symmetry import is_chiral, operations_between, proper, symmetries
from skyrmegraph.quantum.graph import Edge, End, QuantumGraph, SymmetryOperation, Vertex
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.profile import path_profile
from skyrmegraph.quantum.region import Region, ceilings, network_under
from skyrmegraph.quantum.solver import Solver
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.search.descent import Path, finish_at_minimum, follow_gradient
from skyrmegraph.search.stationary import morse_index, softest_mode
from skyrmegraph.settings.quantum import QuantumSettings

CONSTANTS = Constants()


def network(baryons):
    """As the separate calculation had it, which was without one rare loop of B = 4."""
    found = explored(baryons, OLDER_SURFACE)
    known = [i for i, saddle in enumerate(found.saddles) if abs(saddle.energy + 1.0106) > 1e-4]
    ranked = found.subset(list(range(len(found.minima))), known)
    return network_under(Pieces(ranked, CONSTANTS, True), ranked.minima[0].energy + 1, 2.0)


@pytest.mark.parametrize(
    ("baryons", "sector", "expected"),
    [
        (3, Sector(0.5, 0.5, 1), 2.1752),
        (3, Sector(0.5, 0.5, -1), 2.2454),
        (4, Sector(0, 0, 1), -1.2880),
    ],
)
def test_networks_match_a_separate_calculation(baryons, sector, expected):
    (level,) = network(baryons).levels(sector, 1)
    assert level.energy == pytest.approx(expected, abs=5e-4)
    assert sum(level.near_minima.values()) == pytest.approx(1)
    assert sum(level.on_saddles.values()) == pytest.approx(1)


def test_a_point_of_index_two_is_a_vertex_once_with_its_own_descents():
    graph = network(4).graph
    (place,) = [i for i, v in enumerate(graph.vertices) if abs(v.energy + 1.369) < 1e-3]
    assert sum(edge.end.vertex == place for edge in graph.edges) == 1
    assert sum(edge.start.vertex == place for edge in graph.edges) == 1


def descents_of_both_hands(ranked):
    """Each point in each hand that differs, and plain gradient flow down both sides of a saddle."""
    points = [
        x
        for point in (*ranked.minima, *ranked.saddles)
        for x in [point.coordinates, mirrored(point.coordinates)][
            : 1 + is_chiral(symmetries(point.coordinates))
        ]
    ]
    paths = []
    for x in points:
        curvature, mode = softest_mode(SURFACE, x)
        for sense in (1, -1) if curvature < 0 else ():
            start = displaced(x, sense * 5e-3 * mode)
            images, energies = follow_gradient(POTENTIAL.table, start, np.ones(x.size), 1e-5)
            paths.append(
                Path(
                    np.concatenate([x[None], images]), np.append(energy_of(POTENTIAL, x), energies)
                )
            )
            finish_at_minimum(SURFACE, paths[-1])
    return points, paths


def locate(points, x):
    return next(
        (place, SymmetryOperation.of(move))
        for place, point in enumerate(points)
        for move in proper(operations_between(point, x))
    )


def test_the_quotient_has_the_levels_of_the_graph_with_all_its_copies():
    """B = 3, assembled from the definition: a sum over every descent of every labelled copy.

    A class of points with n rotations among its symmetries has 1/n as many copies as one with
    none, and each copy has two descents. No stabiliser of an edge, and no swapping of sides, is
    looked for: where a symmetry fixes a descent, the vertices' constraints alone keep its state
    symmetric, as the other components vanish at both ends and lie higher.
    """
    ranked = explored(3)
    points, paths = descents_of_both_hands(ranked)
    assert any(morse_index(POTENTIAL, path.images[-1]) == 1 for path in paths)
    edges = []
    for path in paths:
        (top, leaving), (foot, arriving) = (locate(points, x) for x in path.images[[0, -1]])
        profile, moved_by = path_profile(path, CONSTANTS)
        share = replace(profile, weights=profile.weights / len(proper(symmetries(points[top]))))
        edges.append(Edge(share, End(top, leaving), End(foot, arriving.then(*moved_by))))
    vertices = [Vertex([SymmetryOperation.of(k) for k in proper(symmetries(x))]) for x in points]
    solver = Solver(QuantumGraph(vertices, edges), 5.0, CONSTANTS.hbar)
    region = Region(Pieces(ranked, CONSTANTS, True), [], range(3), 5.0 / np.sqrt(CONSTANTS.M))
    for spin in (0.5, 1.5):
        ours = [level.energy for p in (1, -1) for level in region.levels(Sector(0.5, spin, p), 2)]
        whole = [state.energy for state, _ in solver.solve(Sector(0.5, spin), 2)]
        assert sorted(ours)[:2] == pytest.approx(whole, abs=1e-4)


def test_minima_that_the_ceiling_cuts_off_are_left_out():
    ranked = explored(6)
    ceiling = ceilings(ranked, QuantumSettings(ceiling_steps=20))[0]
    region = network_under(Pieces(ranked, CONSTANTS, True), ceiling, 2.0)
    under = [place for place, minimum in enumerate(ranked.minima) if minimum.energy <= ceiling]
    links = nx.empty_graph(under)
    links.add_edges_from(saddle.ends for saddle in ranked.saddles if saddle.energy <= ceiling)
    assert set(region.minima) == nx.node_connected_component(links, 0) != set(under)
    assert not region.graph.lone_vertices()


def test_a_larger_piece_does_not_take_the_place_of_the_lowest_minimum():
    ranked = explored(6)
    below = list(itertools.takewhile(lambda saddle: 0 not in saddle.ends, ranked.saddles))
    assert any(len(set(saddle.ends)) == 2 for saddle in below)
    region = network_under(Pieces(ranked, CONSTANTS, True), below[-1].energy, 2.0)
    assert (region.minima, region.saddles) == ([0], [])
    first = ranked.saddles[len(below)].energy
    assert min(ceilings(ranked, QuantumSettings(ceiling_steps=50))) > first
    assert ceilings(ranked, QuantumSettings(max_saddles=1)) == [first]
