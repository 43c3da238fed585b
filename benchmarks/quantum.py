"""How the solver's time and memory grow with the number of edges."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from skyrmegraph.model.constants import Constants
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.region import network_under
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.settings.quantum import QuantumSettings


def _memory_mb(kind: str) -> float:
    """From Linux's record of the process; unlike `resource`, it does not count a parent's peak."""
    status = Path("/proc/self/status")
    found = re.search(rf"{kind}:\s+(\d+)", status.read_text() if status.exists() else "")
    return int(found[1]) / 1024 if found else float("nan")


def _solve(ranked: Landscape, saddles: int) -> dict[str, float]:
    settings, sector = QuantumSettings(), Sector(0, 3, 1)
    network_under(
        Pieces(ranked, Constants(), True), ranked.saddles[20].energy, settings.element_length
    ).levels(sector, 1)
    before, started = _memory_mb("VmRSS"), time.perf_counter()
    region = network_under(
        Pieces(ranked, Constants(), True),
        ranked.saddles[saddles - 1].energy,
        settings.element_length,
    )
    built = time.perf_counter()
    region.levels(sector, settings.levels)
    return {
        "saddles": saddles,
        "build_seconds": built - started,
        "solve_seconds": time.perf_counter() - built,
        "megabytes": _memory_mb("VmHWM") - before,
    }


def growth_with_edges(landscape: Landscape) -> list[dict[str, float]]:
    """One sector of an even B, from the default size to ten times that, each in a fresh process."""
    ranked, default = landscape.sorted_by_energy(), QuantumSettings().max_saddles
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        return [pool.submit(_solve, ranked, factor * default).result() for factor in (1, 3, 10)]
