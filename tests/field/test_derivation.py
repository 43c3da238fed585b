"""Held fields, and the point model that is fitted to them."""

import numpy as np
import pytest
from support import random_configuration

from skyrmegraph import FieldModel, Model
from skyrmegraph.errors import UserError
from skyrmegraph.field.derive.bond import Bond, pair
from skyrmegraph.field.derive.fit import fitted_potential
from skyrmegraph.field.derive.samples import MINIMUM, PAIR, Sample
from skyrmegraph.model.energy import energy_of
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.potential import RADII, Potential
from skyrmegraph.model.quaternions import random_quaternions

SAME, ATTRACTIVE, PARALLEL = np.eye(4)[[0, 1, 3]]


@pytest.fixture(scope="module")
def model():
    return FieldModel(derivation={"largest_B": 4})


# From a trial by separate code, which read the distance back and did not correct it.
@pytest.mark.parametrize(
    ("turn", "r", "energy"),
    [(ATTRACTIVE, 4, -0.331), (ATTRACTIVE, 6, -0.118), (SAME, 5, 0.455), (PARALLEL, 6, 0.176)],
)
def test_a_held_pair_has_the_energy_of_the_trial(model, turn, r, energy):
    assert model.held_energy(pair(r, turn)) == pytest.approx(energy, abs=0.002)


def test_a_held_energy_is_unchanged_by_random_symmetries(model, rng):
    x = Model().lattice_start("3a") + rng.normal(scale=0.03, size=(3, 7))
    x[:, 3:] /= np.linalg.norm(x[:, 3:], axis=1, keepdims=True)
    moved = Operation.random(rng, 3, mirror=True)(x)
    assert model.held_energy(moved) == pytest.approx(model.held_energy(x), abs=0.002)


def test_a_minimums_own_particles_are_held_at_its_energy(model):
    relaxed = model.relax(model.start("3a"))
    assert model.held_energy(relaxed.particles()) == pytest.approx(relaxed.energy, abs=0.003)


def test_skyrmions_that_overlap_have_no_held_energy(model):
    with pytest.raises(UserError, match="Skyrmions"):
        model.held_energy(pair(0.8, ATTRACTIVE))


def test_the_fit_recovers_a_potential_of_its_own_form(rng):
    r = RADII / 4
    dipoles = (3 + 12 * r + 16 * r**2) * np.exp(4 - 4 * r) / r**3 / 31
    known = Potential.from_function(
        lambda _: [dipoles, 2 * dipoles, -dipoles, 0.1 * np.exp(3 - 3 * r)]
    )
    pairs = [pair(distance, random_quaternions(rng)) for distance in np.linspace(3, 9, 60)]
    clusters = [random_configuration(rng, baryons) for baryons in (3, 4, 5) * 10]
    samples = [
        Sample(PAIR if len(x) == 2 else MINIMUM, 0, x, energy_of(known, x))
        for x in pairs + clusters
    ]
    fitted = fitted_potential(Bond(4, 1, 1), [*samples, Sample(MINIMUM, 0, clusters[0], None)])
    within = (RADII > 3) & (RADII < 10)
    assert fitted.values[within] == pytest.approx(known.values[within], rel=1e-4)


def test_a_derived_model_gives_larger_fields_than_it_was_fitted_to(model):
    points = model.point_model()
    assert pytest.approx((87.49, 213.97), abs=0.01) == (points.constants.M, points.constants.L)
    assert vars(points.units) == pytest.approx(vars(model.units))
    tested = points.held.query("tested")
    assert set(tested["B"]) == {5, 6}
    assert points.held.query("not tested")["B"].max() == 4
    own, published = (each.relax(each.lattice_start("5a")) for each in (points, Model()))
    field = model.relax(model.start(own)).energy
    assert abs(own.energy - field) < abs(published.energy - field) / 4
    again = Model(potential="lightly_bound", derivation={"largest_B": 4})
    assert again.energy(own) == pytest.approx(own.energy, abs=1e-12)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "merge into a torus"),
        ({"potential": [2, 7.84]}, "merge: their centres come within 0.5"),
        ({"potential": [2, 30]}, "as the unit of length, the same model is"),
    ],
)
def test_a_theory_without_particles_is_refused_with_the_cause(keys, cause):
    with pytest.raises(UserError, match=cause):
        FieldModel("standard", **keys).point_model()
