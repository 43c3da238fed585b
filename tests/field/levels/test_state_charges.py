"""The charges of states, against the hedgehog, sum rules, brute force and separate code."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import trapezoid
from scipy.special import spherical_jn

from skyrmegraph import FieldModel, published
from skyrmegraph.field.densities import jet_at
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.levels.bound_modes import bound_modes
from skyrmegraph.field.levels.form_factors import coulomb_integrals
from skyrmegraph.field.levels.multipoles import Currents
from skyrmegraph.field.levels.shells import Shells, shell_radii
from skyrmegraph.field.levels.state_charges import nucleon_coulomb_integrals
from skyrmegraph.field.shape.density import baryon_density
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.figures.fields.against_experiment import draw_binding, draw_form_factors
from skyrmegraph.model.quaternions import normalised
from skyrmegraph.reports.fields.landscapes import charge_tables
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.nuclei import MeasuredCharge, least_isospins, nucleus_rows
from skyrmegraph.stages.fields.observables import Q_PER_FM, R_FM, first_zero
from skyrmegraph.stages.fields.spectrum import FieldSpectrum
from skyrmegraph.stages.fields.vibrations import in_units, vertex_row
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.storage import as_frame, write_table

QUANTUM = {"rigid_max_isospin": 1, "rigid_max_spin": 3}
MODEL = FieldModel("standard", spacing=0.28, margin=5, threads=1, quantum=QUANTUM)
FERMI = 197.327 / (42.46 * 5.161)
STATE = ["isospin", "spin", "parity", "level", "protons"]


@cache
def minimum(baryons):
    return MODEL.relax(MODEL.rational_map(baryons))


@cache
def table(name, baryons):
    return getattr(MODEL, name)(minimum(baryons))


def test_the_nucleons_on_a_grid_are_those_of_the_radial_profile():
    nucleons = table("moments", 1).query("spin == 0.5").set_index("protons").loc[[1, 0]]
    radial = 1.43996 / FERMI * np.array(nucleon_coulomb_integrals(STANDARD))
    assert radial == pytest.approx([0.884, 0.016], abs=0.0005)
    assert list(nucleons["coulomb_mev"]) == pytest.approx(radial, rel=0.01)
    assert (nucleons["binding_mev"].abs() < nucleons["binding_error_mev"]).all()


def test_a_sextic_term_enters_the_nucleons_coulomb_energy():
    model = FieldModel("mine", c2=1, c4=1, c6=1, potential=[2], threads=1)
    field = model.rational_map(1)._field
    currents = Currents(field)
    isospin = np.einsum("aan->n", currents.isospins()[:, :3])
    nucleons = (currents.baryons + np.outer([1, -1], isospin / isospin.sum())) / 2
    on_grid = np.diag(coulomb_integrals(field.grid.axes, nucleons))
    assert nucleon_coulomb_integrals(field.theory) == pytest.approx(on_grid, rel=0.02)


def test_proton_and_neutron_together_have_the_hedgehogs_baryon_density():
    rows = table("charge_densities", 1).query("spin == 0.5 and r_fm < 3")
    found = rows.groupby("r_fm")["density_e_per_fm3"].sum()
    r, f = np.maximum(found.index.to_numpy() / FERMI, 0.01), hedgehog(STANDARD)
    exact = np.sin(f(r)) ** 2 * (f(r - 0.01) - f(r + 0.01)) / 0.02 / (2 * np.pi**2 * r**2)
    errors = abs(found * FERMI**3 - exact) / exact.max()
    assert errors[0.15:].max() < 0.01
    assert errors.max() < 0.02  # at the centre, no average hides the error of the spline's slope


@pytest.mark.parametrize(("baryons", "spin"), [(2, 1), (4, 0)])
def test_the_torus_and_the_cube_have_no_charge_at_their_centres(baryons, spin):
    rows = table("charge_densities", baryons).query(f"isospin == 0 and spin == {spin}")
    density = rows.set_index("r_fm")["density_e_per_fm3"]
    assert density[0] == pytest.approx(0, abs=1e-4 * density.max())
    assert density.min() > -1e-4 * density.max()


def test_the_neutron_has_no_charge():
    neutron = "spin == 0.5 and protons == 0"
    assert table("form_factors", 1).query(neutron)["form_factor"].iloc[0] == pytest.approx(0)
    rows = table("charge_densities", 1).query(neutron)
    shells = 4 * np.pi * rows["r_fm"] ** 2 * rows["density_e_per_fm3"] * 0.1
    assert shells.sum() == pytest.approx(0, abs=1e-3)


def test_a_shells_mean_is_that_of_the_density_at_random_points(rng):
    field = MODEL.rational_map(7)._field
    currents, radii = Currents(field), shell_radii(STANDARD)
    means = Shells(field, currents).baryons()
    directions = normalised(rng.normal(size=(20000, 3)))
    for index in (10, 15, 20):
        points = currents.centre + radii[index] * directions
        phi, slopes = jet_at(field, points.T)
        values = np.linalg.det(np.array([phi, *slopes]).transpose(2, 0, 1)) / (-2 * np.pi**2)
        assert means[index] == pytest.approx(values.mean(), abs=4 * values.std() / 20000**0.5)


def test_the_cube_has_the_charges_that_separate_code_gives():
    ground = table("moments", 4).query("isospin == spin == 0").iloc[0]
    curve = table("form_factors", 4).query("isospin == spin == 0").set_index("q_per_fm")
    assert list(curve["form_factor"][[0, 1, 2]]) == pytest.approx([1, 0.7734, 0.3181], rel=0.01)
    columns = ["coulomb_mev", "first_zero_per_fm", "binding_mev"]
    assert list(ground[columns]) == pytest.approx([2.229, 3.003, 590], rel=0.01)


@pytest.mark.parametrize("baryons", [2, 3, 4])
def test_the_slope_of_each_form_factor_and_each_density_give_the_stated_radius(baryons):
    stated = table("moments", baryons).query("protons > 0").set_index(STATE).sort_index()
    curves = table("form_factors", baryons).query("protons > 0 and q_per_fm == 0.05")
    slopes = (1 - curves.set_index(STATE).sort_index()["form_factor"]) / 0.05**2
    assert list((6 * slopes) ** 0.5) == pytest.approx(list(stated["charge_radius_fm"]), rel=0.003)
    for state, rows in table("charge_densities", baryons).query("protons > 0").groupby(STATE):
        shells = 4 * np.pi * rows["r_fm"] ** 2 * rows["density_e_per_fm3"] * 0.1
        radius = (shells @ rows["r_fm"] ** 2 / state[-1]) ** 0.5
        expected = state[-1], stated["charge_radius_fm"][state]
        assert (shells.sum(), radius) == pytest.approx(expected, rel=0.005)


def test_the_deuterons_transition_form_factor_is_a_share_of_its_bodys():
    """From J = 1 with K = 0, three fifths of the torus's squared quadrupole go to J = 3."""
    field = minimum(2)._field
    points, weights = zip(*(axis.quadrature for axis in field.grid.axes), strict=True)
    shares = (baryon_density(field, points) * np.einsum("x,y,z->xyz", *weights)).ravel() / 2
    x = np.reshape(np.meshgrid(*points, indexing="ij"), (3, -1))
    x -= (x @ shares)[:, None]
    axis, r = np.linalg.eigh((x * shares) @ x.T)[1][:, 0], np.linalg.norm(x, axis=0)
    legendre = 1.5 * (axis @ x / r) ** 2 - 0.5
    found = table("transition_form_factors", 2).query("from_spin == 3 and to_spin == 1")[5::20]
    body = spherical_jn(2, np.outer(found["q_per_fm"], FERMI * r)) @ (shares * legendre)
    assert len(found) == 5
    assert list(found["form_factor"]) == pytest.approx(-((5 * 3 / 5) ** 0.5) * body, abs=1e-3)


