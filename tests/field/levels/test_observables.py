"""Moments, transitions and vibrations of rigid bodies, against formulas and separate code."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from skyrmegraph import FieldModel, UserError, published
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.density import baryon_density
from skyrmegraph.field.theory import STANDARD

MODEL = FieldModel("standard", spacing=0.3, margin=5, threads=1, fields={"modes": 5})
FERMI = 197.327 / (42.46 * 5.161)
STATE = ["isospin", "spin", "parity", "level", "protons"]


@cache
def minimum(baryons):
    return MODEL.relax(MODEL.rational_map(baryons))


@cache
def moments(baryons):
    return MODEL.moments(minimum(baryons))


def test_the_nucleon_has_the_moments_of_adkins_nappi_and_witten():
    square, nucleon, gap = (FERMI * hedgehog(STANDARD).radius / 197.327) ** 2, 938.9, 293.1
    scalar, vector = 4 * square * nucleon * gap / 9, 2 * nucleon / gap
    found = moments(1).query("spin == 0.5").set_index("protons")
    expected = [(scalar + vector) / 4, (scalar - vector) / 4]
    assert list(found["magnetic_moment_nm"][[1, 0]]) == pytest.approx(expected, rel=0.01)
    assert found["matter_radius_fm"][1] == pytest.approx(0.700, rel=0.01)


def test_the_deuteron_has_the_moments_that_separate_code_gives():
    deuteron = moments(2).query("isospin == 0 and spin == 1").iloc[0]
    columns = ["charge_radius_fm", "quadrupole_efm2", "magnetic_moment_nm"]
    assert list(deuteron[columns]) == pytest.approx([0.952, 0.088, 0.770], rel=0.01)


@pytest.mark.parametrize("baryons", [1, 2, 3])
def test_a_low_spin_has_no_moment_of_higher_rank(baryons):
    table = moments(baryons)
    assert (table.query("spin < 1")["quadrupole_efm2"] == 0).all()
    assert (table.query("spin == 0")["magnetic_moment_nm"] == 0).all()
    assert len(table.query("spin < 1"))


def quadrupole_tensor(field):
    """int rho (3 x x - r^2) of the charge, in e fm^2."""
    points, weights = zip(*(axis.quadrature for axis in field.grid.axes), strict=True)
    charges = (baryon_density(field, points) * np.einsum("x,y,z->xyz", *weights)).ravel() / 2
    x = np.reshape(np.meshgrid(*points, indexing="ij"), (3, -1))
    x -= (x @ charges / charges.sum())[:, None]
    second = FERMI**2 * (x * charges) @ x.T
    return 3 * second - np.trace(second) * np.eye(3)


@pytest.mark.parametrize("baryons", [6, 8])
def test_the_e2_strengths_from_a_ground_state_add_up_to_the_square_of_the_quadrupole(baryons):
    spin, table = {6: 1, 8: 0}[baryons], MODEL.transitions(minimum(baryons))
    down = table.query(f"multipole == 'E2' and to_spin == {spin} and to_level == 0")
    upwards = (down["strength"] * (2 * down["from_spin"] + 1) / (2 * spin + 1)).sum()
    if spin:  # the ground state's own moment is one more term
        own = moments(baryons).query("isospin == 0 and spin == 1")["quadrupole_efm2"].iloc[0]
        upwards += 5 / (16 * np.pi) * 10 * own**2
    total = 5 / (24 * np.pi) * (quadrupole_tensor(minimum(baryons)._field) ** 2).sum()
    assert upwards == pytest.approx(total, rel=0.005)


def test_transitions_obey_the_rules_of_spin_and_parity():
    model = FieldModel(spacing=0.5, threads=1)
    table = pd.concat(model.transitions(model.start(name)) for name in ("2a", "4a"))
    rank = table["multipole"].str[1].astype(int)
    assert set(rank) >= {2, 3}
    assert (table["from_parity"] * table["to_parity"] == (-1) ** rank).all()
    assert ((table["from_spin"] - table["to_spin"]).abs() <= rank).all()
    assert (table["from_spin"] + table["to_spin"] >= rank).all()


@pytest.mark.parametrize("mirror", [False, True])
def test_turning_the_field_changes_no_moment(rng, mirror):
    space, isospace = (Rotation.from_quat(rng.normal(size=4)) for _ in range(2))
    turned = minimum(3).transformed(rotation=space, isorotation=isospace, mirror=mirror)
    before, after = (t.set_index(STATE).sort_index() for t in (moments(3), MODEL.moments(turned)))
    assert before.index.equals(after.index)
    for column in ("charge_radius_fm", "quadrupole_efm2", "magnetic_moment_nm"):
        assert list(after[column]) == pytest.approx(list(before[column]), abs=0.01, nan_ok=True)


@pytest.mark.parametrize("baryons", [2, 3])
def test_the_multiplets_under_the_pion_mass_are_the_published_ones(baryons):
    model = FieldModel("standard", threads=1, fields={"modes": 9})
    ours = model.vibrations(minimum(baryons))
    theirs = published.table("published_multiplets").query(f"B == {baryons} and frequency < 1")
    both = theirs.merge(ours, on=["irrep", "degeneracy"])
    assert ((both["frequency_x"] - both["frequency_y"]).abs() < 0.015).sum() == len(theirs)


def test_modes_above_the_pion_mass_do_not_spoil_the_multiplets_of_the_cube():
    table = FieldModel("standard", threads=1).vibrations(minimum(4))
    assert sorted(table["irrep"]) == ["A1g", "A2u", "Eg", "T1u", "T2g", "T2g", "T2u"]


def test_one_quantum_gives_the_dodecahedron_the_spin_of_lithium():
    (multiplet,) = MODEL.vibrations(minimum(7)).itertuples()
    assert (multiplet.irrep, multiplet.degeneracy) == ("Hg", 5)
    assert multiplet.zero_point_energy == pytest.approx(5 * 42.46 * multiplet.frequency / 2)
    assert MODEL.quantize(minimum(7), isospin=0.5, spin=1.5).empty
    lowest = MODEL.harmonic_levels(minimum(7)).iloc[0]
    assert (lowest["isospin"], lowest["spin"], lowest["parity"]) == (0.5, 1.5, -1)


def test_a_nucleus_fixes_the_units():
    model = MODEL.calibrated(minimum(3), "helium-3", mass_mev=2808.4, charge_radius_fm=1.97)
    (mass,) = model.quantize(minimum(3), isospin=0.5, spin=0.5)["energy_mev"]
    (radius,) = model.moments(minimum(3)).query("spin == isospin == 0.5 and protons == 2")[
        "charge_radius_fm"
    ]
    assert (mass, radius) == pytest.approx((2808.4, 1.97))
    with pytest.raises(UserError, match="has B = 12"):
        MODEL.calibrated(minimum(3), "12C")
