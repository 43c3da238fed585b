"""Units, densities and wavefunctions, each against an integral or a published value."""

from dataclasses import replace

import numpy as np
import pytest
from support import explored, minimum

from skyrmegraph import FieldModel, Model, UserError, open_results
from skyrmegraph.field.explore.attempts import MINIMUM, Attempt
from skyrmegraph.field.failure import TOUCHES_BOX, FieldFailure
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.system import System
from skyrmegraph.library.fields.skyrme_field import SkyrmeField
from skyrmegraph.stages.fields.field_tables import FieldTables
from skyrmegraph.tables.storage import write_table


def test_the_units_are_those_that_papers_state():
    # With F_pi = 108 MeV and e = 4.84, a pion of 138 MeV has m = 2 * 138 / (F_pi e) = 0.528.
    units = FieldModel("mine", alpha=0, m=0.528, F_pi=108, e=4.84).units
    assert (units.F_pi, units.e, units.pion_mass_mev) == pytest.approx((108, 4.84, 138), rel=1e-3)
    assert units.length_unit_fm == pytest.approx(2 * 197.327 / (4.84 * 108))
    for model in (Model(), FieldModel()):
        units = model.units
        assert (units.F_pi, units.e, units.pion_mass_mev) == pytest.approx((36.1, 3.76, 303), 2e-3)
    with pytest.raises(UserError, match="until it has hbar"):
        FieldModel("mine", alpha=0, m=2).units  # noqa: B018


def test_the_densities_add_up_to_the_baryon_number_and_the_energy():
    model = FieldModel("mine", c2=1, c4=0.7, c6=0.5, potential=[2, 0.5], margin=5, threads=1)
    field = model.rational_map([0, 0.3, 1], [1, 0.2j])
    x, step = np.linspace(-5, 5, 61, retstep=True)
    points = np.stack(np.meshgrid(x, x, x), axis=-1)
    assert field.baryon_density(points).sum() * step**3 == pytest.approx(2, abs=1e-3)
    energy = field.energy_density(points).sum() * step**3
    assert energy == pytest.approx(field.total_energy, rel=1e-3)
    assert field.energy_density([0, 0, 1e3]) == pytest.approx(0, abs=1e-12)


def test_a_wavefunction_has_the_energy_of_its_level():
    model = Model(quantum={"element_length": 0.3})
    ends = (model.relax(point.coordinates) for point in explored(4).minima[:2])
    way, sector = model.connect(*ends), {"isospin": 0, "spin": 0}
    state = model.wavefunction(way, **sector)
    assert state["probability"].sum() == pytest.approx(1, abs=1e-3)
    assert set(state["minimum"]) == {"1", "2"}
    # By Hellmann and Feynman, the kinetic energy is hbar^2 dE / d(hbar^2).
    hbar = model.units.hbar
    lower, level, upper = (
        Model(quantum={"element_length": 0.3}, constants={"hbar": hbar * share**0.5}).quantize(
            way, **sector
        )["energy"][0]
        for share in (0.99, 1, 1.01)
    )
    potential = state["probability"] @ state["energy"] / state["probability"].sum()
    assert potential + (upper - lower) / 0.02 == pytest.approx(level, abs=1e-4)
    for _, edge in state.groupby("edge"):
        along = np.trapezoid(edge["density"], edge["distance"])
        assert along == pytest.approx(edge["probability"].sum(), rel=0.03)


def test_a_rigid_state_is_given_by_its_projections_of_spin():
    model, tetrahedron = Model(), minimum("4a")
    (row,) = model.wavefunction(tetrahedron, isospin=0, spin=3).itertuples()
    assert (row.probability, np.linalg.norm(row.amplitude)) == pytest.approx((1, 1))
    # Time reversal relates the projections m and -m of a level that is not degenerate.
    assert np.abs(row.amplitude) == pytest.approx(np.abs(row.amplitude[::-1]))
    with pytest.raises(UserError, match="leave no level"):
        model.wavefunction(tetrahedron, isospin=0, spin=1)
    with pytest.raises(UserError, match="level must be"):
        model.wavefunction(tetrahedron, isospin=0, spin=0, level=-1)


def test_two_minima_are_the_same_to_connect_when_they_are_to_same_shape(monkeypatch):
    model = FieldModel("standard", spacing=0.35, margin=4, threads=1)
    torus = model.relax(model.rational_map([0, 0, 1], [1]))
    other = SkyrmeField._measured(replace(torus._point), torus._setting)
    monkeypatch.setattr(Shape, "onto", lambda *_: [])  # as for two places in one soft valley
    monkeypatch.setattr(System, "along_a_valley", lambda _, __, known: (0, None) if known else None)
    assert torus.same_shape(other)
    with pytest.raises(UserError, match="the same minimum"):
        model.connect(torus, other)

    def fail(*_):
        raise FieldFailure(TOUCHES_BOX, "it left the box")

    monkeypatch.setattr(System, "along_a_valley", fail)
    assert not torus.same_shape(other)


def store(folder, single, model, space):
    """The public tables of a campaign that found this minimum of B = 1."""
    tables = FieldTables([Attempt(MINIMUM, "start", [single._point])])
    made = {"settings": {"B": 1, "model": model, "space": space}}
    kinds = {"minima": "field_minima", "saddles": "field_saddles", "fields": "fields"}
    for name, kind in kinds.items():
        write_table(folder / f"{name}.parquet", kind, getattr(tables, name)(), made)


def test_fields_that_were_stored_with_a_capped_margin_open_in_it(tmp_path):
    space = {"alpha": 0, "m": 1e-4, "spacing": 0.5}
    with pytest.warns(UserWarning, match="a margin of 30 is too small"):
        model = FieldModel("mine", **space, margin=30, threads=1)
    single = model.relax(model.rational_map(1))
    store(tmp_path, single, "mine", space)
    with pytest.warns(UserWarning, match="a margin of 30 is too small"):
        results = open_results(tmp_path, threads=1)
    assert results.minima["1-1"].energy == single.energy


def test_public_tables_give_the_moments_of_a_massless_tail(tmp_path):
    model = FieldModel("massless", spacing=0.4, threads=1)
    single = model.relax(model.rational_map(1))
    store(tmp_path, single, "massless", {"alpha": 0, "m": 0, "spacing": 0.4})
    results = open_results(tmp_path, threads=1)
    opened = results.minima["1-1"]
    found, wanted = model.moments(opened), model.moments(single)
    for column in ("magnetic_moment_nm", "magnetic_moment_error_nm"):
        assert list(found[column]) == pytest.approx(list(wanted[column]), abs=1e-3)
    assert opened.inertia == pytest.approx(single.inertia, abs=1e-6 * single.inertia.max())
    assert opened.inertia[0, 0] > 1.01 * model.start(single).inertia[0, 0]
