import json
import subprocess
import sys
import warnings

import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from support import ROOT, SURFACE, explored

from skyrmegraph import FieldModel, UserError, read_table
from skyrmegraph.campaign.stamps import Stamps
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.files import replacing
from skyrmegraph.tables.fields.findings import read_attempts
from skyrmegraph.tables.fields.rows import field_of
from skyrmegraph.tables.formats import FORMAT_VERSION, SCHEMAS
from skyrmegraph.tables.points.findings import findings_rows, read_landscape
from skyrmegraph.tables.storage import check_tables, read_rows, write_table

STORED = sorted((ROOT / "tests/data/format1").rglob("*.parquet"))
OLD_LEVELS = {"spectrum", "probabilities", "ceilings", "densities", "comparison"}


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "findings.parquet"
    write_table(path, "findings", findings_rows(explored(5)), {"tally": explored(5).tally})
    return path


def test_a_landscape_survives_being_stored(table):
    before, after = explored(5), read_landscape(SURFACE, [table])
    assert after.tally == before.tally
    for old, new in zip(findings_rows(before), findings_rows(after), strict=True):
        assert (old.pop("coordinates") == new.pop("coordinates")).all()
        assert old == new


def test_an_interrupted_write_leaves_the_old_table(table):
    def interrupted():
        with replacing(table) as temporary:
            temporary.write_bytes(b"half a table")
            raise OSError("disk full")

    before = table.read_bytes()
    with pytest.raises(OSError, match="disk full"):
        interrupted()
    assert table.read_bytes() == before
    assert list(table.parent.iterdir()) == [table]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-100],
        lambda data: b"",
        lambda data: data[:3000] + b"\xff\x00" * 4 + data[3008:],
    ],
)
def test_a_damaged_table_is_named_with_the_way_to_rebuild_it(table, damage):
    table.write_bytes(damage(table.read_bytes()))
    with pytest.raises(UserError, match=r"findings\.parquet is damaged.*delete it and run"):
        check_tables(table.parent)


def test_no_flipped_bit_in_a_footer_goes_unnoticed(tmp_path, rng):
    path = tmp_path / "edges.parquet"
    write_table(path, "edges", [{"source": "5a", "target": "5b", "barrier": 0.1}], {})
    whole = path.read_bytes()
    footer = len(whole) - 8 - int.from_bytes(whole[-8:-4], "little")
    markers = whole.index(b"skyrmegraph.checksum"), whole.index(b"skyrmegraph.stamp")
    places = [*rng.integers(footer, len(whole), 300), *(m + i for m in markers for i in range(60))]
    for place in places:
        damaged = bytearray(whole)
        damaged[place] ^= 1 << rng.integers(8)
        path.write_bytes(damaged)
        with pytest.raises(UserError, match="is damaged"):
            read_table(path)


def test_a_renamed_column_is_noticed_in_a_table_without_a_checksum(tmp_path):
    stored = (ROOT / "tests/data/format1/edges.parquet").read_bytes()
    (tmp_path / "edges.parquet").write_bytes(stored.replace(b"barrier", b"carrier", 1))
    with pytest.raises(UserError, match="is damaged"):
        read_table(tmp_path / "edges.parquet")


def test_a_table_that_another_program_rewrote_still_opens(table):
    pq.write_table(pq.read_table(table).slice(0, 2), table)
    assert len(read_table(table)) == 2


def test_a_newer_format_is_refused(table):
    newer = {"skyrmegraph": json.dumps({"format_version": FORMAT_VERSION + 1})}
    pq.write_table(pq.read_table(table).replace_schema_metadata(newer), table)
    with pytest.raises(UserError, match=f"format version {FORMAT_VERSION + 1}.*Upgrade"):
        read_table(table)


@pytest.mark.filterwarnings("ignore:.*is from release 1.0")
def test_every_kind_of_table_has_a_stored_example_of_format_1():
    assert {read_table(path).attrs["table"] for path in STORED} >= set(SCHEMAS)


@pytest.mark.filterwarnings("ignore:.*is from release 1.0")
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_format_1_tables_open_whole(path):
    """These files must never be regenerated: they stand for what users have stored."""
    raw, opened = pq.read_table(path), read_table(path)
    assert len(opened) == raw.num_rows > 0
    assert opened[raw.column_names].to_json() == raw.to_pandas().to_json()
    for column in SCHEMAS.get(opened.attrs["table"], ()):
        assert column.name not in raw.column_names or raw[column.name].type == column.type


def warnings_on_opening(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        read_table(path)
    return caught


def test_only_the_graph_levels_of_release_1_0_give_a_warning():
    found = {path.stem: caught for path in STORED if (caught := warnings_on_opening(path))}
    assert set(found) == OLD_LEVELS
    (warning,) = found["spectrum"]
    assert "spurious" in str(warning.message)
    assert "snakemake --cores 2" in str(warning.message)
    assert warning.filename == __file__


def test_rigid_levels_and_later_graph_levels_give_no_warning(tmp_path):
    old, path = ROOT / "tests/data/format1/spectrum.parquet", tmp_path / "spectrum.parquet"
    pq.write_table(pq.read_table(old).filter(pc.field("method") == "rigid"), path)
    assert not warnings_on_opening(path)
    write_table(path, "spectrum", read_rows(old)[0], {})
    assert not warnings_on_opening(path)


def test_a_table_opens_without_the_module_resource():
    code = f"""
import os, sys
sys.modules["resource"] = None
del os.sysconf
import skyrmegraph
print(len(skyrmegraph.read_table({str(ROOT / "tests/data/format1/edges.parquet")!r})) > 0)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "True\n", done.stderr


def test_a_stored_field_of_format_1_is_still_the_minimum_that_it_was():
    folder = ROOT / "tests/data/format1/fields"
    ((found,),) = (attempt.results for attempt in read_attempts([folder / "findings.parquet"]))
    field = field_of(read_rows(folder / "fields.parquet")[0][0])
    assert energy_of(field) == pytest.approx(found.total_energy, abs=1e-9)
    assert Minimiser(field).run(field, 1, 0, Frozen.symmetries(field)).gain < 1e-9
    assert FieldModel().start(folder / "fields.parquet").baryons == 2


def test_the_findings_of_release_1_1_keep_their_errors():
    path = ROOT / "tests/data/format1/fields/findings.parquet"
    minimum = Catalogue(read_attempts([path])).landscape.minima[0].point
    # That release stated the change on the finer grid, 0.00205 here, over 1 - 0.75^3.
    assert minimum.energy_error == pytest.approx(0.00355, abs=1e-5)
    assert minimum.total_energy_error > 0


@pytest.mark.parametrize("name", ["potential.parquet", "B2/work/round_1.parquet"])
def test_a_table_names_its_version_and_a_new_one_makes_nothing_stale(tmp_path, monkeypatch, name):
    def stamp_of_a_reader(number, r=1.0):
        monkeypatch.setattr("skyrmegraph.tables.storage.installed_version", lambda: number)
        write_table(tmp_path / name, "potential", [{"r": r}], {})
        assert read_table(tmp_path / name).attrs["skyrmegraph_version"] == number
        return Stamps(tmp_path).make(
            ROOT / "scripts/points/export_potential.py", {}, [tmp_path / name]
        )

    assert stamp_of_a_reader("1.1.0") == stamp_of_a_reader("10.20.3")
    assert stamp_of_a_reader("1.1.0") != stamp_of_a_reader("1.1.0", r=2.0)
