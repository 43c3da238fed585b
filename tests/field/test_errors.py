"""The stated errors of grid and box, against hedgehogs whose profile is solved on a line."""

from functools import cache

import numpy as np
import pytest

from skyrmegraph import FieldModel
from skyrmegraph.field import tolerances
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.levels.multipoles import Currents
from skyrmegraph.field.models import space_of
from skyrmegraph.field.optimize.relax import quench

HBAR, MEV = 42.46, 5.161
FERMI = 197.327 / (HBAR * MEV)
UNITS = {"hbar": HBAR, "energy_unit_mev": MEV, "threads": 1}


@cache
def nucleon(space):
    """The relaxed B = 1 of a space. A massless one takes seconds, and serves in any units."""
    grid = {"spacing": space.resolution.spacing, "margin": space.resolution.margin}
    model = FieldModel("mine", **space.theory.coefficients, **grid, threads=1)
    return model.relax(model.rational_map([0, 1], [1]))


def isovector_square(profile):
    """The mean r^2 of the isospin density, which is that of the moment of inertia."""
    r, weights, f, slope = profile._samples()
    theory, sines = profile.theory, np.sin(f) ** 2
    density = r**2 * (theory.c2 + theory.c4 * slope**2) + sines * (theory.c4 + theory.c6 * slope**2)
    return np.average(r**2, weights=weights * sines * density)


@pytest.mark.filterwarnings("ignore:.*margin")
@pytest.mark.parametrize(
    ("settings", "share"),
    [
        ({"alpha": 0, "m": 0, "spacing": 0.3, "margin": 30}, 0.01),
        ({"alpha": 0, "m": 0.25}, 0.01),
        ({"alpha": 0, "m": 0.5, "margin": 6}, 0.2),
        ({"alpha": 0, "m": 1}, 0.01),
        ({"alpha": 0, "m": 2}, 0.01),
        ({"alpha": 0.95, "m": 1}, 0.01),
        ({"c6": 1, "potential": [2]}, 0.01),
    ],
    ids=str,
)
def test_the_errors_of_a_nucleon_cover_the_exact_values_and_are_small(settings, share):
    model = FieldModel("mine", **settings, **UNITS)
    field = nucleon(model._space)
    exact = hedgehog(field._field.theory)

    def covers(value, error, expected):
        assert abs(value - expected) < error < share * abs(expected)

    covers(field.radius, field.radius_error, exact.radius)
    covers(field.inertia[0, 0], field.inertia_error * exact.moment, exact.moment)
    for spin in (0.5, 1.5):
        (level,) = model.quantize(field, isospin=spin, spin=spin).itertuples()
        mass = exact.energy + HBAR**2 * spin * (spin + 1) / (2 * exact.moment)
        covers(level.energy_mev, level.grid_error_mev, MEV * mass)
    proton = model.moments(field).query("spin == 0.5 and protons == 1").iloc[0]
    covers(proton["matter_radius_fm"], proton["matter_radius_error_fm"], FERMI * exact.radius)
    # Adkins, Nappi and Witten (1983)
    moment = 938.272 / MEV * (exact.radius**2 / exact.moment / 6 + exact.moment / HBAR**2 / 3)
    covers(proton["magnetic_moment_nm"], proton["magnetic_moment_error_nm"], moment)
    if exact.theory.m:
        radius = FERMI * np.sqrt((exact.radius**2 + isovector_square(exact)) / 2)
        covers(proton["charge_radius_fm"], proton["charge_radius_error_fm"], radius)


def test_the_box_holds_the_tail_of_a_very_light_pion():
    space = space_of({"alpha": 0, "m": 0.03, "spacing": 0.45})
    start = space.start(np.array([[0.0, 0, 0, 1, 0, 0, 0]]))
    currents = Currents(quench(start, 1, tolerances.ON_COARSE_GRID).field)
    square = np.average(currents.distances**2, weights=currents.isospins()[0, 0])
    assert square**0.5 == pytest.approx(isovector_square(hedgehog(space.theory)) ** 0.5, rel=0.01)


def test_the_lightly_bound_nucleon_has_one_state_with_isospin_equal_to_spin():
    model = FieldModel(threads=1)
    assert len(model.quantize(nucleon(model._space), isospin=0.5, spin=0.5)) == 1
    assert model.quantize(nucleon(model._space), isospin=0.5, spin=1.5).empty


def test_the_massless_delta_has_the_mass_that_its_units_were_fitted_to():
    model = FieldModel("massless", threads=1)
    delta = model.quantize(nucleon(model._space), isospin=1.5, spin=1.5)
    assert delta["energy_mev"][0] == pytest.approx(1232, abs=1.5)


def test_helium_3_and_the_triton_have_the_radii_that_separate_code_gives():
    model = FieldModel("standard", threads=1)
    moments = model.moments(model.relax(model.rational_map(3))).query("spin == isospin == 0.5")
    assert list(moments["charge_radius_fm"]) == pytest.approx([1.144, 1.020], abs=0.001)


def test_the_errors_of_the_torus_cover_what_a_finer_grid_gives():
    def tables(spacing, margin):
        model = FieldModel(
            "standard", spacing=spacing, margin=margin, fields={"modes": 2}, threads=1
        )
        torus = model.relax(model.rational_map([0, 0, 1], [1]))
        methods = model.vibrations, model.harmonic_levels, model.moments, model.transitions
        return [method(torus) for method in methods]

    rough, fine = tables(0.32, 5), tables(0.2, 7)
    for table, column, error in (
        (0, "frequency", "frequency_error"),
        (1, "energy_mev", "grid_error_mev"),
        (2, "charge_radius_fm", "charge_radius_error_fm"),
        (2, "quadrupole_efm2", "quadrupole_error_efm2"),
        (2, "magnetic_moment_nm", "magnetic_moment_error_nm"),
        (3, "strength", "strength_error"),
    ):
        known = rough[table][column].abs() > 1e-6
        changes = (rough[table][column] - fine[table][column]).abs()
        assert known.any()
        assert (changes <= rough[table][error])[known].all(), column
        assert (fine[table][error] < rough[table][error])[known].all(), column
    assert len(rough[3]) == len(fine[3])
    assert (rough[3]["strength_error"] < 0.1 * rough[3]["strength"]).all()
