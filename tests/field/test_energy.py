"""The kernels against plain numpy, finite differences and symmetry."""

from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pytest

from benchmarks.fields.kernel import plain_energy_and_gradient
from skyrmegraph.field.energy import (
    degree_of,
    energy_and_gradient,
    energy_of,
    hessian_times,
    momenta_of,
    momentum,
    rough_energy_and_gradient,
)
from skyrmegraph.field.field import FREE, VACUUM, Field
from skyrmegraph.field.grid import Axis, Grid
from skyrmegraph.field.theory import LIGHTLY_BOUND, MASSLESS, Theory
from skyrmegraph.model.quaternions import random_quaternions, rotation_matrix

GRID = Grid((Axis(5, 0.5, 0.6, 1.0), Axis(6, 0.5, 0.3, 1.5), Axis(12, 0.5, 1.0, 2.0)))


def rough_field(theory, grid, rng):
    values = (
        rng.normal(scale=0.3, size=(4, *grid.shape)) + np.reshape([4, 3, -5, 6], (4, 1, 1, 1)) / 8
    )
    coefficients = VACUUM * np.ones(grid.shape)
    coefficients[FREE] = (values / np.linalg.norm(values, axis=0))[FREE]
    return Field(theory, grid, coefficients)


def random_tangent(field, rng):
    return field.tangent(rng.normal(size=field.grid.vector_shape))


def sampled(field):
    """phi, its slopes and the weights at the quadrature points, without the kernels."""
    points, weights = zip(*(axis.quadrature for axis in field.grid.axes), strict=True)
    return *field.jet_on_lattice(points), np.einsum("x,y,z->xyz", *weights)


FAMILY = [LIGHTLY_BOUND, MASSLESS, Theory.of_family(0.4, 1.7)]
OTHERS = [
    Theory(0.7, 1.9, 0, (0.5, -0.2, 0.3, 0.1)),
    Theory(0.7, 1.9, 0.6, (2, 0.5)),
    Theory(1.2, 0, 1.4, (0, 1, 0, 0, 0.2, 0.1)),
    Theory(1, 0.5, 0, (1, 0, 0, 0, 0.3)),
]


@pytest.fixture(params=FAMILY + OTHERS, ids=str)
def field(request, rng):
    return rough_field(request.param, GRID, rng)


def test_single_precision_changes_only_the_rounding(field, rng):
    (energy, gradient), (rough, slope) = (
        energy_and_gradient(field),
        rough_energy_and_gradient(field),
    )
    assert 0 < abs(rough - energy) < 1e-6 * energy
    assert slope == pytest.approx(gradient, abs=1e-5 * np.abs(gradient).max())
    velocity = random_tangent(field, rng)
    exact = momentum(field, velocity)
    assert momentum(field, velocity.astype("f4")) == pytest.approx(exact, abs=1e-5 * exact.max())


def test_the_slopes_on_a_widening_grid_are_those_of_the_values(field, rng):
    points = rng.uniform(-1.3, 1.3, (3, 4))
    for step, slope in zip(
        1e-6 * np.eye(3)[..., None], field.jet_on_lattice(points)[1], strict=True
    ):
        change = field.on_lattice(points + step) - field.on_lattice(points - step)
        assert change / 2e-6 == pytest.approx(slope, abs=1e-7)


def test_scattered_points_have_the_values_of_the_lattice_and_far_ones_the_vacuum(field, rng):
    axes = [rng.uniform(-axis.reach, axis.reach, 5) for axis in field.grid.axes]
    points = np.array(np.meshgrid(*axes, indexing="ij"))
    assert field.at(points) == pytest.approx(field.on_lattice(axes), abs=1e-12)
    assert field.at(1e3 * np.sign(points)) == pytest.approx(VACUUM * np.ones((5, 5, 5)))


