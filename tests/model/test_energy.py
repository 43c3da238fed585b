import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import POTENTIAL, ROOT, minimum, random_configuration

from benchmarks.reference import plain_energy_gradient
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.energy import (
    displaced,
    energy_and_gradient,
    energy_of,
    frame_components,
    hessian_of,
    zero_modes,
)
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.potential import channels_from_harmonics, harmonics_from_channels
from skyrmegraph.model.published_potential import JOIN, published_channels
from skyrmegraph.quantum.inertia import inertia_tensor

REFERENCES = json.loads((ROOT / "tests/data/reference_values.json").read_text())


@pytest.mark.parametrize("reference", REFERENCES)
def test_reference_values(reference):
    x = np.array(reference["configuration"])
    energy, gradient = energy_and_gradient(POTENTIAL, x)
    assert energy == pytest.approx(reference["energy"], abs=1e-9)
    assert gradient == pytest.approx(np.array(reference["gradient"]), abs=2e-7)
    assert inertia_tensor(x, Constants()) == pytest.approx(np.array(reference["inertia"]), abs=1e-6)


@pytest.mark.parametrize("baryons", [*range(2, 12), 16, 17, 23, 60, 128])
def test_tuned_kernel_equals_the_plain_one(rng, baryons):
    x = random_configuration(rng, baryons)
    plain = np.empty_like(x)
    energy, gradient = energy_and_gradient(POTENTIAL, x)
    assert energy == pytest.approx(plain_energy_gradient(POTENTIAL.table, x, plain), abs=1e-10)
    assert gradient == pytest.approx(plain, abs=1e-10)


@pytest.mark.parametrize("r", [0.5, 3.0, 4.1, 7.09, 7.102, 11.9, 25.0, 1e9])
def test_pair_energy_is_the_papers_formula_at_any_distance(rng, r):
    x = random_configuration(rng, 2)
    direction = (x[0, :3] - x[1, :3]) / np.linalg.norm(x[0, :3] - x[1, :3])
    x[0, :3] = x[1, :3] + r * direction
    first, second = Rotation.from_quat(x[:, 3:], scalar_first=True)
    rotation = (first * second.inv()).as_matrix()
    v0, v1, v2 = harmonics_from_channels(*published_channels(np.array(r)))
    expected = v0 + v1 * np.trace(rotation) + v2 * direction @ rotation @ direction
    assert energy_of(POTENTIAL, x) == pytest.approx(expected, rel=1e-8, abs=1e-8)


def attracting_pair(r):
    return np.array([[0, 0, 0, 1, 0, 0, 0], [r, 0, 0, 0, 0, 0, 1]], dtype=float)


def test_the_table_follows_the_attractive_channel_across_its_join_without_ringing():
    radii, step = np.linspace(JOIN - 0.05, JOIN + 0.05, 401), 1e-5
    exact = published_channels(radii[:, None] + step * np.arange(-1, 2))[2]
    energies = [energy_of(POTENTIAL, attracting_pair(r)) for r in radii]
    assert energies == pytest.approx(exact[:, 1], abs=1e-7)
    curvatures = np.array([hessian_of(POTENTIAL, attracting_pair(r))[0, 0] for r in radii])
    away = np.abs(radii - 7.0975) > 0.0026
    assert curvatures[away] == pytest.approx(np.diff(exact, 2)[away, 0] / step**2, abs=1e-4)


def test_the_wall_keeps_rising_inside_the_table(rng):
    x = random_configuration(rng, 2)
    inside = [np.vstack([[r, 0, 0, *x[0, 3:]], [0, 0, 0, *x[1, 3:]]]) for r in (0.1, 0.3, 0.5)]
    assert (np.diff([energy_of(POTENTIAL, pair) for pair in inside]) < 0).all()


def test_harmonics_and_channels_are_inverse(rng):
    values = rng.normal(size=(3, 5))
    assert np.array(channels_from_harmonics(*harmonics_from_channels(*values))) == pytest.approx(
        values
    )


def test_a_position_that_is_not_a_number_gives_no_number(rng):
    x = random_configuration(rng, 5)
    x[2, 0] = np.nan
    assert np.isnan(energy_of(POTENTIAL, x))


@pytest.mark.parametrize("baryons", [2, 5, 10])
def test_energy_is_unchanged_by_random_symmetries(rng, baryons):
    x = random_configuration(rng, baryons)
    for trial in range(20):
        moved = Operation.random(rng, baryons, mirror=trial % 2)(x)
        moved[:, :3] += rng.normal(size=3)
        assert energy_of(POTENTIAL, moved) == pytest.approx(energy_of(POTENTIAL, x), abs=1e-11)


def test_gradient_and_hessian_match_finite_differences(rng):
    x, h = random_configuration(rng, 4), 1e-4
    steps = h * np.eye(24)

    def at(step):
        return energy_of(POTENTIAL, displaced(x, step))

    slopes = [(at(a) - at(-a)) / (2 * h) for a in steps]
    curvatures = [
        [(at(a + b) - at(a - b) - at(b - a) + at(-a - b)) / (4 * h * h) for a in steps]
        for b in steps
    ]
    assert frame_components(x, energy_and_gradient(POTENTIAL, x)[1]) == pytest.approx(
        slopes, abs=1e-6
    )
    assert hessian_of(POTENTIAL, x) == pytest.approx(np.array(curvatures), abs=1e-5)


@pytest.mark.parametrize("name", ["2a", "3a", "7b"])
def test_a_minimum_has_exactly_nine_zero_modes(name):
    x = minimum(name).coordinates
    hessian, modes = hessian_of(POTENTIAL, x), zero_modes(x)
    assert (np.abs(np.linalg.eigvalsh(hessian)) < 1e-7).sum() == 9
    assert modes @ modes.T == pytest.approx(np.eye(9))
    assert np.abs(hessian @ modes.T).max() < 1e-7
