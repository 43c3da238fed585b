"""Snakemake's options say what a run does."""

import re
import subprocess
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import ROOT, environment, snakemake, table_bytes, worked

from skyrmegraph import UserError
from skyrmegraph.campaign import command_line
from skyrmegraph.campaign.launch import Campaign
from skyrmegraph.campaign.preflight import check_python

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
DESCRIBE_RULES = """
from skyrmegraph.campaign.launch import Campaign
Campaign.stale_marker = lambda campaign, name: name
include: "{root}/Snakefile"
for each in workflow.rules:
    if each.script:
        script = Path(str(each.basedir), each.script).resolve()
        print(each.name, "is judged as", each.input.stale, "and runs", script)
"""


def pending(printed):
    return set(re.findall(r"(?m)^\S+\t.*?\t(\w+)\t.*\tupdate pending$", printed))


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


def test_no_job_needs_a_conda_environment(fresh):
    printed = snakemake(fresh, "all", "fields", "standard", "--dry-run", "--sdm", "conda")
    assert "field_quench_starts" in printed
    assert "conda" not in printed.replace("--sdm conda", "").replace(str(fresh), "").lower()


def test_an_unknown_snakemake_is_left_alone_and_gives_the_same_tables(fresh, tiny_campaign):
    discovered = "results/B5/work/discovered.parquet"
    command = [sys.executable, "-c", UNKNOWN, "run", "--cores=2", discovered]
    done = subprocess.run(command, cwd=fresh, env=environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "left alone: True\n"), done.stderr
    assert len(table_bytes(fresh)) == 2
    assert table_bytes(fresh).items() < table_bytes(tiny_campaign).items()


def test_every_script_has_a_rule_that_is_judged_under_its_own_name(tmp_path):
    (tmp_path / "Snakefile").write_text(DESCRIBE_RULES.format(root=ROOT))
    printed = snakemake(tmp_path, "--snakefile=Snakefile", "--list-rules")
    described = re.findall(r"(?m)^(\w+) is judged as (\w+) and runs (.*)$", printed)
    assert {Path(script) for *_, script in described} == set(ROOT.glob("scripts/**/*.py"))
    assert all(name == judged_as for name, judged_as, _ in described)


def test_a_default_storage_provider_is_refused_in_a_sentence():
    storing = SimpleNamespace(default_storage_provider="fs")
    workflow = SimpleNamespace(main_snakefile="Snakefile", storage_settings=storing)
    with pytest.raises(SystemExit, match="leave out --default-storage-provider"):
        Campaign(workflow, "Snakefile", {}, None)


def test_a_work_file_can_be_asked_for_beside_a_table_behind_a_checkpoint(fresh):
    folder = "results/fields/lightly_bound/B5"
    targets = "all", f"{folder}/spectrum.parquet", f"{folder}/work/band_5-s2.parquet"
    assert "field_starts" in snakemake(fresh, "--dry-run", *targets)


def test_all_cores_are_those_of_the_quota(monkeypatch):
    cli = SimpleNamespace(args_to_api=lambda args, _: args.cores)
    command_line.adapt(cli)
    monkeypatch.setattr(command_line, "usable_cores", lambda: 3)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)  # the shim replaces it
    for words, cores in ((["--cores", "all"], 3), (["-call"], 3), (["--cores=64", "all"], 64)):
        monkeypatch.setattr(sys, "argv", ["snakemake", *words])
        given = {"snakefile": ROOT / "Snakefile", "cores": 64}
        args = SimpleNamespace(config=None, directory=None, configfile=None, **given)
        assert cli.args_to_api(args, None) == cores


def test_a_python_with_a_space_in_its_path_is_refused_unless_jobs_are_forked(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/my env/bin/python")
    check_python(is_forked=True)
    with pytest.raises(UserError, match="/my env/bin/python, whose path has a space"):
        check_python(is_forked=False)
