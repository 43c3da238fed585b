"""Coulomb energies and form factors, against Gaussian clouds, the hedgehog and separate code."""

import numpy as np
import pytest
from scipy.special import erf, spherical_jn

from skyrmegraph.field.grid import Resolution
from skyrmegraph.field.levels.form_factors import coulomb_integrals, form_factors, wavenumbers
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.quantum.tensors import solid_harmonics

GRID = Resolution(spacing=0.3, margin=5, core=2, widening=2).grid(np.array([1, 1, 2]))
NODES = GRID.nodes().reshape(3, -1)
RANKS = np.repeat(range(4), [1, 3, 5, 7])


def cloud(centre, width):
    volumes = np.einsum("x,y,z->xyz", *(axis.widths for axis in GRID.axes)).ravel()
    squares = ((NODES - np.c_[centre]) ** 2).sum(axis=0)
    return volumes * np.exp(-squares / (2 * width**2)) / (2 * np.pi * width**2) ** 1.5


def test_two_gaussian_clouds_have_their_exact_coulomb_energies():
    clouds = np.array([cloud([0, 0.1, 2], 0.6), cloud([0, 0.1, -2], 0.8)])
    own, mutual = 1 / (2 * np.pi**0.5 * np.array([0.6, 0.8])), erf(4 / 2**0.5) / 4 / 2
    expected = np.array([[own[0], mutual], [mutual, own[1]]])
    assert coulomb_integrals(GRID.axes, clouds) == pytest.approx(expected, rel=0.002)


def test_a_displaced_gaussian_cloud_has_its_exact_form_factors():
    centre, q = np.array([0.6, -0.5, 1.1]), wavenumbers(STANDARD)[:, None]
    moments, distance = solid_harmonics(NODES) * cloud(centre, 0.6), np.linalg.norm(centre)
    found = form_factors(STANDARD, np.linalg.norm(NODES, axis=0), moments)
    angular = solid_harmonics(np.c_[centre] / distance).T
    expected = np.exp(-((0.6 * q) ** 2) / 2) * spherical_jn(RANKS, q * distance) * angular
    assert found == pytest.approx(expected, abs=1e-4)
