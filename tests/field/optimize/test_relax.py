"""Minima and their vibrations, and the ways in which a relaxation fails."""

from functools import cache

import numpy as np
import pytest
from scipy import linalg
from support import minimum

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.cost import memory_needed, require_memory
from skyrmegraph.field.energy import energy_and_gradient, energy_of, hessian_times, momentum
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.field import FREE
from skyrmegraph.field.grid import Axis, Grid
from skyrmegraph.field.metric import SHIFTS, Frozen, kinetic_matrix
from skyrmegraph.field.optimize.modes import lowest_modes
from skyrmegraph.field.optimize.relax import quench, quench_across, relax
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import from_particles
from skyrmegraph.field.theory import LIGHTLY_BOUND

SPACE = Space.of(LIGHTLY_BOUND)
SINGLE = np.array([[0.1, 0.05, -0.07, 0.5, 0.1, 0.5, 0.7]])


@cache
def relaxed(name):
    x = minimum(name).coordinates
    return relax(SPACE.start(x), len(x), np.random.default_rng(0), space=SPACE)


@pytest.mark.parametrize(("name", "energy"), [("2a", -0.3345), ("3a", -0.898), ("4a", -1.688)])
def test_minima_have_the_energies_of_an_independent_calculation(name, energy):
    found, baryons = relaxed(name), int(name[:-1])
    assert SPACE.interaction(found.total_energy, baryons) == pytest.approx(energy, abs=0.008)
    assert found.degree == pytest.approx(baryons, abs=0.002 * baryons)


def test_the_mass_of_a_minimum_is_its_energy():
    found = relaxed("3a")
    mass = kinetic_matrix(found.field)[SHIFTS, SHIFTS]
    assert mass / found.total_energy == pytest.approx(np.eye(3), abs=2e-3)


def test_the_lowest_modes_are_those_of_a_dense_solve(rng):
    field = from_particles(LIGHTLY_BOUND, Grid((Axis(6, 0.7), Axis(6, 0.7), Axis(8, 0.7))), SINGLE)
    basis = []
    for node in np.ndindex(field.coefficients[FREE].shape[1:]):
        for direction in linalg.null_space(field.coefficients[FREE][:, *node][None]).T:
            vector = np.zeros(field.grid.vector_shape)
            vector[:, *node] = direction
            basis.append(vector.ravel())
    frozen, gradient = Frozen.symmetries(field), energy_and_gradient(field)[1]
    basis = linalg.null_space(frozen.momenta @ np.transpose(basis)).T @ basis
    hessian = basis @ np.transpose([hessian_times(field, gradient, v) for v in basis])
    metric = basis @ np.transpose([momentum(field, v) for v in basis])
    modes = lowest_modes(field, 3, frozen, rng.normal(size=(4, len(basis))) @ basis, 1e-5)
    assert modes.curvatures == pytest.approx(linalg.eigvalsh(hessian, metric)[:3], rel=1e-3)


@pytest.mark.parametrize(
    ("spacing", "margin", "steps", "status", "setting"),
    [
        (2.0, 6.0, 500, "lost_degree", "spacing"),
        (0.4, 2.0, 500, "touches_box", "margin"),
        (0.4, 6.0, 9, "not_converged", "max_steps"),
    ],
)
def test_a_failure_names_its_remedy(spacing, margin, steps, status, setting, rng):
    start = Space.of(LIGHTLY_BOUND, spacing, margin).start(SINGLE)
    with pytest.raises(FieldFailure, match=setting) as failure:
        relax(start, 1, rng, steps)
    assert failure.value.status == status


def test_a_field_of_another_degree_is_refused():
    with pytest.raises(FieldFailure, match="B = 2 has degree"):
        quench(SPACE.start(SINGLE), 2)


def test_a_grid_too_large_for_memory_is_refused_without_allocating_it():
    with pytest.raises(UserError, match=r"GB is available.*spacing.*margin"):
        require_memory(Space.of(LIGHTLY_BOUND, 1e-4).grid_round(SINGLE).shape)
    shape = SPACE.grid_round(SINGLE).shape
    require_memory(shape, available=memory_needed(shape))
    with pytest.raises(UserError, match="band of 13"):
        require_memory(shape, images=13, available=memory_needed(shape))


def test_a_field_that_is_not_yet_at_rest_across_its_zero_modes_is_refused():
    start = SPACE.start(SINGLE)
    search = start, 1, Frozen.roughly(start), tolerances.AT_REST
    assert energy_of(quench_across(*search)) < energy_of(start)
    with pytest.raises(FieldFailure, match="did not come to rest in 2 steps"):
        quench_across(*search, max_steps=2)
