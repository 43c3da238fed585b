"""A study that varies a parameter, through the rules."""

import re

import pytest
import yaml
from support import snakemake, worked

from skyrmegraph import FieldModel, read_table

FOLDER = "results/fields/standard/mine"
CONFIG = """
fields: {vibrations: 1}
quantum: {rigid_max_spin: 1, rigid_max_isospin: 0.5}
models:
  standard: {spacing: 0.3, margin: 5, starts: rational_map, hbar: %s}
studies:
  mine: {model: standard, B: 2, vary: %s}
"""


def run(folder, vary, *options, hbar=40, **outcome):
    (folder / "config.yaml").write_text(CONFIG % (hbar, vary))
    return snakemake(folder, "--cores=1", "mine", *options, **outcome)


def test_a_study_is_followed_and_keeps_its_steps(tmp_path):
    run(tmp_path, "{m: [1.4]}")
    table = read_table(tmp_path / FOLDER / "branches.parquet")
    assert list(table["value"]) == [1, 1.25, 1.4]
    assert list(table["listed"]) == list(table["energy_error"].notna()) == [True, False, True]
    assert set(read_table(tmp_path / FOLDER / "branch_levels.parquet")["value"]) == {1, 1.4}
    assert "Following finds no new minima" in (tmp_path / FOLDER / "branches.html").read_text()
    model = FieldModel("standard", m=1.4, spacing=0.3, margin=5, threads=1)
    stored = model.start(tmp_path / FOLDER / "branch_fields.parquet:2-1@1.4")
    assert stored.energy == pytest.approx(table["energy"].iloc[-1])
    check_that_the_library_repeats(table, tmp_path)

    redone = worked(run(tmp_path, "{m: [1.4]}", hbar=30))
    assert "field_branch_levels" in redone
    assert not {"field_verify_minima", "field_continuation", "field_branch_landscape"} & set(redone)
    planned = run(tmp_path, "{m: [1.1, 1.4]}", "--dry-run", hbar=30)
    relaxed = re.findall(r"output: \S+/at_(\S+)/(?:continuation_0|landscape)\.parquet", planned)
    assert set(relaxed) == {"1.1"}


def check_that_the_library_repeats(table, folder):
    model = FieldModel("standard", threads=1, **library_settings(folder))
    repeated = model.follow(*model.search(2), m=1.4).table
    for column in ("value", "energy", "lowest_frequency"):
        assert list(repeated[column]) == list(table[column])


def library_settings(folder):
    settings = yaml.safe_load((folder / "config.yaml").read_text())
    return {key: value for key, value in settings.items() if key != "studies"}


def test_a_refused_value_stops_the_study_before_any_job(tmp_path):
    printed = run(tmp_path, "{c6: [1, -1]}", succeeds=False)
    assert "studies.mine.vary: at c6 = -1: c6 is negative" in printed
    assert not list(tmp_path.rglob("*.parquet"))
