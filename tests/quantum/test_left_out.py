"""Vibrations, and the bound on the unrestricted model."""

import numpy as np
import pytest
from support import POTENTIAL, explored, minimum

from skyrmegraph.model.constants import Constants
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.published_potential import published_channels
from skyrmegraph.quantum.binding import most_binding
from skyrmegraph.quantum.vibrations import frequencies, zero_point_energy

CONSTANTS = Constants()


@pytest.mark.parametrize(("name", "expected"), [("2a", 7.1), ("7a", 75.3)])
def test_zero_point_energies(name, expected):
    omegas = frequencies(POTENTIAL, minimum(name).coordinates, CONSTANTS)
    assert len(omegas) == 6 * int(name[0]) - 9
    assert zero_point_energy(omegas, CONSTANTS) == pytest.approx(expected, abs=0.05)


def test_the_pair_vibrates_as_its_radial_function_says():
    x = minimum("2a").coordinates
    r, step = np.linalg.norm(x[0, :3] - x[1, :3]), 1e-3
    curvature = np.diff(published_channels(r + step * np.arange(-1, 2))[2], 2)[0] / step**2
    stretch = np.sqrt(curvature / (CONSTANTS.M / 2))
    assert np.abs(frequencies(POTENTIAL, x, CONSTANTS) / stretch - 1).min() < 1e-4


def test_a_saddle_has_one_imaginary_frequency():
    for saddle in explored(4).saddles:
        assert (frequencies(POTENTIAL, saddle.coordinates, CONSTANTS) < 0).sum() == 1


def test_the_published_model_binds_nothing_up_to_ten():
    assert [b for b in range(2, 14) if most_binding(POTENTIAL, b, CONSTANTS)] == [11, 12, 13]
    assert most_binding(POTENTIAL, 2, Constants(hbar=5)) > 0


@pytest.mark.parametrize("baryons", [2, 5])
def test_the_bound_for_a_morse_well(baryons):
    depth, rate, constants = 0.5, 1.2, Constants(hbar=2.0)

    def channels(r):
        well = depth * ((1 - np.exp(-rate * (r - 4))) ** 2 - 1)
        return well + 1, well, well + 2

    quantum = constants.hbar * rate / np.sqrt(2 * baryons * constants.M / 4)
    exact = baryons * (baryons - 1) / 2 * (np.sqrt(depth) - quantum / 2) ** 2
    found = most_binding(Potential.from_function(channels), baryons, constants)
    assert found == pytest.approx(exact, rel=1e-4)
