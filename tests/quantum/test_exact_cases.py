"""Graphs whose eigenvalues k^2 are known. With hbar^2 = 2, a level is k^2."""

import numpy as np
import pytest
from scipy.optimize import brentq

from skyrmegraph.model.quaternions import ONE, from_rotation_vector
from skyrmegraph.quantum.graph import IDENTITY, Edge, End, QuantumGraph, SymmetryOperation, Vertex
from skyrmegraph.quantum.profile import Profile, without_connection
from skyrmegraph.quantum.solver import Solver
from skyrmegraph.quantum.spin import Sector

SCALAR, SPIN_HALF = Sector(0, 0), Sector(0.5, 0)


def profile(length=1.0, weights=(1.0,)):
    count = len(weights)
    return Profile(
        np.full(count, length / count), np.array(weights), np.zeros(count), np.zeros((count, 6, 6))
    )


def turn(*vector, sign=1):
    return SymmetryOperation(from_rotation_vector(np.array(vector, dtype=float)), ONE, sign)


def solve(graph, sector, count, element_length):
    states, errors = zip(
        *Solver(graph, element_length, np.sqrt(2)).solve(sector, count), strict=True
    )
    return np.array([state.energy for state in states]), np.array(errors)


def assert_converges(graph, sector, wavenumbers):
    """The levels are right, their error falls as h^4, and the solver's estimate of it is fair."""
    exact = np.sort(np.square(wavenumbers))
    (coarse, _), (fine, estimates) = (solve(graph, sector, len(exact), h) for h in (1 / 16, 1 / 32))
    assert fine == pytest.approx(exact, rel=3e-4, abs=1e-8)
    assert np.log2((coarse - exact)[-1] / (fine - exact)[-1]) == pytest.approx(4, abs=0.2)
    assert estimates[-1] == pytest.approx((fine - exact)[-1], rel=0.2)


def test_interval_with_end_lines_at_an_angle():
    phi = 0.7
    # A half turn about z has eigenvalues -+i, so with the "sign" i it picks out one line of C^2.
    line = Vertex([IDENTITY, turn(0, 0, np.pi, sign=1j)])
    graph = QuantumGraph([line, line], [Edge(profile(), End(0), End(1, turn(0, 2 * phi, 0)))])
    assert_converges(graph, SPIN_HALF, [phi, np.pi - phi, np.pi + phi, 2 * np.pi - phi])


def test_loop_with_a_connection_and_a_twist():
    alpha, s = 1.1, (np.arange(200) + 0.5) / 200
    turns = np.zeros((200, 6))
    turns[:, 2] = (0.4 + 3 * s**2 + np.sin(2 * np.pi * s)) / 200
    straightened, moved_by = without_connection(profile(weights=np.ones(200)), turns)
    loop = Edge(straightened, End(0), End(0, turn(0, 0, alpha).then(*moved_by)))
    shift = (alpha - turns.sum()) / 2
    wavenumbers = [2 * np.pi * n + sign * shift for n in (-1, 0, 1) for sign in (1, -1)]
    assert_converges(QuantumGraph([Vertex()], [loop]), SPIN_HALF, wavenumbers)


def test_star_with_weights():
    lengths, weights = np.array([1.0, 0.75, 0.5]), np.array([1.0, 2.0, 0.3])
    edges = [Edge(profile(lengths[i], [weights[i]]), End(3), End(i)) for i in range(3)]

    def condition(k):
        return np.prod(np.cos(k * lengths)) * np.sum(weights * np.tan(k * lengths))

    grid = np.linspace(0.1, 5, 400)
    brackets = np.flatnonzero(np.diff(np.sign([condition(k) for k in grid])))
    roots = [brentq(condition, grid[i], grid[i + 1]) for i in brackets]
    assert_converges(QuantumGraph([Vertex()] * 4, edges), SCALAR, [0, *roots])


def test_interval_with_a_varying_weight():
    s = (np.arange(4096) + 0.5) / 4096
    graph = QuantumGraph([Vertex()] * 2, [Edge(profile(weights=(1 + s) ** 2), End(0), End(1))])
    roots = [
        brentq(lambda k: np.sin(k) * (1 + 2 * k * k) - k * np.cos(k), near - 0.5, near + 0.5)
        for near in (3.3, 6.4)
    ]
    assert roots == pytest.approx([3.28601, 6.36068], abs=1e-5)
    assert_converges(graph, SCALAR, [0, *roots])


def test_a_symmetric_graph_and_its_weighted_quotient():
    """A triangle on a stem: its mirror fixes the stem, swaps two sides and reverses the third."""
    stem, side, base, half_base = profile(0.75), profile(1.0), profile(0.5), profile(0.25)
    links = [(stem, 0, 1), (side, 1, 2), (side, 1, 3), (base, 2, 3)]
    whole = QuantumGraph([Vertex()] * 4, [Edge(shape, End(a), End(b)) for shape, a, b in links])
    group = [IDENTITY, SymmetryOperation(mirror=True)]
    quotient = QuantumGraph(
        [Vertex(group), Vertex(group), Vertex(), Vertex(group)],
        [
            Edge(stem, End(0), End(1), group),
            Edge(side, End(1), End(2)),
            Edge(half_base, End(2), End(3)),
        ],
    )
    both = np.sort(
        [
            level
            for parity in (1, -1)
            for level in solve(quotient, Sector(0, 0, parity), 6, 1 / 32)[0]
        ]
    )
    assert solve(whole, SCALAR, 6, 1 / 32)[0] == pytest.approx(both[:6], abs=1e-8)


def test_the_sparse_solver_finds_every_copy_of_a_degenerate_level():
    star = QuantumGraph([Vertex()] * 6, [Edge(profile(), End(5), End(tip)) for tip in range(5)])
    levels, _ = solve(star, SCALAR, 6, 1 / 64)
    assert levels == pytest.approx([0, *[np.pi**2 / 4] * 4, np.pi**2], abs=1e-5)
