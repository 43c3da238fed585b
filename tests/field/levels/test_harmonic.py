"""Levels with one quantum of a vibration: their Coriolis term, and the barriers along them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import ROOT

from skyrmegraph import FieldModel
from skyrmegraph.field.levels.barriers import Arrival, shares, with_barriers
from skyrmegraph.field.levels.graph import rigid_vertex
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.model.quaternions import normalised
from skyrmegraph.quantum.graph import allowed_states
from skyrmegraph.quantum.rigid import rigid_states, rotor_momenta
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.spectrum import FieldSpectrum, Vibrating
from skyrmegraph.tables.fields.multiplets import multiplet_rows, read_multiplets
from skyrmegraph.tables.storage import as_frame, write_table

MODEL = FieldModel("standard", threads=1, fields={"modes": 3})


@pytest.fixture(scope="module")
def torus():
    return MODEL.relax(MODEL.rational_map(2))


@pytest.fixture(scope="module")
def multiplets(torus):
    return MODEL._multiplets(torus, [])[1]


def lowest_levels(minimum):
    (ground,) = MODEL.quantize(minimum, isospin=0, spin=1)["energy_mev"]
    levels = MODEL.harmonic_levels(minimum).query("irrep == 'E2g'").head(3)
    return {(row.spin, row.parity): row.energy_mev - ground for row in levels.itertuples()}


def test_the_torus_has_the_levels_that_separate_code_gives(torus):
    expected = {(0, -1): 85.7, (2, 1): 97.4, (1, -1): 145.9}
    assert lowest_levels(torus) == pytest.approx(expected, abs=0.2)


def test_turning_and_mirroring_the_field_changes_no_level(torus, rng):
    space, isospace = (Rotation.from_quat(rng.normal(size=4)) for _ in range(2))
    turned = MODEL.relax(torus.transformed(rotation=space, isorotation=isospace, mirror=True))
    assert lowest_levels(turned) == pytest.approx(lowest_levels(torus), abs=0.5)


def test_no_state_has_momentum_about_the_direction_that_has_no_inertia(torus, multiplets):
    null, sector, pair = np.linalg.eigh(torus.inertia)[1][:, 0], Sector(1, 2, 1), multiplets[0]
    states = allowed_states(torus._point.symmetries, sector, pair.matrices)
    coupled, bare = (
        np.linalg.norm(np.tensordot(null, rotor_momenta(sector, one), 1) @ states)
        for one in (pair, replace(pair, coriolis=None))
    )
    assert coupled < 0.01 * bare


@pytest.mark.parametrize("mirror", [False, True])
def test_a_barrier_goes_to_the_multiplet_along_which_its_descent_arrives(
    torus, multiplets, rng, mirror
):
    found, (g, h) = torus._point, normalised(rng.normal(size=(2, 4)))
    grid = MODEL._space.resolution.grid(np.full(3, 1.5))
    direction = 0.15**0.5 * multiplets[0].modes[1] + 0.85**0.5 * multiplets[1].modes[0]
    before, end = (
        field.transformed(grid, g, h, mirror, np.array([0.3, -0.2, 0.1]))
        for field in (found.field.moved(direction, 0.3), found.field)
    )
    arrivals = [Arrival(barrier, before, end, Shape(end, 2)) for barrier in (7.0, 5.0)]
    about = multiplets, found.field, found.shape
    assert shares(*about, arrivals[0]) == pytest.approx([0.15, 0.85], abs=0.02)
    softest, marked = with_barriers(*about, arrivals)
    assert (softest.barrier, marked.barrier) == (None, 5.0)
    assert marked.is_above_barrier(5.1 / marked.frequency)
    assert marked.is_above_barrier(4.9 / marked.frequency) is False
    assert softest.is_above_barrier(1e9) is None


def harmonic_rows(torus, multiplets, **settings):
    landscape = MODEL._landscape([torus])
    spectrum = FieldSpectrum(
        landscape, MODEL._constants, QuantumSettings.model_construct(**settings)
    )
    spectrum.add_harmonic([Vibrating(landscape.minima[0], torus._point.symmetries, multiplets)])
    return as_frame("spectrum", spectrum.rows["spectrum"]).sort_values("energy")


@pytest.mark.parametrize(("barrier", "flags"), [(None, {None}), (1e3, {False}), (1.0, set())])
def test_a_level_is_left_out_over_a_barrier_and_unjudged_without_one(
    torus, multiplets, barrier, flags
):
    softest, other = multiplets
    levels = harmonic_rows(torus, [replace(softest, barrier=barrier), other])
    assert set(levels.query(f"irrep == '{softest.irrep}'")["above_barrier"]) == flags
    assert other.irrep in set(levels["irrep"])


def test_no_level_is_missing_under_the_last_that_is_called_complete(torus, multiplets):
    few = harmonic_rows(torus, multiplets, rigid_max_isospin=0, rigid_max_spin=0).query("complete")
    many = harmonic_rows(torus, multiplets, rigid_max_isospin=3, rigid_max_spin=7)
    assert len(few) >= 8
    assert list(few["energy"]) == pytest.approx(list(many["energy"][: len(few)]))


def test_a_stored_multiplet_gives_the_same_levels(torus, multiplets, tmp_path):
    body, pair = rigid_vertex(torus._point, with_parity=True), replace(multiplets[0], barrier=2.0)
    write_table(tmp_path / "m.parquet", "multiplets", multiplet_rows("2", body.group, [pair]), {})
    _, (stored,) = read_multiplets(tmp_path / "m.parquet")["2"]
    before, after = (rigid_states(body, Sector(0, 2), 40, one)[0].energy for one in (pair, stored))
    assert (after, stored.barrier) == (before, 2.0)


def test_multiplets_that_were_stored_without_a_coupling_open():
    stored = read_multiplets(ROOT / "tests/data/format1/fields/multiplets.parquet")
    assert {(m.coriolis, m.barrier) for _, some in stored.values() for m in some} == {(None, None)}
