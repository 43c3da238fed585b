"""How the time and memory of a verified minimum grow with the grid."""

import math
import re
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import numpy as np

from benchmarks.common import minimum, surface
from skyrmegraph.field.cost import memory_needed
from skyrmegraph.field.optimize.relax import relax
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model import lattice
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import using_threads


def _relaxation(x: Floats, spacing: float) -> dict[str, Any]:
    space = Space.of(LIGHTLY_BOUND, spacing)
    with using_threads(1):
        single, started = space.single_energy, time.process_time()
        found = relax(space.start(x), len(x), np.random.default_rng(0), space=space)
    shape = found.field.grid.shape
    return {
        "B": len(x),
        "spacing": spacing,
        "nodes": math.prod(shape),
        "energy": found.total_energy - len(x) * single,
        "seconds": time.process_time() - started,
        "peak_mb": _peak_bytes() / 1e6,
        "estimated_mb": memory_needed(shape, len(x)) / 1e6,
    }


def _peak_bytes() -> int:
    """Linux's ru_maxrss includes the parent's peak, so its own record is preferred."""
    try:
        with open("/proc/self/status") as status:
            return 1024 * int(re.findall(r"VmHWM:\s+(\d+)", status.read())[0])
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure() -> list[dict[str, Any]]:
    """4a at three spacings, and a compact cluster of B = 23, each in a fresh process."""
    large = lattice.configuration(
        lattice.compact_clusters(23, 1)[0], surface().potential.bond_length
    )
    large[:, :3] -= (large[:, :3].max(axis=0) + large[:, :3].min(axis=0)) / 2
    starts, spacings = [minimum("4a")] * 3 + [large], [0.4, 0.3, 0.2, 0.4]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        return list(pool.map(_relaxation, starts, spacings))


if __name__ == "__main__":
    print(*measure(), sep="\n")
