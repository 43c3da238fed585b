"""Following fields through a parameter, and out to their break-up."""

import math

import numpy as np
import pytest

from skyrmegraph import FieldModel, UserError
from skyrmegraph.field.failure import LOST_DEGREE, FieldFailure
from skyrmegraph.field.paths import continuation, separation
from skyrmegraph.stages.fields.thresholds import mark_levels, thresholds
from skyrmegraph.tables.fields.following import read_stretch, stretch_table
from skyrmegraph.tables.storage import write_table

SECTORS = {"rigid_max_spin": 1, "rigid_max_isospin": 0.5}
COARSE = {"spacing": 0.3, "margin": 5, "threads": 1, "quantum": SECTORS}


@pytest.fixture(scope="module")
def model():
    return FieldModel("standard", **COARSE)


@pytest.fixture(scope="module")
def torus(model):
    return model.relax(model.rational_map(2))


@pytest.fixture(scope="module")
def heavier(model, torus):
    return model.follow(torus, m=[1.1, 1.2])


def test_out_and_back_returns_the_same_field(torus, heavier):
    there = heavier.field("1", 1.2)
    back = FieldModel("standard", m=1.2, **COARSE).follow(there, m=1)
    assert heavier.events.empty
    assert back.events.empty
    assert there.is_minimum
    assert there.radius < 0.97 * torus.radius
    assert back.field("1", 1).same_shape(torus)
    assert back.field("1", 1).energy == pytest.approx(torus.energy, abs=0.01)


def test_the_slope_is_the_integral_of_the_varied_term(heavier):
    x = np.arange(-4.5, 4.5, 0.15)
    sigma = heavier.field("1", 1.1).at(np.stack(np.meshgrid(x, x, x), axis=-1))[..., 0]
    energies = heavier.table.set_index("value")["total_energy"]
    slope = (energies[1.2] - energies[1.0]) / 0.2
    assert slope == pytest.approx(4 * 1.1 * (1 - sigma).sum() * 0.15**3, rel=5e-3)


def test_the_table_has_errors_and_levels_at_the_listed_values(heavier, tmp_path):
    listed = heavier.table[heavier.table["listed"]]
    assert list(listed["value"]) == [1, 1.1, 1.2]
    assert (listed["energy_error"] < 0.1).all()
    assert set(listed["symmetry_group"]) == {"Dinf"}
    assert (np.diff(heavier.levels.groupby("value")["energy_mev"].min()) > 0).all()
    heavier.plot(tmp_path / "branches.svg")
    with pytest.raises(UserError, match=r"only at 1, 1\.1"):
        heavier.field("1", 2)


def test_a_change_of_units_relaxes_nothing(model, torus, monkeypatch):
    monkeypatch.setattr(continuation, "_stepped", None)
    branches = model.follow(torus, hbar=[20, 40])
    spinning = branches.levels.groupby("value")["energy"].min() - torus.energy
    assert branches.events.empty
    assert spinning[40] == pytest.approx(4 * spinning[20])


def test_a_failure_ends_its_branch_and_keeps_the_steps_before(model, torus, monkeypatch):
    sound = continuation._stepped

    def failing(space_at, here, value, *others):
        if value > 1.25:
            raise FieldFailure(LOST_DEGREE, "it slipped")
        return sound(space_at, here, value, *others)

    monkeypatch.setattr(continuation, "_stepped", failing)
    table = model.follow(torus, m=1.5).table
    assert list(table["value"][table["event"].isna()]) == [1, 1.25]
    (failure,) = table[table["event"] == "failed"].itertuples()
    assert 1.25 == failure.value - failure.value_error < failure.value < 1.26
    assert "it slipped" in failure.note


def test_a_search_that_strays_where_no_mode_vanishes_is_no_fold(model, torus, monkeypatch):
    sound = continuation._stepped

    def straying(space_at, here, value, *others):
        return continuation._LEFT if value > 1 else sound(space_at, here, value, *others)

    monkeypatch.setattr(continuation, "_stepped", straying)
    (event,) = model.follow(torus, m=1.1).events.itertuples()
    assert event.event == "failed"
    assert "no mode is seen to vanish" in event.note


