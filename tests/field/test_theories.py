"""Models beyond alpha and m: what holds in any of them, and how they are named and stored."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from skyrmegraph import FieldModel, UserError, read_table
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.hedgehog import has_particles, hedgehog
from skyrmegraph.field.metric import SHIFTS, kinetic_matrix
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND, STANDARD, Theory
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.models import whole_model

SEXTIC = {"c2": 1, "c4": 0.8, "c6": 1, "potential": [2, 0.5]}


@cache
def torus(length=1, energy=1):
    model = FieldModel("mine", threads=1, **Theory(**SEXTIC).rescaled(length, energy).coefficients)
    return model.relax(model.rational_map([0, 0, 1], [1]))


def test_a_minimum_obeys_derrick_and_has_its_energy_as_its_mass():
    relaxed = FieldModel("mine", spacing=0.2, threads=1, **SEXTIC).relax(torus())
    field, total = relaxed._field, relaxed.total_energy
    parts = Theory(1, 0), Theory(0, 0.8), Theory(0, 0, 1), Theory(0, 0, 0, (2, 0.5))
    e2, e4, e6, e0 = (energy_of(replace(field, theory=p)) for p in parts)
    assert e2 + e4 + e6 + e0 == pytest.approx(total)
    assert min(e2, e4, e6, e0) > 0.1 * total
    assert e2 + 3 * e0 == pytest.approx(e4 + 3 * e6, rel=1e-3)
    mass = kinetic_matrix(field)[SHIFTS, SHIFTS]
    assert mass / total == pytest.approx(np.eye(3), abs=1e-3)


@pytest.mark.parametrize(("length", "energy"), [(6, 100), (0.2, 0.05)])
def test_a_model_in_other_units_has_the_same_minimum(length, energy):
    other = torus(length, energy)
    limits = [field._point.extrapolated_energy for field in (other, torus())]
    assert energy * limits[0] == pytest.approx(limits[1], abs=0.01)
    assert length * other.radius == pytest.approx(torus().radius, rel=1e-3)


def test_the_two_namings_give_one_theory():
    light = Theory(0.05, 1, 0, [0.1, 0, 0, 0.95, 0])
    assert (light, light.alpha, light.m) == (LIGHTLY_BOUND, 0.95, 1)
    assert Theory(**SEXTIC).alpha is None
    assert Space.of(Theory(potential=[2])) == Space.of(STANDARD, 0.25, 6)


@pytest.mark.parametrize(("c6", "apart"), [(0.001, True), (1, False)])
def test_the_kind_of_start_follows_from_the_skyrmion(c6, apart):
    model = whole_model(
        load_config(None, {"models": {"lightly_bound": {"c6": c6}}}), "lightly_bound"
    )
    assert Theory.named_by(model) == replace(LIGHTLY_BOUND, c6=c6)
    assert has_particles(Theory.named_by(model)) is apart
    assert model["starts"] == ("particles" if apart else "random")
    assert "spacing" not in model


def test_a_model_nearer_the_bps_limit_gets_a_finer_grid():
    usual, nearer = Theory(**SEXTIC), Theory(0.1, 0.1, 1, (2,))
    coarse, fine = (Space.of(t).resolution.spacing / hedgehog(t).radius for t in (usual, nearer))
    assert fine < 0.75 * coarse


def test_a_saved_field_says_which_theory_it_belongs_to(tmp_path):
    model = FieldModel("mine", threads=1, **SEXTIC)
    with pytest.warns(UserWarning, match=r"Skyrmions3D.jl .* cannot hold c2 = 1, c4 = 0.8, c6 = 1"):
        torus().save(tmp_path / "julia")
    for name in ("torus.parquet", "torus.vti"):
        torus().save(tmp_path / name)
    for name in ("torus.parquet", "torus.vti", "julia"):
        assert model.start(tmp_path / name).energy == pytest.approx(torus().energy, abs=0.2)
    assert model.start(tmp_path / "torus.parquet").energy == torus().energy
    (row,) = read_table(tmp_path / "torus.parquet").to_dict("records")
    assert Theory.named_by(row) == Theory(**SEXTIC)
    assert 'Name="potential">2.0 0.5<' in (tmp_path / "torus.vti").read_text()
    with pytest.warns(UserWarning, match="saved with c2 = 1, c4 = 0.8, c6 = 1, potential"):
        FieldModel("standard", threads=1).start(tmp_path / "julia")


def test_a_file_is_still_the_potential_of_the_particles():
    assert FieldModel(potential="mine.csv")._config.potential == "mine.csv"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"c4": 0}, "no Skyrmion is stable.*shrinks"),
        ({"c2": 0, "c6": 1}, "no Skyrmion is stable.*grows"),
        ({"c2": 0, "c4": 0, "c6": 1, "potential": [1]}, "BPS limit"),
        ({"c2": 0.01, "c4": 0, "c6": 1, "potential": [0, 1]}, "too close to the BPS limit"),
        ({"c6": -1}, "c6 is negative"),
        ({"potential": [1, -0.6]}, "negative at sigma = -1"),
        ({"potential": [-0.1, 1]}, "negative at sigma = 0.95"),
        ({"potential": [1, "x"]}, "potential: 'x' is not a number"),
        ({"alpha": 0, "m": 1, "c6": 1}, "two ways of naming"),
        ({"c2": 1e-4, "c4": 1e-4}, "same model is alpha = 0, m = 0"),
        ({"c4": 0, "c6": 1, "F_pi": 108, "e": 4.84}, "need c4 > 0"),
    ],
)
def test_a_model_that_cannot_work_is_refused_with_the_cause(keys, cause):
    with pytest.raises(UserError, match=cause):
        FieldModel("mine", **keys)
