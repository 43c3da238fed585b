"""However and wherever a campaign runs, it ends with the same tables."""

import os
import re
import shutil
import site
import subprocess
import sys
import venv

from support import ROOT, snakemake, table_bytes, through_a_cluster

ALL_TABLES = "results/comparison.parquet", "--cores=2"


def test_killed_again_and_again_on_two_cores_it_resumes_to_the_tables_of_one(fresh, tiny_campaign):
    kept = {}
    for awaited in ("work/labellings_0", "work/round_1_shard_0", "saddles"):
        snakemake(fresh, "--cores=2", killed_at=f"results/B5/{awaited}.parquet")
        kept.setdefault("start", (fresh / "results/B5/work/start.parquet").stat().st_mtime_ns)
    snakemake(fresh, *ALL_TABLES)
    assert table_bytes(fresh) == table_bytes(tiny_campaign)
    assert (fresh / "results/B5/work/start.parquet").stat().st_mtime_ns == kept["start"]
    assert not list(fresh.rglob("*.partial"))


def test_after_running_out_of_space_and_after_damage(fresh, tiny_campaign):
    too_little = (tiny_campaign / "results/B5/work/relaxed_bands_0.parquet").stat().st_size - 1
    snakemake(fresh, "--cores=1", "results/B5/work/start.parquet")
    printed = snakemake(fresh, "--cores=2", succeeds=False, largest_file=too_little)
    assert "File too large" in printed
    assert table_bytes(fresh).items() < table_bytes(tiny_campaign).items()
    snakemake(fresh, *ALL_TABLES)
    damaged = fresh / "results/B5/spectrum.parquet"
    damaged.write_bytes(damaged.read_bytes()[:500])
    assert "results/B5/spectrum.parquet is damaged" in snakemake(fresh, "--cores=2", succeeds=False)
    damaged.unlink()
    snakemake(fresh, *ALL_TABLES)
    assert table_bytes(fresh) == table_bytes(tiny_campaign)


def test_the_generic_cluster_profile_with_a_stand_in_for_qsub(fresh, tiny_campaign, monkeypatch):
    discovered = "results/B5/work/discovered.parquet"
    asked = through_a_cluster(fresh, monkeypatch, discovered, "--config", "B=5")
    assert "mem=1112mb -l walltime=240" in asked
    assert len(table_bytes(fresh)) == 2
    assert table_bytes(fresh).items() < table_bytes(tiny_campaign).items()


def test_a_field_job_too_large_for_the_login_node_is_submitted(tmp_path, monkeypatch):
    table, fine = (
        "results/fields/standard/B2/work/candidate_minima_0.parquet",
        "models={standard: {spacing: 0.01}}",
    )
    options = table, "--retries=0", "--config", fine
    asked = through_a_cluster(tmp_path, monkeypatch, *options, in_queue="exit 1", succeeds=False)
    assert int(re.search(r"mem=(\d+)mb", asked)[1]) > 1e5


def test_installed_from_a_wheel_and_run_outside_the_checkout(tmp_path, tiny_campaign):
    """The new environment borrows this one's dependencies, but not its skyrmegraph."""

    def run(*command, **options):
        return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout

    run(
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target=wheel",
        f"--directory={tmp_path}",
        cwd=ROOT,
    )
    venv.create(tmp_path / "env", symlinks=True)
    pip = sys.executable, "-m", "pip", f"--python={tmp_path / 'env/bin/python'}"
    run(*pip, "install", "--no-deps", "--no-index", *tmp_path.glob("*.whl"))
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    installed = {path for path in packages.rglob("*") if path.suffix != ".pyc" and path.is_file()}
    folder, command = tmp_path / "a project", tmp_path / "env/bin/skyrmegraph"
    installed_only = os.environ | {"PYTHONPATH": ""}
    run(command, "init", folder)
    assert (folder / "config.yaml").read_text() == (ROOT / "config.yaml").read_text()
    shutil.copy(tiny_campaign / "config.yaml", folder)
    assert "kept" in run(command, "init", cwd=folder)
    run(command, "run", "--cores", "2", "--config", "B=5", cwd=folder, env=installed_only)
    assert table_bytes(folder) == table_bytes(tiny_campaign)
    assert (folder / "results/report.html").exists()
    assert str(ROOT / "src") not in next(folder.glob(".snakemake/log/*")).read_text()
    assert "Out of date" not in snakemake(folder, "--dry-run")
    assert {
        path for path in packages.rglob("*") if path.suffix != ".pyc" and path.is_file()
    } == installed
