import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import (
    POTENTIAL,
    SURFACE,
    explored,
    lattice_start,
    minimum,
    random_configuration,
    saddle_of_seven,
)

from benchmarks.reference import plain_energy_gradient
from skyrmegraph import Model, published
from skyrmegraph.model.energy import displaced, energy_and_gradient, energy_of
from skyrmegraph.model.structure import as_configuration, bonds
from skyrmegraph.search.descent import descend, descend_both_sides
from skyrmegraph.search.minima import relax
from skyrmegraph.search.stationary import internal_hessian, morse_index, softest_mode, verified
from skyrmegraph.search.surface import Surface


def flow_with_scipy(surface, start):
    """An independent integrator, with the plain kernel."""
    gradient, metric = np.empty_like(start), surface.ambient_metric(len(start))

    def velocity(_, flat):
        plain_energy_gradient(POTENTIAL.table, as_configuration(flat), gradient)
        return -gradient.ravel() / metric

    return as_configuration(
        solve_ivp(velocity, (0, 1e5), start.ravel(), "LSODA", rtol=1e-8, atol=1e-9).y[:, -1]
    )


@pytest.mark.parametrize(
    "row", list(published.table("published_minima").itertuples()), ids=lambda row: row.name
)
def test_published_minima(row):
    point = minimum(row.name)
    if row.source == "SW23":
        assert point.energy == pytest.approx(row.energy, abs=6e-6)
    else:
        # These have three decimals, and come from annealing, which stops a little high.
        assert -5e-4 < row.energy - point.energy < 1.5e-3
    assert len(bonds(point.coordinates, POTENTIAL.bond_length)) == row.bonds
    assert np.linalg.norm(energy_and_gradient(POTENTIAL, point.coordinates)[1]) < 1e-8


@pytest.mark.parametrize("weight", [1.0, 217.2 / 93.09])
def test_descent_ends_where_an_independent_integrator_does(weight):
    surface = Surface(POTENTIAL, weight)
    for saddle in list(explored(7).saddles)[::25]:
        mode = softest_mode(surface, saddle.coordinates)[1]
        for sign, side in zip(
            (1, -1), descend_both_sides(surface, saddle.coordinates), strict=True
        ):
            expected = flow_with_scipy(surface, displaced(saddle.coordinates, sign * 1e-3 * mode))
            assert side.energies[-1] == pytest.approx(energy_of(POTENTIAL, expected), abs=1e-7)
            assert (np.diff(side.energies) < 1e-9).all()


def test_a_start_beside_a_saddle_relaxes_to_the_minimum_on_its_own_side():
    saddle = saddle_of_seven().coordinates
    starts = [displaced(saddle, step * softest_mode(SURFACE, saddle)[1]) for step in (5e-3, -5e-3)]
    wanted = [energy_of(POTENTIAL, flow_with_scipy(SURFACE, start)) for start in starts]
    assert sorted(wanted) == pytest.approx([minimum("7a").energy, minimum("7b").energy])
    for seed in range(5):
        reached = [relax(SURFACE, start, np.random.default_rng(seed)).energy for start in starts]
        assert reached == pytest.approx(wanted)


def test_a_start_on_a_stationary_point_relaxes_to_a_minimum(rng):
    ranked = explored(6)
    for point in ranked.minima:
        assert relax(SURFACE, point.coordinates, rng).energy == pytest.approx(point.energy)
    for saddle in ranked.saddles:
        reached = ranked.minima.find(relax(SURFACE, saddle.coordinates, rng))
        assert reached in saddle.ends


def test_a_symmetric_start_is_not_left_on_a_saddle():
    square = np.array(
        [
            [1, 0, 0, 1, 0, 0, 0],
            [0, 1, 0, 0, 0, 0, 1],
            [-1, 0, 0, 1, 0, 0, 0],
            [0, -1, 0, 0, 0, 0, 1],
        ]
    )
    path = descend(SURFACE, square * np.array([2.9] * 3 + [1.0] * 4))
    assert morse_index(POTENTIAL, path.images[-1]) == 0


def test_the_square_of_an_earlier_manuals_example_still_relaxes_to_the_flat_minimum():
    model = Model()
    flat = model.relax(model.lattice_start([[0, 0, 0], [1, 1, 0], [2, 0, 0], [1, -1, 0]]))
    assert flat.energy == pytest.approx(explored(4).minima[1].energy)


def test_a_saddle_is_no_minimum_and_a_minimum_no_saddle():
    assert verified(POTENTIAL, explored(5).saddles[0].coordinates, index=0) is None
    assert verified(POTENTIAL, minimum("5a").coordinates, index=1) is None


def test_fragments_are_no_minimum(rng):
    x = lattice_start("4a")
    x[:2, 0] += 40
    assert relax(SURFACE, x, rng) is None


def test_the_index_is_the_number_of_negative_eigenvalues(rng):
    for baryons in (3, 5, 8):
        x = random_configuration(rng, baryons)
        curvatures = np.linalg.eigvalsh(internal_hessian(POTENTIAL, x))
        assert morse_index(POTENTIAL, x) == (curvatures < 0).sum() > 1
    far_apart = minimum("2a").coordinates * [5, 5, 5, 1, 1, 1, 1]
    assert morse_index(POTENTIAL, far_apart) is None
