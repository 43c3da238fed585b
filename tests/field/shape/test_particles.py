"""From particles to a field, and back."""

from dataclasses import replace

import numpy as np
import pytest

from skyrmegraph.errors import UserError
from skyrmegraph.field.energy import degree_of
from skyrmegraph.field.shape.particles import read_back
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model.quaternions import random_quaternions


@pytest.fixture
def particles(rng):
    places = 2 * np.eye(3) - 1 + rng.normal(scale=0.15, size=(3, 3))
    return np.hstack([1.6 * places, random_quaternions(rng, 3)])


def test_random_particles_are_read_back(particles):
    field = Space.of(LIGHTLY_BOUND).start(particles)
    assert degree_of(field) == pytest.approx(3, abs=0.006)
    found = read_back(field, 3)
    for particle in particles:
        nearest = found[np.linalg.norm(found[:, :3] - particle[:3], axis=1).argmin()]
        assert nearest[:3] == pytest.approx(particle[:3], abs=0.02)
        assert abs(nearest[3:] @ particle[3:]) > np.cos(0.01)


def test_the_wrong_number_of_particles_is_refused(particles):
    with pytest.raises(UserError, match="not 4 separate Skyrmions"):
        read_back(Space.of(LIGHTLY_BOUND).start(particles), 4)


def test_a_flipped_coefficient_is_not_taken_for_a_skyrmion(particles):
    field = Space.of(LIGHTLY_BOUND).start(particles)
    flipped = field.coefficients.copy()
    flipped[:, 5, 5, 5] *= -1
    assert read_back(replace(field, coefficients=flipped), 3) == pytest.approx(read_back(field, 3))
