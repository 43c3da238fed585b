"""Snakemake's options say what a run does."""

import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support import ROOT, environment, snakemake, table_bytes, worked

from skyrmegraph.campaign.launch import Campaign

FEWER = "--config", "quantum={levels: 2}"
UNKNOWN = """
import snakemake.script, skyrmegraph.cli, skyrmegraph.campaign.forking as forking
forking.version = lambda _: "10.0"
usual = snakemake.script.PythonScript.execute_script
try:
    skyrmegraph.cli.main()
finally:
    print("left alone:", snakemake.script.PythonScript.execute_script is usual)
"""


def pending(printed):
    return set(re.findall(r"(?m)^\S+\t.*?\t(\w+)\t.*\tupdate pending$", printed))


def test_touch_marks_results_as_current_and_changes_none(copied):
    before = table_bytes(copied)
    snakemake(copied, "--touch", *FEWER)
    assert table_bytes(copied) == before
    assert "Nothing to be done" in snakemake(copied, "--dry-run", *FEWER)
    assert "quantum.levels was 2 and is 4" in snakemake(copied, "--dry-run")


def test_summary_and_until_agree_with_the_run(copied):
    assert not pending(snakemake(copied, "--summary"))
    assert pending(snakemake(copied, "--summary", *FEWER)) == {
        "quantize",
        "draw",
        "compare",
        "report",
    }
    assert not worked(snakemake(copied, "--cores=1", "--until", "catalogue", *FEWER))
    printed = snakemake(copied, "--cores=1", "--until", "quantize", *FEWER)
    assert worked(printed) == ["quantize"]
    assert "Out of date: quantize, because quantum.levels was 4 and is 2." in printed
    assert "Report:" not in printed
    rest = pending(snakemake(copied, "--summary", *FEWER))
    assert rest == set(worked(snakemake(copied, "--cores=1", *FEWER))) - {"all"} != set()


def test_a_forced_rule_works_and_all_that_uses_it_is_kept(copied):
    printed = snakemake(copied, "--cores=1", "--forcerun", "quantize")
    assert worked(printed) == ["quantize", "all"]
    assert "report (kept)" in printed


def test_results_brought_over_others_are_judged_by_their_own_stamps(copied, tiny_campaign):
    snakemake(copied, "--cores=1", "results/B5/spectrum.parquet", *FEWER)
    shutil.copytree(tiny_campaign / "results", copied / "results", dirs_exist_ok=True)
    assert "Out of date" not in snakemake(copied, "--dry-run")
    assert "quantum.levels was 4 and is 2" in snakemake(copied, "--dry-run", *FEWER)


def test_no_job_needs_a_conda_environment(fresh):
    printed = snakemake(fresh, "all", "fields", "standard", "--dry-run", "--sdm", "conda")
    assert "field_quench_starts" in printed
    assert "conda" not in printed.replace("--sdm conda", "").replace(str(fresh), "").lower()


def test_an_unknown_snakemake_is_left_alone_and_gives_the_same_tables(fresh, tiny_campaign):
    command = [sys.executable, "-c", UNKNOWN, "run", "--cores=2", "results/B5/work/start.parquet"]
    done = subprocess.run(command, cwd=fresh, env=environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "left alone: True\n"), done.stderr
    assert len(table_bytes(fresh)) == 3
    assert table_bytes(fresh).items() < table_bytes(tiny_campaign).items()


def test_every_rule_is_judged_under_its_own_name():
    text = "".join(path.read_text() for path in ROOT.glob("workflow/rules/**/*.smk"))
    rules = re.split(r"(?m)^(?:rule|checkpoint) ", text)
    with_script = (
        re.match(r'(?s)(\w+):.*?stale_marker\("(\w+)"\).*?/(scripts/.*?)"', r) for r in rules
    )
    declared = [match.groups() for match in with_script if match]
    assert {ROOT / script for *_, script in declared} == set(ROOT.glob("scripts/**/*.py"))
    assert all(name == judged_as for name, judged_as, _ in declared)


def test_a_default_storage_provider_is_refused_in_a_sentence():
    storing = SimpleNamespace(default_storage_provider="fs")
    workflow = SimpleNamespace(main_snakefile="Snakefile", storage_settings=storing)
    with pytest.raises(SystemExit, match="leave out --default-storage-provider"):
        Campaign(workflow, "Snakefile", {}, None)


def test_a_work_file_can_be_asked_for_beside_a_table_behind_a_checkpoint(fresh):
    folder = "results/fields/lightly_bound/B5"
    targets = "all", f"{folder}/spectrum.parquet", f"{folder}/work/band_5-s2.parquet"
    assert "field_starts" in snakemake(fresh, "--dry-run", *targets)
