"""The structures and the stopwatch that the benchmarks share."""

import re
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from skyrmegraph import published
from skyrmegraph.model import lattice
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.search.minima import relax
from skyrmegraph.search.surface import Surface


@cache
def surface() -> Surface:
    """The shipped potential, in the flat metric."""
    return Surface(published_potential())


@cache
def minimum(name: str) -> Floats:
    """A published minimum."""
    start = lattice.configuration(
        published.sites(int(name[:-1]))[name], surface().potential.bond_length
    )
    point = relax(surface(), start, np.random.default_rng(0))
    assert point is not None
    return point.coordinates


def best_times(tasks: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """The shortest time of each task. They take turns, so a busy moment favours none of them."""
    times = np.empty((repeats, len(tasks)))
    for repeat, task in np.ndindex(times.shape):
        started = time.perf_counter()
        tasks[task]()
        times[repeat, task] = time.perf_counter() - started
    return [float(best) for best in times.min(axis=0)]


def memory_mb(kind: str) -> float:
    """From Linux's record of the process; unlike `resource`, it does not count a parent's peak."""
    status = Path("/proc/self/status")
    found = re.search(rf"{kind}:\s+(\d+)", status.read_text() if status.exists() else "")
    return int(found[1]) / 1024 if found else float("nan")
