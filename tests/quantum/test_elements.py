"""Matrix elements on a graph, and the tensors behind them."""

import numpy as np
import pytest

from skyrmegraph.model.quaternions import random_quaternions
from skyrmegraph.quantum.elements import (
    MAGNETIC,
    QUADRUPOLE,
    SQUARE_RADIUS,
    GraphSamples,
    Wave,
    moments,
    strength,
)
from skyrmegraph.quantum.graph import Edge, End, QuantumGraph, Vertex
from skyrmegraph.quantum.profile import Profile
from skyrmegraph.quantum.rigid import rigid_states
from skyrmegraph.quantum.solver import Solver
from skyrmegraph.quantum.spin import Sector, representation
from skyrmegraph.quantum.tensors import couplings, solid_harmonics

INVERSE_INERTIA = np.diag([1, 1, 1, 0.2, 0.3, 0.5])


@pytest.mark.parametrize(("first", "rank", "total"), [(0.5, 1, 1.5), (2, 2, 2), (3.5, 3, 0.5)])
def test_couplings_are_orthonormal_and_commute_with_rotations(first, rank, total, rng):
    matrix = couplings(first, rank, total).reshape(round(2 * total + 1), -1)
    assert matrix @ matrix.T == pytest.approx(np.eye(len(matrix)))
    q = random_quaternions(rng, 1)
    a, b, both = (representation(j, q)[0] for j in (rank, first, total))
    assert matrix @ np.kron(a, b) == pytest.approx(both @ matrix)


def multipoles(s):
    """Of three charges that move apart with s, and with made-up currents."""
    rng, result = np.random.default_rng(0), np.zeros((1, 16, 8), complex)
    points = rng.normal(size=(3, 3)) + s * rng.normal(size=(3, 3))
    result[0, :, 0] = solid_harmonics(points).sum(axis=1)
    result[0, 0, 0], result[0, 1:4, 0] = (points**2).sum(), 0
    result[0, 1:4, 4:7] = solid_harmonics(np.diag([1.0, 2, 3]) * (1 + s))[1:4]
    return result


def states_in_a_well(stiffness):
    s = (np.arange(600) + 0.5) / 300 - 1
    inertias = INVERSE_INERTIA * (1 + s[:, None, None] / 2)
    parts = np.full(600, 1 / 300), np.ones(600), stiffness * s**2 / 2, inertias
    profile = Profile(*parts, np.array([multipoles(x) for x in s]))
    graph = QuantumGraph([Vertex(), Vertex()], [Edge(profile, End(0), End(1))])
    solver, samples = Solver(graph, 0.02, 1.0), GraphSamples(graph, 1.0)
    return lambda sector, n=0: samples.wave(sector, solver.solve(sector, n + 1)[n][0])


def measures(lowest):
    ground, excited = lowest(Sector(0, 0)), lowest(Sector(0, 2))
    own = [moments(excited, rank)[0] for rank in (SQUARE_RADIUS, MAGNETIC, QUADRUPOLE)]
    return np.array([*own, strength(ground, QUADRUPOLE, excited)])


def test_a_deep_graph_tends_to_its_rigid_body():
    body = Vertex(inverse_inertia=INVERSE_INERTIA, multipoles=multipoles(0))
    rigid = measures(lambda s: Wave.rigid(body, s, rigid_states(body, s, 1.0)[0].vector, 1.0))
    shallow, deep = (np.abs(measures(states_in_a_well(k)) / rigid - 1).max() for k in (10, 1e5))
    assert deep < 0.01 < 0.1 < shallow


def test_the_monopole_strength_of_an_oscillator_is_that_of_its_first_quantum():
    wave, stiffness = states_in_a_well(1e5), 1e5
    slope = (multipoles(1e-4) - multipoles(-1e-4))[0, 0, 0].real / 2e-4
    found = strength(wave(Sector(0, 0)), SQUARE_RADIUS, wave(Sector(0, 0), 1))
    assert found == pytest.approx(slope**2 / (2 * stiffness**0.5), rel=0.005)
