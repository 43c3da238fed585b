"""Options, messages and the lock."""

import errno
import fcntl
import os
import signal
import subprocess
import sys

import pytest
from support import interruptible, snakemake, snakemake_command, table_bytes

from skyrmegraph import UserError
from skyrmegraph.campaign.plan import Plan
from skyrmegraph.campaign.preflight import claim_results
from skyrmegraph.inputs.config import load_config

TRIANGLE = [(0, 0, 0, 1, 0, 0, 0), (3.5, 0, 0, 0, 0, 0, 1), (1.75, 3, 0, 0, 0.5, 0.866, 0)]


def write_structures(path, **structures):
    rows = [(name, *row) for name, particles in structures.items() for row in particles]
    path.write_text("name,x,y,z,q0,q1,q2,q3\n" + "\n".join(",".join(map(str, r)) for r in rows))


@pytest.mark.parametrize(
    "command",
    [snakemake_command(), [sys.executable, "-c", "import skyrmegraph.cli as c; c.main()", "run"]],
    ids=["snakemake", "skyrmegraph"],
)
def test_a_configfile_is_read_like_config_yaml(tmp_path, command):
    (tmp_path / "mine.yaml").write_text("baryons: 3\nseed: 010\n", encoding="utf-16")
    (tmp_path / "other.yaml").write_text("B: 010\n")
    options = "--dry-run", "--configfile", "mine.yaml", "other.yaml"
    done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert "results/B10/minima.parquet" in done.stdout, done.stderr


def test_the_command_line_overrides_a_configfile_under_the_other_name_of_b(tmp_path):
    (tmp_path / "mine.yaml").write_text("baryons: 3\n", encoding="utf-16")
    options = "--dry-run", "--configfile", "mine.yaml", "--config", "B=2"
    assert "results/B2/minima.parquet" in snakemake(tmp_path, *options)


def test_the_two_names_of_b_must_agree(tmp_path):
    printed = snakemake(tmp_path, "--dry-run", "--config", "B=2", "baryons=3", succeeds=False)
    assert "B and baryons are one setting" in printed
    assert "results/B3/" in snakemake(tmp_path, "--dry-run", "--config", "B=[3]", "baryons=3")


def test_quantum_settings_that_cannot_fit_stop_the_run_before_any_job(tmp_path):
    options = "--config", "B=6", "quantum={max_spin: 12, max_isospin: 12, max_saddles: 2000}"
    printed = snakemake(tmp_path, "--cores=1", *options, succeeds=False)
    assert "lower quantum.max_spin" in printed
    assert "Traceback" not in printed
    assert not table_bytes(tmp_path)


def test_a_structure_that_falls_apart_stops_the_run_before_any_job(tmp_path):
    far = [(40 * place, *row[1:]) for place, row in enumerate(TRIANGLE)]
    write_structures(tmp_path / "mine.csv", near=TRIANGLE, far=far)
    options = "--config", "B=3", "vertices={files: mine.csv}"
    assert "mine.csv, line 5" in snakemake(tmp_path, "--cores=1", *options, succeeds=False)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(("names", "batches"), [("a", 0), ("ab", 1), ("abcdef", 2)])
def test_band_jobs_are_planned_for_the_pairs_of_structures(tmp_path, monkeypatch, names, batches):
    monkeypatch.chdir(tmp_path)
    write_structures(tmp_path / "mine.csv", **dict.fromkeys(names, TRIANGLE))
    assert Plan(load_config([], {"B": 3, "vertices": {"files": "mine.csv"}})).batches(3) == batches


def test_ctrl_c_ends_a_run_with_one_line_and_costs_no_old_result(copied):
    with interruptible(copied, "--cores=1", "--forcerun", "quantize") as run:
        before = table_bytes(copied)
        next(line for line in run.stderr if line.rstrip().endswith("] quantize B=5"))
        os.killpg(run.pid, signal.SIGINT)
        last_words = run.stderr.read()
    assert run.returncode == 130
    assert last_words.startswith("skyrmegraph: interrupted")
    assert last_words.count("\n") == 1
    assert table_bytes(copied) == before


@pytest.mark.parametrize("work", ["eval('interrupt()')", "asyncio.run(in_a_task())"])
def test_ctrl_c_in_an_eval_or_a_task_is_quiet_and_keeps_its_exit_status(tmp_path, work):
    (tmp_path / "interrupted.py").write_text(
        "import asyncio, contextlib, signal, sys\n"
        "from skyrmegraph.campaign import console\n"
        "def interrupt(): signal.raise_signal(signal.SIGINT)\n"
        "async def task(): interrupt()\n"
        "async def in_a_task(): await asyncio.wait([asyncio.create_task(task())])\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "with console.noting_ctrl_c(), contextlib.suppress(KeyboardInterrupt, SystemExit):\n"
        f"    {work}\n"
        "sys.exit(130 * console.RUN.interrupted)\n"
    )
    command = [sys.executable, "-m", "interrupted"]
    run = subprocess.run(command, cwd=tmp_path, check=False, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (130, "")


def test_the_lock_is_named_when_it_is_held_and_when_it_cannot_work(tmp_path, monkeypatch, capsys):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.chdir(tmp_path)
    held = pytest.raises(UserError, match=r"another campaign.*results/\.lock")
    with claim_results(tmp_path / "results"), held, claim_results(tmp_path / "results"):
        pass
    monkeypatch.setattr(fcntl, "flock", no_locks)
    with claim_results(tmp_path / "results"):
        assert f"cannot lock {tmp_path}/results/.lock" in capsys.readouterr().err
