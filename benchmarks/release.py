"""The default campaign beside that of the last release: python -m benchmarks.release [--help]."""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

from skyrmegraph.files import WORKFLOW_ROOT, write_text
from skyrmegraph.tables.storage import read_table

RELEASE = "224ef0f"
TARGET = 1 / 1.1


def install_release(folder: Path) -> Path:
    """A checkout of the release with its own pinned environment."""
    for command in (
        ["git", "clone", "--quiet", "--no-checkout", str(WORKFLOW_ROOT), str(folder)],
        ["git", "-C", str(folder), "checkout", "--quiet", RELEASE],
        ["make", "-C", str(folder), ".venv/ready"],
    ):
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return folder


def timed_campaign(root: Path, python: Path, scratch: Path, cores: int) -> dict[str, Any]:
    """Seconds for the default campaign, after one of B = 5 has filled the caches."""
    environment = os.environ | {
        "PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(root / "src"),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(scratch / "bytecode"),
        "SKYRMEGRAPH_CACHE": str(scratch / "compiled"),
    }
    command = [str(python), "-m", "snakemake", f"--snakefile={root}/Snakefile", f"--cores={cores}"]

    def run(name: str, config: str) -> dict[str, float]:
        write_text(scratch / name / "config.yaml", config)
        wall, cpu = time.perf_counter(), _cpu_of_children()
        done = subprocess.run(
            command, cwd=scratch / name, env=environment, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(done.stderr[-4000:])
        return {"wall": time.perf_counter() - wall, "cpu": _cpu_of_children() - cpu}

    warm_up = run("warm-up", "B: 5")
    return run("default", "") | {"warm_up": warm_up, "search": _search(scratch / "default")}


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _search(folder: Path) -> dict[str, int]:
    """How much was tried and found, over all B."""
    counts: Counter[str] = Counter()
    for results in folder.glob("results/B*"):
        counts.update(read_table(results / "work/landscape.parquet").attrs["tally"])
        for name in ("bands", "minima", "saddles"):
            counts[f"rows of {name}"] += len(read_table(results / f"{name}.parquet"))
    return dict(sorted(counts.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument(
        "--release", type=Path, help=f"a checkout of {RELEASE} with its .venv, if you have one"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        release = (options.release or install_release(scratch / "checkout")).absolute()
        old = timed_campaign(release, release / ".venv/bin/python", scratch / "old", options.cores)
        new = timed_campaign(WORKFLOW_ROOT, Path(sys.executable), scratch / "new", options.cores)
    ratios = {clock: old[clock] / new[clock] for clock in ("wall", "cpu")}
    measured = {"campaign_vs_release": ratios, "cores": options.cores, "release": old, "ours": new}
    write_text("results/benchmark-release.json", json.dumps(measured, indent=2) + "\n")
    print(f"{'':28}{'release':>10}{'ours':>10}")
    for name in old["search"] | new["search"]:
        print(f"{name:28}{old['search'].get(name, 0):10}{new['search'].get(name, 0):10}")
    for clock, ratio in ratios.items():
        verdict = f"{ratio:.2f}x, target {TARGET:.2f}x: {'met' if ratio >= TARGET else 'NOT MET'}"
        print(f"{clock + ' seconds':28}{old[clock]:10.0f}{new[clock]:10.0f}   {verdict}")


if __name__ == "__main__":
    main()
