"""However a job fails, the tables that it was to replace stay as they were."""

import shutil

import pytest
from support import ROOT, snakemake, table_bytes, worked

from skyrmegraph import read_table

FIRST = "results/first.parquet"
OPTIONS = FIRST, "--snakefile=Snakefile", "--cores=1"
BRIEFLY = f"--workflow-profile={ROOT}/profiles/default"
ANOTHER_SEED = "--config", "seed=1"
KILLED_AT_THE_END = "\nonerror:\n    os._exit(9)\n"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    shutil.copytree(ROOT / "tests/campaign/toy_workflow", folder, dirs_exist_ok=True)
    snakemake(folder, *OPTIONS)
    return folder


@pytest.fixture
def pair(finished, tmp_path):
    return shutil.copytree(finished, tmp_path, dirs_exist_ok=True)


def submitted_by(command):
    cluster = "--executor=cluster-generic", "--jobs=1", "--seconds-between-status-checks=1"
    return *cluster, f"--cluster-generic-submit-cmd={command}"


def on_a_node(preparation=":"):
    return submitted_by(f"bash -c '{preparation}; bash $0 >/dev/null 2>&1; echo 1'")


def tables(folder):
    assert not list(folder.glob("results/.*.parquet*"))
    return table_bytes(folder / "results")


def append(path, text):
    path.write_text(path.read_text() + text)


def test_a_refused_submission_and_a_backup_that_was_cut_short(pair, finished):
    backup = pair / ".snakemake/backups" / FIRST
    backup.parent.mkdir(parents=True, exist_ok=True)
    backup.write_bytes((pair / FIRST).read_bytes()[:100])
    printed = snakemake(
        pair, *OPTIONS, BRIEFLY, *submitted_by("false"), *ANOTHER_SEED, succeeds=False
    )
    assert tables(pair) == tables(finished)
    assert "Error submitting jobscript" in printed
    assert f"then put back: {FIRST}" in printed
    assert "ends with" not in printed  # the log is that of the job which succeeded


def test_a_job_that_fails_between_two_tables_replaces_neither(pair, finished):
    (pair / "fail").touch()
    snakemake(pair, *OPTIONS, *ANOTHER_SEED, succeeds=False)
    assert tables(pair) == tables(finished)


def test_a_job_that_fails_on_a_cluster_says_why_and_keeps_the_tables(pair, finished):
    (pair / "fail").touch()
    options = *OPTIONS, BRIEFLY, *on_a_node(), "--retries=1", *ANOTHER_SEED
    printed = snakemake(pair, *options, succeeds=False)
    assert tables(pair) == tables(finished)
    assert "Trying to restart" in printed
    assert "pair.log ends with: skyrmegraph.errors.UserError: told to fail" in printed


def test_a_disk_that_is_full_on_the_node(pair, finished):
    snakemake(pair, *OPTIONS, *on_a_node("ulimit -f 100"), *ANOTHER_SEED, succeeds=False)
    assert (pair / FIRST).stat().st_size > 100 * 1024
    assert tables(pair) == tables(finished)


def test_a_disk_that_is_full_here(pair, finished):
    options = *OPTIONS, BRIEFLY, *ANOTHER_SEED
    assert "File too large" in snakemake(pair, *options, succeeds=False, largest_file=100_000)
    assert tables(pair) == tables(finished)


def test_a_job_that_snakemake_fails_for_its_dates(pair, finished):
    """A node with a wrong clock leaves an input that is dated in the future."""
    append(pair / "pair.py", "import os\nos.utime(snakemake.input.stale, (0, 4e9))\n")
    options = *OPTIONS, BRIEFLY, "--rerun-triggers=mtime", "--force"
    assert "clock skew" in snakemake(pair, *options, succeeds=False)
    assert read_table(pair / FIRST).equals(read_table(finished / FIRST))
    assert tables(pair).keys() == tables(finished).keys()


def test_the_next_run_puts_back_what_a_killed_one_had_set_aside(pair, finished):
    append(pair / "Snakefile", KILLED_AT_THE_END)
    snakemake(pair, *OPTIONS, *submitted_by("false"), *ANOTHER_SEED, succeeds=False)
    assert not (pair / FIRST).exists()
    assert not worked(snakemake(pair, *OPTIONS, BRIEFLY))
    assert tables(pair) == tables(finished)


def test_the_users_own_failed_rule_loses_its_output_and_the_console_says_so(pair):
    append(pair / "Snakefile", '\nrule mine:\n    output: "mine"\n    shell: "touch mine; false"\n')
    printed = snakemake(pair, "mine", *OPTIONS, BRIEFLY, succeeds=False)
    assert "Removing output files of failed job mine" in printed
    assert not (pair / "mine").exists()
