"""A command that is given again is answered at once, but only while nothing has changed."""

import os
import subprocess

from support import environment, snakemake_command

from skyrmegraph.campaign.repeated import NOTHING_TO_DO

TARGET = "results/potential.parquet"


def run(folder, *options):
    """What the command printed, and whether it loaded Snakemake."""
    command = snakemake_command("--cores=1", TARGET, *options)
    variables = environment(PYTHONPROFILEIMPORTTIME="1")
    printed = subprocess.run(
        command, cwd=folder, env=variables, text=True, capture_output=True, check=True
    ).stderr
    return printed, "snakemake.api" in printed


def test_only_an_unchanged_folder_is_answered_without_snakemake(tmp_path):
    assert NOTHING_TO_DO not in run(tmp_path)[0]
    printed, loaded = run(tmp_path)
    assert NOTHING_TO_DO in printed
    assert not loaded

    table = tmp_path / TARGET
    before, whole = table.stat(), table.read_bytes()
    table.write_bytes(whole)
    os.utime(table, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert run(tmp_path)[1]

    (tmp_path / "config.yaml").write_text("seed: 1")
    assert run(tmp_path)[1]

    table.unlink()
    assert NOTHING_TO_DO not in run(tmp_path)[0]
    assert table.exists()


def test_a_forced_run_is_never_taken_for_done(tmp_path):
    for _ in range(2):
        assert NOTHING_TO_DO not in run(tmp_path, "--forceall")[0]


def test_a_users_potential_is_always_read_again(tmp_path):
    (tmp_path / "depth.txt").write_text("1")
    (tmp_path / "own.py").write_text(
        "from pathlib import Path\n"
        "import numpy as np\n"
        "def channels(r):\n"
        "    wall = np.exp(6 - 2 * r)\n"
        "    return wall, wall, wall - float(Path('depth.txt').read_text()) * np.exp(3 - r)\n"
    )
    (tmp_path / "config.yaml").write_text("potential: own.py:channels")
    run(tmp_path)
    (tmp_path / "depth.txt").write_text("1.1")
    assert NOTHING_TO_DO not in run(tmp_path)[0]
