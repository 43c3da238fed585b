"""A job decides for itself whether it has work. Shown on the toy workflow."""

import os
import shutil
import signal
import time

import pytest
from support import ROOT, interruptible, snakemake, table_bytes, through_a_cluster, worked

from skyrmegraph.model.streams import random_stream

ONCE, TWICE, TABLE = "results/B2/once", "results/B2/twice", "results/first.parquet"
ANOTHER_SEED = "--config", "seed=1"
OPTIONS = "--snakefile=Snakefile", "--cores=1", f"--workflow-profile={ROOT}/profiles/default"
# Whoever may write to a file can date it now, but only its owner can choose a date.
SECOND_USER = """
import sys
def refuse(event, arguments):
    if event == "os.utime" and (arguments[1] or arguments[2]) and "results" in str(arguments[0]):
        raise PermissionError(arguments[0])
sys.addaudithook(refuse)
"""


def thrown(seed):
    return str(random_stream(seed, "throw", 2).integers(10**9))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dice")
    shutil.copytree(ROOT / "tests/campaign/toy_workflow", folder, dirs_exist_ok=True)
    assert worked(snakemake(folder, TWICE, *OPTIONS)) == ["throw", "double"]
    return folder


@pytest.fixture
def dice(finished, tmp_path):
    return shutil.copytree(finished, tmp_path, dirs_exist_ok=True)


def test_a_deleted_result_is_made_again_though_the_target_is_current(dice):
    (dice / ONCE).unlink()
    assert worked(snakemake(dice, TWICE, *OPTIONS)) == ["throw"]
    assert (dice / ONCE).read_text() == thrown(0)


def test_ctrl_c_under_a_wrong_seed_costs_no_result_and_no_log(dice):
    (dice / "wait").touch()
    with interruptible(dice, TWICE, *OPTIONS, *ANOTHER_SEED) as run:
        next(line for line in run.stderr if "throwing" in line)
        os.killpg(run.pid, signal.SIGINT)
    (dice / "wait").unlink()
    printed = snakemake(dice, TWICE, *OPTIONS)
    assert "double B=2 (kept)" in printed
    assert not worked(printed)
    assert (dice / TWICE).read_text() == 2 * thrown(0)
    assert (dice / "results/logs/B2/throw.log").read_text().startswith("throwing\n")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--forcerun", "throw"], ["throw"]),
        (["--forcerun", f"./{ONCE}"], ["throw"]),
        (["--force"], ["double"]),
        (["--forceall"], ["throw", "double"]),
    ],
)
def test_a_forced_job_works_and_one_whose_input_is_the_same_does_not(dice, options, expected):
    printed = snakemake(dice, TWICE, *OPTIONS, *options)
    assert worked(printed) == expected
    assert ("double B=2 (kept)" in printed) == ("double" not in expected)


def test_touch_marks_results_as_current_and_changes_none(dice):
    """A table holds its stamp, and any other file has one beside it."""
    snakemake(dice, TABLE, *OPTIONS)
    targets, tables = (TWICE, TABLE, *OPTIONS), table_bytes(dice)
    snakemake(dice, *targets, "--touch", *ANOTHER_SEED)
    assert ((dice / TWICE).read_text(), table_bytes(dice)) == (2 * thrown(0), tables)
    assert "Nothing to be done" in snakemake(dice, *targets, "--dry-run", *ANOTHER_SEED)
    printed = snakemake(dice, *targets, "--dry-run")
    for rule in ("throw", "pair"):
        assert f"{rule}, because seed was 1 and is 0" in printed


def test_results_brought_over_others_are_judged_by_their_own_stamps(dice, tmp_path_factory):
    targets = TWICE, TABLE, *OPTIONS
    snakemake(dice, *targets)
    elsewhere = shutil.copytree(dice / "results", tmp_path_factory.mktemp("cluster") / "results")
    snakemake(dice, *targets, *ANOTHER_SEED)
    shutil.copytree(elsewhere, dice / "results", dirs_exist_ok=True)
    assert "Out of date" not in snakemake(dice, *targets, "--dry-run")
    printed = snakemake(dice, *targets, "--dry-run", *ANOTHER_SEED)
    for rule in ("throw", "pair"):
        assert f"{rule}, because seed was 0 and is 1" in printed


def test_scripts_and_results_from_the_future_are_kept_unless_they_are_stale(dice):
    def date_in_the_future(*names):
        for hours, name in enumerate(names, 1):
            os.utime(dice / name, (0, time.time() + 3600 * hours))

    shutil.rmtree(dice / ".snakemake")
    date_in_the_future(TWICE, ONCE, "double.py")
    assert not worked(snakemake(dice, TWICE, *OPTIONS))
    assert (dice / TWICE).read_text() == 2 * thrown(0)
    shutil.rmtree(dice / ".snakemake")
    date_in_the_future(ONCE, TWICE)
    snakemake(dice, TWICE, *OPTIONS, *ANOTHER_SEED)
    assert (dice / TWICE).read_text() == 2 * thrown(1)


def test_a_second_user_who_cannot_choose_dates_redoes_nothing(dice):
    (dice / "Snakefile").write_text((dice / "Snakefile").read_text() + SECOND_USER)
    (dice / "dice.py").touch()
    printed = snakemake(dice, TWICE, *OPTIONS)
    assert "throw B=2 (kept)" in printed
    assert not worked(printed)


def test_code_that_was_waived_once_is_still_stale(dice):
    (dice / "double.py").write_text((dice / "double.py").read_text().replace("2 *", "3 *"))
    waived = snakemake(dice, TWICE, *OPTIONS, "--forcerun=throw", "--rerun-triggers", "mtime")
    assert worked(waived) == ["throw"]
    assert worked(snakemake(dice, TWICE, *OPTIONS)) == ["double"]


def test_a_job_on_a_cluster_is_forced_or_kept_as_its_run_says(dice, monkeypatch):
    through_a_cluster(dice, monkeypatch, TWICE, *OPTIONS, "--forcerun=throw")
    assert "kept" not in (dice / "results/logs/B2/throw.log").read_text()
    assert "kept" in (dice / "results/logs/B2/double.log").read_text()


def test_an_edit_while_a_job_is_in_the_queue_does_not_reach_it(dice, monkeypatch):
    (dice / "config.yaml").write_text("seed: 1")
    through_a_cluster(dice, monkeypatch, ONCE, *OPTIONS, in_queue="echo 'seed: 2' > config.yaml")
    assert (dice / "config.yaml").read_text() == "seed: 2\n"
    assert (dice / ONCE).read_text() == thrown(1)
