"""Tables as CSV and LaTeX."""

import csv
import io
import shutil
import subprocess

import pandas as pd
import pytest

from skyrmegraph.files import installed_version
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.storage import write_table
from skyrmegraph.tables.uncertainty import with_error

NAMES = ["7-3", "1e3", "007", "=1+1", "[a]--b", 'é,"$\\x{_&%#^~<']


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("publication")
    rows = [
        {"name": name, "energy": -1 / 3 - n, "energy_error": 0.01234, "inertia": [1.0] * 36}
        for n, name in enumerate(NAMES)
    ]
    level = {"method": "rigid", "isospin": 0.5, "spin": 1.5, "rigid_parity": -1, "level": 0}
    levels = [level | {"energy_mev": 6951.061, "grid_error_mev": 0.256}] * 41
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


def test_latex_gives_errors_and_parities_and_breaks_a_long_table(folder):
    assert r"7-3 & $-0.333 \pm 0.012$ \\" in (folder / "minima.tex").read_text(encoding="utf-8")
    levels = (folder / "spectrum.tex").read_text(encoding="utf-8")
    assert levels.count(r"rigid & $1/2$ & $3/2^-$ & 0 & $6951.06$ & $0.26$ \\") == 41
    assert levels.count(r"\begin{tabular}") == 2


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="no LaTeX")
def test_latex_prints_names_as_they_are(folder):
    page = r"\documentclass{article}\begin{document}\input{minima}\input{spectrum}\end{document}"
    (folder / "page.tex").write_text(page)
    subprocess.run(["pdflatex", "-interaction=batchmode", "page"], cwd=folder, check=True)
    printed = subprocess.check_output(["pdftotext", "page.pdf", "-"], cwd=folder, text=True)
    assert set(NAMES[:5]) <= set(printed.split())
