"""Results are redone if, and only if, what made them has changed."""

import os
import re
import shutil
import time

from support import ROOT, snakemake, table_bytes, worked

from skyrmegraph import read_table

MORSE = """
import pathlib
import numpy as np

def morse(r):
    e = np.exp(-1.3 * (r - 3.4))
    return 1.5 * e, 2.0 * e, float(pathlib.Path("depth").read_text()) * (e * e - 2 * e)
"""


def planned(printed):
    return set(re.findall(r"^(?:local)?rule (\w+):", printed, re.M)) - {"all", "export"}


def every_file(folder):
    files = (path for path in folder.glob("results/**/*") if path.is_file())
    return {path: path.read_bytes() for path in files if path.suffix != ".log"}


def test_copied_results_with_any_dates_are_kept_and_summed_up(copied, rng):
    def dates():
        return {path: path.stat().st_mtime_ns for path in before}

    for path in copied.rglob("*"):
        os.utime(path, (0, time.time() + rng.uniform(-1e6, 1e6)))
    before = every_file(copied)
    undisturbed = dates()
    snakemake(copied, "--dry-run", "--config", "seed=1")
    assert dates() == undisturbed
    printed = snakemake(copied, "--cores=1", "all", "export")
    assert every_file(copied) == before
    assert set(worked(printed)) == {"all", "export"}
    minima, saddles = (
        len(read_table(copied / f"results/B5/{name}.parquet")) for name in ("minima", "saddles")
    )
    assert re.search(rf"5 +{minima} +{saddles} +5a .* I = 1/2, J = 1/2", printed)
    assert str(copied / "results/report.html") in printed
    assert "Nothing to be done" in snakemake(copied, "--dry-run")


def test_an_early_table_that_is_rebuilt_the_same_costs_one_job(copied):
    early = "results/B5/work/discovered.parquet"
    (copied / early).unlink()
    (copied / "results/B5/work/._start.parquet").write_bytes(b"\0\5\26\7 a sidecar of macOS")
    printed = snakemake(copied, "--cores=1", early, "results/B5/edges.parquet")
    assert worked(printed) == ["discover"]
    assert "catalogue B=5 (kept)" in printed


def test_another_potential_is_seen_by_its_values_and_a_mistake_costs_nothing(copied):
    (copied / "mine.py").write_text(MORSE)
    before, table = every_file(copied), "results/potential.parquet"
    options = "--cores=1", "--config", "B=4,5", "potential=mine.py:morse"
    assert "mine.py, line 7" in snakemake(copied, *options, succeeds=False)
    (copied / "depth").write_text("0.8")
    printed = snakemake(copied, "--dry-run", *options)
    assert "potential was published and is mine.py:morse" in printed
    assert "output: results/B5/work/discovered.parquet" in printed
    assert every_file(copied) == before
    snakemake(copied, table, *options)
    assert f"{table} has changed" in snakemake(copied, "--dry-run", *options)
    (copied / "mine.py").write_text(MORSE + "# a remark")
    assert not worked(snakemake(copied, table, *options))
    (copied / "depth").write_text("0.9")
    assert f"the values for {table} have changed" in (printed := snakemake(copied, table, *options))
    assert worked(printed) == ["tabulate_potential"]


def test_deleted_work_is_not_rebuilt_but_its_settings_still_count(copied):
    shutil.rmtree(copied / "results/B5/work")
    assert "Nothing to be done" in snakemake(copied, "--dry-run")
    snakemake(copied, "--touch", "--forceall")
    assert "Nothing to be done" in snakemake(copied, "--dry-run")
    (copied / "results/potential.parquet").unlink()
    changed = snakemake(copied, "--dry-run", "results/B5/edges.parquet", "--config", "seed=1")
    assert {"discover", "catalogue"} <= planned(changed)


def test_edited_figures_and_exports_and_tables_of_release_1_are_redone(copied):
    for name in ("figures/graph.png", "export/minima.xyz"):
        (copied / "results/B5" / name).write_text("")
    shutil.copy(ROOT / "tests/data/format1/comparison.parquet", copied / "results")
    printed = snakemake(copied, "--dry-run", "all", "export")
    assert planned(printed) == {"draw", "export_landscape", "compare", "report"}
    assert "no record of what made them" in printed


def test_a_new_rule_with_names_threads_a_checkpoint_and_saved_state(tmp_path):
    shutil.copytree(ROOT / "tests/campaign/toy_workflow", tmp_path, dirs_exist_ok=True)
    options = "--snakefile", "Snakefile", "--cores=2", f"--workflow-profile={ROOT}/profiles/default"
    (tmp_path / "fail").touch()
    snakemake(tmp_path, *options, succeeds=False)
    (tmp_path / "fail").unlink()
    assert "follow model=light name=7b" in snakemake(tmp_path, *options)
    assert (tmp_path / "results/light/7b.txt").read_text() == "2 attempts, 2 threads"
    assert not list(tmp_path.glob("results/resume/*"))
    with open(tmp_path / "follow.py", "a") as script:
        script.write("edited = True\n")
    assert "Nothing to be done" in snakemake(tmp_path, *options, "--rerun-triggers", "mtime")
    tables, before = table_bytes(tmp_path), (tmp_path / "results/light/7b.txt").read_text()
    (tmp_path / "fail").touch()
    printed = snakemake(tmp_path, *options, succeeds=False)
    assert "Out of date: follow, because the code in scripts/follow.py has changed" in printed
    assert (tmp_path / "results/light/7b.txt").read_text() == before
    assert table_bytes(tmp_path) == tables
    (tmp_path / "connect.py").write_text((tmp_path / "connect.py").read_text().replace("7b", "7c"))
    (tmp_path / "fail").unlink()
    assert re.findall(r"follow model=light name=(\w+)", snakemake(tmp_path, *options)) == ["7c"]
