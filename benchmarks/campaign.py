"""The default campaign on one core and on two, and where its time goes."""

import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from skyrmegraph.files import WORKFLOW_ROOT


def _run(folder: Path, cores: int, cache: Path, *options: str) -> dict[str, float]:
    """Wall time, and the seconds that the jobs' logs give to start-up, compiled code and work."""
    folder.mkdir()
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(WORKFLOW_ROOT / "Snakefile"),
        f"--cores={cores}",
    ]
    started = time.perf_counter()
    subprocess.run(
        [*command, *options],
        cwd=folder,
        env=os.environ | {"SKYRMEGRAPH_CACHE": str(cache)},
        capture_output=True,
        check=True,
    )
    wall = time.perf_counter() - started
    logs = [log.read_text().splitlines()[-1] for log in folder.glob("results/logs/**/*.log")]
    _, compiled_code, work = np.array(
        [re.findall(r"[\d.]+", line) for line in logs], dtype=float
    ).sum(axis=0)
    return {"wall": wall, "jobs": len(logs), "compiled_code": compiled_code, "work": work}


def _tables(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.parquet")}


def measure() -> tuple[float, dict[str, Any]]:
    """The speed-up with the compiled code cached. The overhead is all but the jobs' own work."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        cold, warm = (
            _run(root / name, 1, root / "cache", "--config", "B=5") for name in ("cold", "warm")
        )
        one, two = (_run(root / str(cores), cores, root / "cache") for cores in (1, 2))
        same = _tables(root / "1") == _tables(root / "2")
    compiling = cold["compiled_code"] - warm["compiled_code"]
    return one["wall"] / two["wall"], {
        "jobs": one["jobs"],
        "seconds_on_one_core": one["wall"],
        "seconds_on_two_cores": two["wall"],
        "seconds_compiling_once": compiling,
        "overhead_share": 1 - one["work"] / one["wall"],
        "overhead_share_of_first_run": 1 - one["work"] / (one["wall"] + compiling),
        "same_tables": same,
        "largest_job_megabytes": resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024,
    }
