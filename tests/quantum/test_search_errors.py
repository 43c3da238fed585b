"""The search errors of a network, against networks that are altered and solved again."""

from dataclasses import replace

import numpy as np
import pytest
from support import explored

from benchmarks.search_errors import coverage
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.region import Region, network_under
from skyrmegraph.quantum.reweighting import reweighted_levels
from skyrmegraph.quantum.search_errors import Evidence, search_errors
from skyrmegraph.quantum.solver import Solver
from skyrmegraph.quantum.spin import Sector

CONSTANTS = Constants()
SECTORS = Sector(0, 0, 1), Sector(0, 2, 1)
SURE = Evidence(hits=10**9)


@pytest.fixture(scope="module")
def pieces():
    return Pieces(explored(5), CONSTANTS, with_parity=True)


def last_loop(pieces):
    return max(i for i, saddle in enumerate(pieces.landscape.saddles) if saddle.ends == (0, 0))


def levels_of(region):
    return [level for sector in SECTORS for level in region.levels(sector, 3)]


def errors_under(pieces, ceiling, doubts):
    """The levels and their errors, if all saddles are sure but those in `doubts`."""
    region = network_under(pieces, ceiling, 2.0)
    evidence = [doubts.get(index, SURE) for index in range(len(pieces.landscape.saddles))]
    levels = levels_of(region)
    errors = search_errors(pieces, region, levels, evidence, ceiling, 2.0)
    return np.array([level.energy for level in levels]), errors


def test_reweighted_levels_are_upper_bounds_and_right_to_first_order(pieces, rng):
    graph, sector = Region(pieces, [], range(5), 2.0).graph, Sector(1, 1, -1)

    def solved(weights):
        edges = [
            replace(edge, profile=replace(edge.profile, weights=weight * edge.profile.weights))
            for edge, weight in zip(graph.edges, weights, strict=True)
        ]
        solver = Solver(QuantumGraph(graph.vertices, edges), 20.0, CONSTANTS.hbar)
        return [state for state, _ in solver.solve(sector, 3)]

    changes = rng.uniform(-1, 1, len(graph.edges))
    weights = 1 + np.outer([0, 1e-4, 0.9], changes)
    own, slight, large = (np.array([state.energy for state in solved(row)]) for row in weights)
    ours = reweighted_levels(graph, sector, solved(weights[0]), weights, CONSTANTS.hbar)
    assert ours[0] == pytest.approx(own, abs=1e-6)  # the residual of the states
    assert ours[1] - ours[0] == pytest.approx(slight - own, rel=0.01)
    assert (ours[2] > large).all()


def test_a_saddle_that_was_found_once_gives_errors_that_reach_the_network_without_it(pieces):
    top = pieces.landscape.saddles[-1].energy
    count = len(pieces.landscape.saddles)
    loop = last_loop(pieces)
    energies, errors = errors_under(pieces, top, {loop: Evidence(hits=1)})
    without = levels_of(Region(pieces, [], sorted({*range(count)} - {loop}), 2.0))
    assert 0.5 < errors[0] / abs(without[0].energy - energies[0]) < 2
    assert errors_under(pieces, top, {loop: Evidence(hits=100)})[1][0] < errors[0] / 50


def test_a_network_of_one_saddle_has_no_search_error(pieces):
    first = pieces.landscape.saddles[0].energy
    energies, errors = errors_under(pieces, first, {0: Evidence(hits=2)})
    assert len(energies)
    assert np.isnan(errors).all()


@pytest.mark.parametrize("side", [-1, 1])
def test_a_saddle_within_its_error_of_the_ceiling_may_lie_on_either_side(pieces, side):
    index = last_loop(pieces)
    energy = pieces.landscape.saddles[index].energy
    here, errors = errors_under(pieces, energy + side * 1e-4, {index: Evidence(SURE.hits, 2e-4)})
    there, _ = errors_under(pieces, energy - side * 1e-4, {})
    shifts = there - here
    expected = np.maximum(abs(shifts), abs(shifts - there.min() + here.min()))
    assert (moved := abs(shifts) > 1e-3).any()
    assert errors[moved] == pytest.approx(expected[moved], abs=1e-6)
    _, clear = errors_under(pieces, energy + side * 1e-4, {index: Evidence(SURE.hits, 5e-5)})
    assert not (clear > 1e-6).any()


def test_the_errors_cover_the_differences_between_seeds_without_being_huge():
    found = coverage(baryons=5, searches=200, seeds=range(20, 24))
    assert found["share of energies"] < 0.2
    assert found["share of excitations"] < 0.2
    assert 0.03 < found["deviation of excitations"] < found["error"]
    assert found["error"] < 5 * found["deviation of excitations"]
