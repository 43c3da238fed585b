"""Tables as CSV and LaTeX."""

import csv
import io
import re

import pandas as pd
import pytest
from latex import typeset
from support import ROOT

from skyrmegraph.files import installed_version, write_text
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.latex import latex_table
from skyrmegraph.tables.storage import read_table, write_table
from skyrmegraph.tables.uncertainty import with_error

GREEK = "flat \N{GREEK SMALL LETTER ALPHA}"
NAMES = [
    "7-3",
    "1e3",
    "007",
    "=1+1",
    "[a]--b",
    GREEK,
    'é,"$\\x{_&%#^~<',
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("publication")
    rows = [
        {"name": name, "energy": -1 / 3 - n, "energy_error": 0.01234, "inertia": [1.0] * 36}
        for n, name in enumerate(NAMES)
    ]
    level = {"method": "rigid", "isospin": 0.5, "spin": 1.5, "rigid_parity": -1, "level": 0}
    levels = [level | {"energy_mev": 6951.061, "grid_error_mev": 0.256}] * 50
    write_table(folder / "minima.parquet", "field_minima", rows, {})
    write_table(folder / "spectrum.parquet", "spectrum", levels, {})
    write_table(folder / "edges.parquet", "edges", [], {})
    publish_tables(sorted(folder.glob("*.parquet")), folder)
    return folder


def test_csv_quotes_every_name_and_loses_no_digit(folder):
    with open(folder / "minima.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, quoting=csv.QUOTE_NONNUMERIC))
    assert [row["name"] for row in rows] == NAMES
    assert [row["energy"] for row in rows] == [-1 / 3 - n for n in range(len(NAMES))]
    assert (rows[0]["energy_error"], rows[0]["radius"]) == (0.01234, "")
    assert rows[0]["skyrmegraph_version"] == installed_version()
    assert "inertia" not in rows[0]
    assert not list(folder.glob("edges.[ct]*"))


def test_a_name_for_a_spreadsheet_is_a_formula_that_gives_text(folder):
    text = (folder / "spreadsheet/minima.csv").read_text(encoding="utf-8-sig")
    table = pd.read_csv(io.StringIO(text))
    assert list(table["name"][:4]) == ['="7-3"', '="1e3"', '="007"', '="=1+1"']
    assert table["energy"].dtype == float


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (-3.45376, 0.00548, "-3.4538 ± 0.0055"),
        (6951.06, 123.0, "6951 ± 123"),
        (-1e-9, 0.25, "0.00 ± 0.25"),
        (0.5, 1e-12, "0.5000000 ± 0.0000010"),
    ],
)
def test_a_value_is_rounded_by_its_error(value, error, text):
    assert with_error(value, error) == text


def test_latex_gives_errors_parities_and_excitations_and_breaks_a_long_table(folder):
    assert r"7-3 & $-0.333(12)$ \\" in (folder / "minima.tex").read_text(encoding="utf-8")
    levels = (folder / "spectrum.tex").read_text(encoding="utf-8")
    assert levels.count(r"$1/2$ & $3/2^-$ & 0 & $6951.06$ & $0.00$ & $0.26$ \\") == 50
    assert levels.count(r"\begin{tabular}") == levels.count(r"\itshape rigid") == 2


def test_latex_prints_names_as_they_are(folder):
    printed = typeset([folder / "minima.tex", folder / "spectrum.tex"], folder)
    assert set(NAMES[:5]) <= set(printed.split())
    assert GREEK in printed


@pytest.mark.filterwarnings("ignore:.*release 1.0")
@pytest.mark.parametrize(
    "name", [None, "W" * 80, f"{GREEK} 中文 ½ 🙂"], ids=["ours", "longest", "foreign"]
)
def test_every_table_fits_a_page_whatever_its_structures_are_called(name, tmp_path):
    for number, path in enumerate((ROOT / "tests/data/format1").rglob("*.parquet")):
        table = read_table(path)
        for column in {"name", "minimum", "source", "target"} & {*table} if name else ():
            table[column] = table[column].map(lambda _: name, na_action="ignore")
        if len(table) and (text := latex_table(path.stem, table, None)):
            write_text(tmp_path / f"{number}/{path.stem}.tex", text)
    tables = sorted(tmp_path.glob("*/*.tex"))
    assert {"moments", "spectrum", "transitions", "branches"} <= {path.stem for path in tables}
    assert not re.search(r"inf|0\.000000", typeset(tables, tmp_path))
