"""`open_results` on the point model's campaigns. Those of fields are opened beside their tests."""

import pickle
import shutil

import numpy as np
import pytest
from support import POTENTIAL, ROOT

from skyrmegraph import Model, UserError, open_results, read_table
from skyrmegraph.model.potential import Potential
from skyrmegraph.tables.points.potential import potential_rows
from skyrmegraph.tables.storage import read_rows, write_table

SECTOR = {"isospin": 0.5, "spin": 0.5}


@pytest.fixture(scope="module")
def results(small_campaign):
    return open_results(small_campaign / "results", 7)


def stored(table, method, parity):
    rows = table.query("method == @method and isospin == 0.5 and spin == 0.5")
    return rows[rows["parity"] == parity] if parity else rows


def test_a_route_is_the_one_in_the_table_from_either_end(results):
    (row,) = results.table("barriers").itertuples()
    way, back = results.route("7a", "7b"), results.route("7b", "7a")
    assert [minimum.name for minimum in way.minima] == ["7a", *row.via, "7b"]
    assert [saddle.name for saddle in way.saddles] == list(row.saddles)
    assert back.saddles == way.saddles[::-1]
    assert way.barrier == row.barrier
    assert way.energies == pytest.approx([results.model.energy(x) for x in way.images])
    assert way.energies.max() == pytest.approx(row.saddle_energy)


@pytest.mark.parametrize(("method", "parity"), [("graph", None), ("network", -1)])
def test_levels_and_states_come_out_again(results, method, parity):
    parts, model = results.parts(method), results.model
    levels = model.quantize(*parts, **SECTOR, parity=parity)
    wanted = stored(results.levels, method, parity)["energy_mev"][:4]  # a list may need more
    assert list(levels["energy_mev"]) == pytest.approx(list(wanted), abs=1e-3)
    state = model.wavefunction(*parts, **SECTOR, parity=parity, level=1)
    shares = stored(results.table("probabilities"), method, parity)
    shares = shares.query("level == 1 and kind == 'saddle'").set_index("name")["probability"]
    on_saddles = state.groupby("saddle")["probability"].sum()
    assert on_saddles.to_dict() == pytest.approx(shares.to_dict(), abs=1e-3)


def test_the_model_is_the_tables_own_whatever_became_of_the_other_files(small_campaign, tmp_path):
    deeper = Potential(2 * POTENTIAL.values, 2 * POTENTIAL.slopes)
    folder, mark = tmp_path / "results", {"potential_hash": "deeper"}
    public = shutil.ignore_patterns("work", "figures", "export")
    shutil.copytree(small_campaign / "results/B6", folder / "B6", ignore=public)
    write_table(folder / "potential.parquet", "potential", potential_rows(deeper), mark)
    (tmp_path / "config.yaml").write_text("constants: {hbar: 1}")
    shipped = open_results(folder)
    lowest = next(iter(shipped.minima.values()))
    assert shipped.model.energy(lowest) == pytest.approx(lowest.energy)
    assert shipped.model.units == Model().units

    rows, about = read_rows(folder / "B6/minima.parquet")
    rows = [row | {"energy": 2 * row["energy"]} for row in rows]
    write_table(folder / "B6/minima.parquet", "minima", rows, about | mark)
    assert open_results(folder).model.energy(lowest) == pytest.approx(2 * lowest.energy)
    (folder / "potential.parquet").unlink()
    with pytest.raises(UserError, match="needs the potential that made it"):
        open_results(folder).through(next(iter(shipped.saddles)))


def test_the_spurious_levels_of_release_1_0_are_withheld():
    folder = ROOT / "tests/data/format1"
    results = open_results(folder)
    with pytest.warns(UserWarning, match="rows of .* are left out, since it is from release 1.0"):
        levels, ceilings = results.levels, results.table("ceilings")
    with pytest.warns(UserWarning, match="release 1.0"):
        whole = read_table(folder / "spectrum.parquet")
    assert set(whole["method"]) > {"rigid"}
    assert list(levels["energy"]) == list(whole.query("method == 'rigid'")["energy"])
    assert "spurious" in levels.attrs["withheld"]
    assert ceilings.empty


def test_the_tables_of_the_first_releases_open_as_far_as_their_rows_go():
    points = open_results(ROOT / "tests/data/format1")
    levels = points.model.quantize(points.minima["7a"], isospin=0.5, spin=1.5)
    with pytest.warns(UserWarning, match="release 1.0"):
        rigid = points.levels.query("minimum == '7a' and isospin == 0.5 and spin == 1.5")
    assert levels["energy"][0] == pytest.approx(rigid["energy"].min())
    stored = points.minima["7-60"]
    assert points.model.energy(stored) == pytest.approx(stored.energy, abs=1e-9)
    assert Model().energy(stored) != pytest.approx(stored.energy, abs=1e-5)
    with pytest.raises(UserError, match="not of one whole campaign"):
        points.route("7a", "7-60")
    fields = open_results(ROOT / "tests/data/format1/fields", threads=1)
    assert list(fields.minima) == ["7a", "7b", "7-3", "7-5"]
    with pytest.raises(UserError, match="record no units"):  # this excerpt has no spectrum
        _ = fields.model.units
    with pytest.raises(UserError, match="has no field 7a"):
        fields.minima["7a"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda folder, _: open_results(folder / "results"), "holds B = 2, 6, 7; give one"),
        (lambda folder, _: open_results(folder / "results", 3), "holds B = 2, 6, 7"),
        (lambda folder, _: open_results(folder / "results/B7", 6), "holds B = 7, not 6"),
        (lambda folder, _: open_results(folder), "there are some in .*results"),
        (lambda folder, _: open_results(folder / "config.yaml"), "is no folder"),
        (lambda _, results: results.route("7a", "7z"), r"'7z' is not among the minima \['7a'"),
        (lambda _, results: results.route("7a", "7a"), "the same minimum"),
        (lambda _, results: results.through("7a"), "not among the saddles"),
        (lambda _, results: results.table("moments"), "has no table 'moments', only bands"),
        (lambda _, results: results.parts("rigid"), "graph"),
    ],
)
def test_a_wrong_argument_is_refused_with_the_cause(small_campaign, results, call, cause):
    with pytest.raises(UserError, match=cause):
        call(small_campaign, results)


def test_the_minima_are_a_mapping_in_order_of_energy(results):
    assert results.minima.get("7z") is None
    assert (np.diff([minimum.energy for minimum in results.minima.values()]) >= 0).all()


def test_opened_results_can_be_pickled(results):
    way = results.route("7a", "7b")
    copy, copied_way = pickle.loads(pickle.dumps((results, way)))
    assert copy.route("7a", "7b").barrier == copied_way.barrier == way.barrier
    assert copy.levels.equals(results.levels)
    assert "B = 7" in repr(copy)


def test_a_wavefunction_gives_the_papers_density_in_the_volume_fraction(results):
    (row,) = results.table("densities").query("isospin == 0.5 and spin == 0.5").itertuples()
    state = results.model.wavefunction(*results.parts("graph"), **SECTOR)
    stored_density = np.interp(state["volume_fraction"], row.volume_fraction, row.density)
    assert state["volume_density"].to_numpy() == pytest.approx(stored_density, rel=0.02)