def stored(folder, tables):
    for name, rows in ({"minima": []} | tables).items():
        write_table(
            folder / f"{name}.parquet", name, rows, {"settings": {"B": int(folder.name[1:])}}
        )
    return FieldResults(folder)


def test_mirror_nuclei_differ_by_their_coulomb_energies_and_are_drawn_as_stored(tmp_path):
    spectrum = MODEL._spectrum(landscape := MODEL._landscape([minimum(3)]))
    spectrum.add_rigid(landscape.minima)
    results = stored(tmp_path / "B3", spectrum.rows | {"nuclei": nucleus_rows(3, spectrum.rows, 8)})
    gaps = {row["method"]: row["difference_mev"] for row in charge_tables([results])["mirrors"]}
    coulomb = (
        table("moments", 3).query("spin == isospin == 0.5").set_index("protons")["coulomb_mev"]
    )
    expected = {"rigid": coulomb[2] - coulomb[1] - (0.884 - 0.016), "measured": 0.764}
    assert gaps == pytest.approx(expected, abs=0.002)
    lines = {
        line.get_label(): line.get_ydata() for line in draw_form_factors(results).axes[0].lines
    }
    helium = table("form_factors", 3).query("spin == isospin == 0.5 and protons == 2")
    assert lines["3He, 1/2⁺, rigid"] == pytest.approx(helium["form_factor"].abs().to_numpy())
    assert {"3He, measured", "3H, measured"} < lines.keys()


