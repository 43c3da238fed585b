"""Studies: what they plan, what they share with their model, and that they undo nothing."""

import re
import subprocess

import pytest
from support import ROOT, environment, snakemake, table_bytes, worked

from skyrmegraph import read_table

FOLDER = "results/fields/standard"
TINY = """
fields: {B: 2, model: standard, starts_per_skyrmion: 1, rounds: 1, shards: 1, vibrations: 1,
         ascents: 0, modes: 0}
models:
  standard: {spacing: 0.3, margin: 4}
studies:
  slow: {quantum: {rigid_max_spin: 1, lowest: 1}}
  reseeded: {seed: 1}
"""


def planned(folder, config, *targets):
    """The files that a dry run would write."""
    (folder / "config.yaml").write_text(config)
    printed = snakemake(folder, "--cores=1", "--dry-run", *targets)
    lines = re.findall(r"(?m)^ +output: (.*)", printed)
    return {path.split()[0] for line in lines for path in line.split(", ")}


def test_a_study_of_b_9_is_one_line(tmp_path):
    paths = planned(tmp_path, "studies: {beryllium: {model: standard, B: 9}}", "beryllium")
    own = {path for path in paths if path.startswith(f"{FOLDER}/beryllium/")}
    assert {f"{FOLDER}/beryllium/{name}" for name in ("B9/barriers.parquet", "report.html")} < own
    assert f"{FOLDER}/B9/work/transition_states_7.parquet" in paths
    kinds = r"\w+_minima|search_tasks|candidate_saddles|transition_states"
    searches = rf"{FOLDER}/B\d/work/({kinds})_\d+\.parquet"
    assert all(re.fullmatch(searches, path) for path in paths - own)


def test_a_longer_search_shares_the_rounds_that_are_the_same(tmp_path):
    config = "studies: {long: {model: standard, B: 2, ascents: 75, shards: 2}}"
    tasks = {path for path in planned(tmp_path, config, "long") if "/search_tasks_" in path}
    shared = {f"{FOLDER}/B2/work/search_tasks_{number}.parquet" for number in (1, 2, 3, 4)}
    assert tasks == shared | {f"{FOLDER}/long/B2/work/search_tasks_5.parquet"}


def test_a_study_is_a_target_of_a_module_and_of_the_command_line(tmp_path):
    study = {"model": "massless", "B": 2}
    (tmp_path / "Snakefile").write_text(
        f"module nuclei:\n    snakefile: '{ROOT}/Snakefile'\n    prefix: 'out'\n"
        f"    config: {{'studies': {{'torus': {study}}}}}\nuse rule * from nuclei as nuclei_*\n"
    )
    page = "results/fields/massless/torus/report.html"
    assert f"out/{page}" in planned(tmp_path, "", "nuclei_torus", "--snakefile=Snakefile")
    command = ["skyrmegraph", "run", "torus", "-n", "--config", f"studies={{torus: {study}}}"]
    assert page in subprocess.check_output(command, cwd=tmp_path, env=environment(), text=True)


def test_a_study_cannot_take_the_name_of_a_rule(tmp_path):
    printed = snakemake(tmp_path, "-n", "--config", "studies={fields: {B: 2}}", succeeds=False)
    assert printed.strip().endswith("studies.fields: a rule has this name; choose another")


def test_studies_share_the_same_search_and_undo_nothing(tmp_path):
    (tmp_path / "config.yaml").write_text(TINY)
    folders = [tmp_path / FOLDER / study / "B2" for study in ("", "slow", "reseeded")]
    tables = "B2/spectrum", "slow/B2/spectrum", "reseeded/B2/minima"
    targets = [f"{FOLDER}/{table}.parquet" for table in tables]
    snakemake(tmp_path, "--cores=1", targets[0])
    before = table_bytes(tmp_path)
    assert "field_quench_starts" not in worked(snakemake(tmp_path, "--cores=1", targets[1]))
    assert "field_quench_starts" in worked(snakemake(tmp_path, "--cores=1", targets[2]))
    assert before.items() < table_bytes(tmp_path).items()
    assert "Nothing to be done" in snakemake(tmp_path, "--cores=1", *targets)
    assert [(folder / "work/verified_minima_1.parquet").exists() for folder in folders] == [
        True,
        False,
        True,
    ]
    usual, slow = (read_table(tmp_path / target) for target in targets[:2])
    assert slow["spin"].max() == 1 < usual["spin"].max()
    energies = [read_table(folder / "minima.parquet")["energy"][0] for folder in folders]
    assert energies[0] == energies[1] != energies[2] == pytest.approx(energies[0], abs=0.05)


def test_a_small_margin_is_warned_of_once_for_all_jobs(tmp_path):
    (tmp_path / "config.yaml").write_text(TINY.replace("margin: 4", "margin: 3"))
    printed = snakemake(tmp_path, "--cores=1", f"{FOLDER}/B2/work/verified_minima_1.parquet")
    (warning,) = re.findall(r"(?m)^.*(?:a margin of|space_of).*", printed)
    assert warning.startswith("Warning: a margin of 3 is too small")
