import json

import pyarrow.parquet as pq
import pytest
from support import ROOT, SURFACE, explored

from skyrmegraph import UserError, read_table
from skyrmegraph.files import replacing
from skyrmegraph.tables.findings import findings_rows, read_landscape
from skyrmegraph.tables.formats import FORMAT_VERSION, SCHEMAS
from skyrmegraph.tables.storage import check_tables, write_table

STORED = sorted((ROOT / "tests/data/format1").rglob("*.parquet"))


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


def test_a_newer_format_is_refused(table):
    newer = {"skyrmegraph": json.dumps({"format_version": FORMAT_VERSION + 1})}
    pq.write_table(pq.read_table(table).replace_schema_metadata(newer), table)
    with pytest.raises(UserError, match=f"format version {FORMAT_VERSION + 1}.*Upgrade"):
        read_table(table)


def test_every_kind_of_table_has_a_stored_example_of_format_1():
    assert {read_table(path).attrs["table"] for path in STORED} == set(SCHEMAS)


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_format_1_tables_open_whole(path):
    """These files must never be regenerated: they stand for what users have stored."""
    raw, opened = pq.read_table(path), read_table(path)
    assert len(opened) == raw.num_rows > 0
    assert opened[raw.column_names].to_json() == raw.to_pandas().to_json()
    assert all(
        SCHEMAS[opened.attrs["table"]].field(column.name).type == column.type
        for column in raw.schema
    )