def test_a_nucleus_has_its_lowest_levels_whatever_sectors_are_asked_for():
    def lowest(**sectors):
        settings = QuantumSettings.model_construct(**sectors)
        spectrum = FieldSpectrum(landscape, MODEL._constants, settings, least_isospins(6))
        spectrum.add_rigid(landscape.minima)
        nuclei = as_frame("nuclei", nucleus_rows(6, spectrum.rows, settings.lowest))
        return nuclei.query("method == 'rigid'")[["nucleus", "isospin", "spin", "energy_mev"]]

    landscape = MODEL._landscape([minimum(6)])
    usual = lowest()
    assert usual.equals(lowest(rigid_max_spin=7))
    assert 5 in set(usual.query("nucleus == '6Li'")["spin"])


def test_every_measured_ground_state_has_the_least_isospin():
    grounds = published.table("measured_levels").drop_duplicates("nucleus")
    assert (grounds["isospin"] == abs(grounds["B"] / 2 - grounds["protons"])).all()


def test_carbons_measured_quadrupole_stands_beside_the_lowest_level_like_it(tmp_path):
    levels = [
        {"method": "rigid", "minimum": "12-1", "isospin": 0, "spin": spin, "parity": parity}
        | {"level": n, "energy": n, "complete": True}
        for n, (spin, parity) in enumerate([(0, 1), (2, -1), (2, 1), (2, 1)])
    ]
    moments = [x | {"protons": 6, "quadrupole_efm2": -x["level"], "binding_mev": 9} for x in levels]
    rows = nucleus_rows(12, {"spectrum": levels, "moments": moments, "transitions": []}, 8)
    results = stored(tmp_path / "B12", {"nuclei": rows})
    assert [bar.get_height() for bar in draw_binding([results]).axes[-1].patches] == [-2, 6]


def test_the_zero_point_sum_of_the_tetrahedron_is_that_of_its_published_multiplets(rng):
    landscape, constants = MODEL._landscape([minimum(3)]), MODEL._constants
    curvatures = bound_modes(minimum(3)._setting.space, minimum(3)._field, 20, rng).curvatures
    whole, cut = (
        in_units(vertex_row(landscape, landscape.minima[0], some, []), landscape, constants)
        for some in (curvatures, curvatures[:4])
    )
    theirs = published.table("published_multiplets").query("B == 3 and frequency < 1")
    quanta = np.repeat(theirs["frequency"] - 1, theirs["degeneracy"]) * 42.46 * 5.161
    assert whole["zero_point_sum_mev"] == pytest.approx(quanta.sum() / 2, rel=0.03)
    assert (cut["complete"], cut["zero_point_sum_mev"]) == (False, None)


@pytest.mark.parametrize("nucleus", ["3H", "3He", "4He", "12C", "16O"])
def test_a_measured_density_has_its_charge_radius_and_form_factor(nucleus):
    charge = MeasuredCharge.of(nucleus)
    shells = 4 * np.pi * R_FM**2 * charge.density(R_FM)
    transform = trapezoid(shells * np.sinc(np.outer(Q_PER_FM, R_FM) / np.pi), R_FM)
    assert charge.form_factor(Q_PER_FM) == pytest.approx(transform, abs=1e-6)
    radius = published.table("measured_nuclei").set_index("nucleus")["charge_radius_fm"][nucleus]
    assert transform[0] == pytest.approx(1, abs=0.001)
    assert trapezoid(shells * R_FM**2, R_FM) ** 0.5 == pytest.approx(radius, rel=0.02)


def test_the_first_measured_zeros():
    curves = (MeasuredCharge.of(name).form_factor(Q_PER_FM) for name in ("4He", "12C"))
    zeros = [first_zero(Q_PER_FM, curve) for curve in curves]
    assert zeros == pytest.approx([3.145, 1.845], abs=0.002)
