"""How the solver's time and memory grow with the number of edges."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

from benchmarks.common import memory_mb
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.pieces import Pieces
from skyrmegraph.quantum.region import network_under
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.settings.quantum import QuantumSettings


def _solve(ranked: Landscape, saddles: int) -> dict[str, float]:
    settings, sector = QuantumSettings(), Sector(0, 3, 1)
    network_under(
        Pieces(ranked, Constants(), True), ranked.saddles[20].energy, settings.element_length
    ).levels(sector, 1)
    before, started = memory_mb("VmRSS"), time.perf_counter()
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
        "megabytes": memory_mb("VmHWM") - before,
    }


def growth_with_edges(landscape: Landscape) -> list[dict[str, float]]:
    """One sector of an even B, from the default size to ten times that, each in a fresh process."""
    ranked, default = landscape.sorted_by_energy(), QuantumSettings().max_saddles
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        return [pool.submit(_solve, ranked, factor * default).result() for factor in (1, 3, 10)]