def test_energy_and_degree_are_the_integrals_of_their_densities(field):
    (phi, slopes, weights), theory = sampled(field), field.theory
    strain, gap = np.einsum("ic...,jc...->ij...", slopes, slopes), 1 - phi[0]
    trace = np.trace(strain)
    density = theory.c2 * trace + theory.c4 * (trace**2 - (strain**2).sum(axis=(0, 1))) / 2
    density += theory.c6 * np.linalg.det(strain.T).T
    density += sum(v * gap**k for k, v in enumerate(theory.potential, 1))
    assert energy_of(field) == pytest.approx((weights * density).sum(), rel=1e-12)
    volume = np.linalg.det(np.moveaxis(np.array([phi, *slopes]), (0, 1), (3, 4)))
    assert degree_of(field) == pytest.approx(-(weights * volume).sum() / (2 * np.pi**2), abs=1e-13)


def test_gradient_and_hessian_agree_with_differences_of_the_energy(field, rng):
    vector, (energy, gradient) = random_tangent(field, rng), energy_and_gradient(field)
    ahead, behind = (energy_of(field.moved(vector, step)) for step in (3e-5, -3e-5))
    assert gradient @ vector == pytest.approx((ahead - behind) / 6e-5, rel=1e-6)
    curvature = vector @ hessian_times(field, gradient, vector)
    assert curvature == pytest.approx((ahead + behind - 2 * energy) / 9e-10, rel=1e-5)


def test_the_metric_is_that_of_the_moving_field(field, rng):
    vectors, (_, slopes, weights) = [random_tangent(field, rng) for _ in "vw"], sampled(field)
    v, w = (
        (sampled(field.moved(vector, 1e-6))[0] - sampled(field.moved(vector, -1e-6))[0]) / 2e-6
        for vector in vectors
    )

    def gram(*others):
        """The determinant of the dot products of (v, *others) with (w, *others)."""
        products = np.einsum("ic...,jc...->...ij", np.array([v, *others]), np.array([w, *others]))
        return np.linalg.det(products)

    density = field.theory.c2 * gram() + field.theory.c4 * sum(map(gram, slopes))
    density += field.theory.c6 * sum(gram(*pair) for pair in combinations(slopes, 2))
    expected = 2 * (weights * density).sum()
    assert momentum(field, vectors[0]) @ vectors[1] == pytest.approx(expected, rel=1e-6)


def test_velocities_that_share_a_sweep_have_the_momenta_that_they_have_alone(field, rng):
    vectors = np.array([random_tangent(field, rng) for _ in range(5)])
    alone = np.array([momentum(field, vector) for vector in vectors])
    assert momenta_of(field, vectors) == pytest.approx(alone, abs=1e-13)


def test_an_isorotation_changes_neither_energy_nor_degree(field, rng):
    for turn in rotation_matrix(random_quaternions(rng, 3)):
        coefficients = field.coefficients.copy()
        coefficients[1:] = np.tensordot(turn, coefficients[1:], 1)
        turned = replace(field, coefficients=coefficients)
        assert energy_of(turned) == pytest.approx(energy_of(field), rel=1e-12)
        assert degree_of(turned) == pytest.approx(degree_of(field), abs=1e-13)


def test_the_48_symmetries_of_the_grid_keep_the_energy(rng):
    field = rough_field(OTHERS[1], Grid((Axis(8, 0.5, 0.7, 1.2),) * 3), rng)
    for order, signs in product(permutations(range(3)), product((1, -1), repeat=3)):
        moved = field.coefficients.transpose(0, *(1 + k for k in order))
        image = replace(field, coefficients=moved[:, :: signs[0], :: signs[1], :: signs[2]].copy())
        hand = np.linalg.det(np.diag(signs)[list(order)])
        assert energy_of(image) == pytest.approx(energy_of(field), rel=1e-12)
        assert degree_of(image) == pytest.approx(hand * degree_of(field), abs=1e-13)


@pytest.mark.parametrize("theory", FAMILY, ids=str)
def test_the_benchmarks_plain_loops_give_the_same_energy_and_gradient(theory, rng):
    field = rough_field(theory, GRID, rng)
    for ours, plain in zip(
        energy_and_gradient(field), plain_energy_and_gradient(field), strict=True
    ):
        np.testing.assert_allclose(ours, plain, rtol=1e-11, atol=1e-11)
