"""Campaigns and calls beside those of the last release: python -m benchmarks.release [--help]."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks import calls
from skyrmegraph.files import WORKFLOW_ROOT, write_text
from skyrmegraph.tables.storage import read_table

RELEASE = "224ef0f"

Cost = dict[str, float]

_MANY_VALUES = (
    f"studies={{many: {{model: standard, B: 8, vary: {{m: {[n / 100 for n in range(20, 220)]}}}}}}}"
)
_TARGETS = {
    "make": [],
    "make, with nothing to do": [],
    "make standard": ["standard"],
    "make standard, with nothing to do": ["standard"],
    "dry run of 200 values of vary": ["many", "--dry-run", "--config", _MANY_VALUES],
}
# The tables whose lowest rows are compared, with the column and the number of rows.
_COMPARED = ("minima", "energy", 3), ("saddles", "energy", 3), ("spectrum", "energy_mev", 1)


def install_release(folder: Path) -> Path:
    """A checkout of the release with its own pinned environment."""
    for command in (
        ["git", "clone", "--quiet", "--no-checkout", str(WORKFLOW_ROOT), str(folder)],
        ["git", "-C", str(folder), "checkout", "--quiet", RELEASE],
        ["make", "-C", str(folder), ".venv/ready"],
    ):
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return folder


@dataclass(frozen=True)
class Version:
    """A checkout with its Python, and a folder of its own to work in."""

    root: Path
    python: Path
    folder: Path
    cores: int

    def campaign(self, options: list[str], within: str = "work") -> Cost:
        """The cost of a run of the workflow."""
        workflow = f"--snakefile={self.root}/Snakefile", f"--cores={self.cores}"
        return self._run(["-m", "snakemake", *workflow, *options], within)[0]

    def call(self, name: str) -> Cost:
        """The cost of one of the `calls`. The memory includes its set-up."""
        cost, printed = self._run(["-P", calls.__file__, name], "work")
        return cost | dict(json.loads(printed.splitlines()[-1]))

    def _run(self, arguments: list[str], within: str) -> tuple[Cost, str]:
        (self.folder / within).mkdir(parents=True, exist_ok=True)
        environment = os.environ | {
            "PATH": f"{self.python.parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(self.root / "src"),
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPYCACHEPREFIX": str(self.folder / "bytecode"),
            "SKYRMEGRAPH_CACHE": str(self.folder / "compiled"),
        }
        started, log = time.perf_counter(), self.folder / "printed.txt"
        with log.open("w") as output:
            command, place = [str(self.python), *arguments], self.folder / within
            process = subprocess.Popen(
                command, cwd=place, env=environment, stdout=output, stderr=output
            )
            _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            sys.exit(log.read_text()[-4000:])
        cost = {"wall": time.perf_counter() - started, "cpu": usage.ru_utime + usage.ru_stime}
        return cost | {"megabytes": usage.ru_maxrss / 1024}, log.read_text()

    def searched(self) -> Counter[str]:
        """How much its campaigns tried and found, over all B."""
        counts: Counter[str] = Counter()
        for results in self.folder.glob("work/results/B*"):
            counts.update(read_table(results / "work/landscape.parquet").attrs["tally"])
            for name in ("bands", "minima", "saddles"):
                counts[f"{name} of particles"] += len(read_table(results / f"{name}.parquet"))
        for results in self.folder.glob("work/results/fields/*/B*"):
            counts["searches among fields"] += read_table(results / "attempts.parquet")[
                "start"
            ].nunique()
            for name in ("minima", "saddles"):
                counts[f"{name} of fields"] += len(read_table(results / f"{name}.parquet"))
        return counts

    def lowest(self) -> dict[str, dict[str, list[float]]]:
        """The lowest energies of minima, saddles and levels, by their kind and their folder."""
        found: dict[str, dict[str, list[float]]] = {}
        for kind, pattern in (("particles", "B*"), ("fields", "fields/*/B*")):
            for results in (self.folder / "work/results").glob(pattern):
                for name, column, count in _COMPARED:
                    energies = read_table(results / f"{name}.parquet")[column].nsmallest(count)
                    place = str(results.relative_to(self.folder))
                    found.setdefault(f"{name} of {kind}", {})[place] = energies.tolist()
        return found


def _tasks() -> Iterator[tuple[str, Callable[[Version], Cost]]]:
    """First two small runs that compile, and last the calls, which open the campaigns' results."""
    for name, target in (("particles", "all"), ("fields", "standard")):
        options = [target, "--config", "B=5" if target == "all" else "B=2"]
        yield f"first run of {name}", partial(Version.campaign, options=options, within=name)
    for name, options in _TARGETS.items():
        yield name, partial(Version.campaign, options=options)
    for name in calls.CALLS:
        yield name, partial(Version.call, name=name)


def _largest_change(old: dict[str, list[float]], new: dict[str, list[float]]) -> tuple[float, str]:
    """The largest difference between energies of equal rank, and the folder that has it."""
    pairs = ((pair, place) for place in new for pair in zip(old[place], new[place], strict=False))
    return max(((abs(first - second), place) for (first, second), place in pairs), default=(0, ""))


def main() -> None:
    """Time each task with the release and then with this version, and print the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument(
        "--release", type=Path, help=f"a checkout of {RELEASE} with its .venv, if you have one"
    )
    parser.add_argument("--only", default="", help="a regular expression for the tasks' names")
    options, measured = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        release = (options.release or install_release(scratch / "checkout")).absolute()
        versions = (
            Version(release, release / ".venv/bin/python", scratch / "old", options.cores),
            Version(WORKFLOW_ROOT, Path(sys.executable), scratch / "new", options.cores),
        )
        print(
            f"{'release, ours and their ratio':40}{'wall seconds':>24}{'CPU seconds':>24}{'MB':>16}"
        )
        for name, task in (entry for entry in _tasks() if re.search(options.only, entry[0])):
            old, new = map(task, versions)
            measured[name] = {"release": old, "ours": new}
            times = (f"{old[k]:9.2f}{new[k]:8.2f}{old[k] / new[k]:6.2f}x" for k in ("wall", "cpu"))
            sizes = f"{old['megabytes']:9.0f}{new['megabytes']:7.0f}"
            print(f"{name:40}{''.join(times)}{sizes}", flush=True)
        before, now = (version.searched() for version in versions)
        old_lowest, new_lowest = (version.lowest() for version in versions)
    for name in sorted(before | now):
        print(f"{name:40}{before[name]:9}{now[name]:8}")
    changes = {name: _largest_change(old_lowest[name], new_lowest[name]) for name in new_lowest}
    for name, (change, place) in changes.items():
        print(f"the lowest {name} differ by up to {change:.3g}, in {place}")
    searched = {"release": before, "ours": now}
    about = {"cores": options.cores, "searched": searched, "changes": changes}
    write_text("results/benchmark-release.json", json.dumps(measured | about, indent=2) + "\n")


if __name__ == "__main__":
    main()
