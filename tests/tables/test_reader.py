"""The reader of a folder, on what release 1.2 stored."""

import shutil

import pytest
from support import ROOT

from skyrmegraph import FieldModel, UserError, open_results
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_rows, read_stamp, write_table

POINTS, FIELDS = "B4", "fields/lightly_bound/B4"
SECTOR = {"isospin": 0, "spin": 0, "parity": 1}


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(ROOT / "tests/data/release_1_2", tmp_path / "results")


def rewrite(path, rows=slice(None), **settings):
    """Store a table again, with its stamp, as a run with these rows and settings would have."""
    (stored, about), stamp = read_rows(path), read_stamp(path)
    about["settings"] |= settings
    stamp["settings"] |= settings
    write_table(path, about["table"], stored[rows], about, stamp)


def check_that_the_levels_come_out_again(results):
    levels = results.model.quantize(*results.parts("network"), **SECTOR)
    wanted = results.levels.query("method == 'network' and isospin == spin == 0 and parity == 1")
    # That release's mesh was too coarse for the higher levels.
    assert list(levels["energy_mev"][:2]) == pytest.approx(list(wanted["energy_mev"][:2]), abs=0.01)


def test_particles_need_nothing_under_work(old):
    shutil.rmtree(old / POINTS / "work")
    check_that_the_levels_come_out_again(open_results(old / POINTS))


@pytest.mark.parametrize("table", ["landscape", "band"], ids=["by name", "as in release 1.1"])
def test_a_fields_saddle_is_joined_to_its_descents(old, table):
    work = old / FIELDS / "work"
    (work / "landscape.parquet").rename(work / f"{table}.parquet")
    results = open_results(old / FIELDS, threads=1)
    check_that_the_levels_come_out_again(results)
    for ends in (("4-1", "4-2"), ("4-2", "4-1")):
        wanted = [results.table("minima").set_index("name")["energy"][end] for end in ends]
        assert results.route(*ends).energies[[0, -1]] == pytest.approx(wanted, abs=5e-3)


def test_fields_without_work_give_their_routes(old):
    shutil.rmtree(old / FIELDS / "work")
    results = open_results(old / FIELDS, threads=1)
    way = results.route("4-1", "4-2")
    assert way.barrier_error == results.table("barriers")["barrier_error"].item()
    with pytest.raises(UserError, match="kept under work/"):
        results.model.quantize(way, **SECTOR)


def test_levels_of_another_theory_are_refused(old):
    space = Results(old / FIELDS).settings["space"] | {"m": 0.5}
    rewrite(old / FIELDS / "minima.parquet", space=space)
    results = Results(old / FIELDS)
    assert "spectrum" not in results
    with pytest.raises(UserError, match=r"spectrum\.parquet is from another run"):
        results["spectrum"]


def test_levels_of_another_landscape_are_refused(old):
    assert "spectrum" in Results(old / POINTS)
    rewrite(old / POINTS / "work/landscape.parquet", rows=slice(-1))
    with pytest.raises(UserError, match="made from other minima and saddles"):
        _ = open_results(old / POINTS).levels


def test_fields_whose_units_were_never_stored_are_not_quantized_in_the_defaults(old):
    (old / FIELDS / "spectrum.parquet").unlink()
    results = open_results(old / FIELDS, threads=1)
    with pytest.raises(UserError, match="record no units"):
        results.model.quantize(results.minima["4-1"], **SECTOR)
    given = FieldModel(spacing=0.45, threads=1)
    assert len(given.quantize(results.minima["4-1"], **SECTOR)) == 1


def test_nor_are_the_particles_of_release_1_0(tmp_path):
    for name in ("minima", "saddles"):
        shutil.copy(ROOT / f"tests/data/format1/{name}.parquet", tmp_path)
    results = open_results(tmp_path)
    with pytest.raises(UserError, match="record no units"):
        results.model.quantize(results.minima["7a"], isospin=0.5, spin=1.5)


def test_a_field_is_not_fetched_from_a_table_that_was_written_again(tmp_path):
    rows, path = read_rows(ROOT / "tests/data/format1/fields/fields.parquet")[0], tmp_path / "f"
    write_table(path, "fields", rows, {"run": 1})
    fetch = read_rows(path, lazily=True)[0][0]["coefficients"]
    assert (fetch() == rows[0]["coefficients"]).all()
    write_table(path, "fields", rows, {"run": 2})
    with pytest.raises(UserError, match="has changed since it was opened"):
        fetch()