def test_a_held_field_that_a_step_back_restores_has_met_no_fold(model, torus, monkeypatch):
    sound = separation._stepped
    monkeypatch.setattr(separation, "_stepped", lambda *given: (sound(*given)[0], False))
    own = separation.Parted.of(model._space, torus._field, 2, 1).distance
    path = model.follow(torus, distance=own + 0.04)
    assert path.events.empty
    assert path.table["value"].max() == pytest.approx(own + 0.04)


@pytest.fixture(scope="module")
def three_in_a_line():
    """A lightly bound model, and its chain, which bends so easily that the grid decides how far."""
    model, r = FieldModel("lightly_bound", threads=1), math.sqrt(0.5)
    x = [[0, 0, 0, 1, 0, 0, 0], [0, 4.1, 0, 0, r, 0, r], [0, -4.1, 0, 0, -r, 0, r]]
    return model, model.relax(model.start(np.array(x)))


def test_a_soft_chain_is_followed_without_an_event(three_in_a_line):
    model, chain = three_in_a_line
    branches = model.follow(chain, m=1.1)
    assert branches.events.empty
    assert branches.field("1", 1.1).is_minimum
    assert branches.field("1", 1.1).energy == pytest.approx(-0.6979, abs=5e-4)


def test_a_chain_that_the_grid_has_bent_keeps_its_last_decided_symmetry(three_in_a_line, tmp_path):
    rng, straight = np.random.default_rng(0), continuation.Symmetry(0.9, 0, 8, "D2")
    bent = continuation.BranchPoint.of(1, three_in_a_line[1]._field, 3, rng)
    assert bent.symmetry.order in (1, 2, 4)
    assert bent.decided is None

    end = continuation.BranchPoint(1, bent.point, earlier=straight)
    rows, about = stretch_table(continuation.Stretch([], [], end))
    write_table(tmp_path / "stretch.parquet", "fields", rows, about)
    assert read_stretch(tmp_path / "stretch.parquet").end.last_decided == straight


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"c6": [1, -1]}, "c6 is negative"),
        ({"v2": -5}, "potential is negative"),
        ({"alpha": 1}, "alpha"),
        ({"mass": 1}, "one of alpha, m"),
        ({"m": 1, "c6": 1}, "one of alpha, m"),
        ({"m": []}, "one or more"),
        ({"distance": 5, "part": 2}, "from 1 to 1"),
    ],
)
def test_a_wrong_parameter_is_refused(model, torus, vary, message):
    with pytest.raises(UserError, match=message):
        model.follow(torus, **vary)


def test_two_skyrmions_are_combined_and_parted_again(model, torus):
    one = model.rational_map(1)
    turned = one.transformed(rotation=[math.pi, 0, 0])
    moved = model.shift(one, [0, 0, 1])
    assert moved.at([0, 0, 1])[0] == pytest.approx(-1, abs=0.01)
    assert model.relax(model.combine(moved, model.shift(turned, [0, 0, -1]))).same_shape(torus)

    path = model.follow(torus, distance=8)
    energies = path.table.set_index("value")["energy"]
    assert path.events.empty
    assert (np.diff(energies[:5.0]) > 0).all()
    assert energies[8] == pytest.approx(0, abs=0.02)
    assert not path.field("1", 8).is_minimum


def test_a_threshold_is_the_lowest_sum_of_parts_with_the_right_isospin(model, torus):
    nucleon = model.quantize(model.relax(model.rational_map(1)), isospin=0.5, spin=0.5).energy[0]
    deuteron = model.quantize(torus, isospin=0, spin=1).energy[0]
    isovector = model.quantize(torus, isospin=1, spin=0).energy[0]
    channels = thresholds(3, {2: torus._point}, model._constants)
    assert channels[0.5] == (pytest.approx(nucleon + deuteron, abs=0.1), (1, 2))
    assert channels[1.5] == (pytest.approx(nucleon + isovector, abs=0.1), (1, 2))
    assert not thresholds(4, {2: torus._point}, model._constants)

    level = {"isospin": 0.5, "energy": channels[0.5].energy + 1}
    mark_levels([level], channels, 3, model._constants)
    assert level["above_threshold_mev"] == pytest.approx(model.units.energy_unit_mev)
