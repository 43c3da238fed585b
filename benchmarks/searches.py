"""The rate of the saddle search, the labelling search, and how costs grow with size."""

import time
from typing import Any

import numpy as np

from benchmarks.common import best_times, minimum, surface
from benchmarks.kernel import seconds_per_gradient
from benchmarks.reference import exhaustive_distance
from skyrmegraph.model import lattice
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.structure import centred
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.align import search_labellings
from skyrmegraph.search.band import relax_band, straight_band
from skyrmegraph.search.minima import kicked
from skyrmegraph.settings.points import BandSettings, LabellingSettings, VertexSettings

SIZES = (10, 20, 50, 100)


def search_saddles(baryons: int, wanted: int) -> tuple[Landscape, float]:
    """A landscape of this many verified saddles, and the core-seconds it took from nothing."""
    landscape, rng, started = Landscape(surface()), np.random.default_rng(0), time.process_time()
    list(find_minima(landscape, baryons, Effort(lattice_clusters=200, random_starts=500), rng))
    for _ in find_saddles(landscape, VertexSettings(choose="lowest"), 10**9, [], rng):
        if len(landscape.saddles) >= wanted:
            break
    return landscape, time.process_time() - started


def against_exhaustive(pair: tuple[str, str]) -> dict[str, Any]:
    """The labelling search beside the loop over all labellings."""
    source, target = map(minimum, pair)
    started = time.perf_counter()
    exact = exhaustive_distance(surface(), source, target)
    middle = time.perf_counter()
    found = search_labellings(
        surface(), source, target, LabellingSettings(), np.random.default_rng(0)
    )
    times = {"exhaustive_seconds": middle - started, "search_seconds": time.perf_counter() - middle}
    return {"pair": "-".join(pair), "same_distance": abs(found[0].distance - exact) < 1e-8} | times


def _costs(baryons: int) -> dict[str, float]:
    rng = np.random.default_rng(0)
    ball: Floats = centred(
        lattice.configuration(
            lattice.compact_clusters(baryons, 1)[0], surface().potential.bond_length
        )
    )
    source, target = centred(kicked(ball, rng, 0.1)), centred(kicked(ball, rng, 0.3))
    images = straight_band(source, target, 21, rng)
    hundred_steps = BandSettings(max_images=21, tolerance=1e-12, max_steps=100)
    band, alignment = best_times(
        [
            lambda: relax_band(surface(), images, hundred_steps),
            lambda: search_labellings(surface(), source, target, LabellingSettings(), rng),
        ],
        repeats=3,
    )
    return {
        "gradient": seconds_per_gradient(images)[0],
        "band_of_100_steps": band,
        "alignment": alignment,
    }


def growth_with_size() -> dict[str, Any]:
    """Seconds at each size, and the power of B that fits them."""
    costs = [_costs(baryons) for baryons in SIZES]
    seconds = {task: [cost[task] for cost in costs] for task in costs[0]}
    powers = {
        task: np.polyfit(np.log(SIZES), np.log(times), 1)[0] for task, times in seconds.items()
    }
    return {"B": SIZES, "seconds": seconds, "power": powers}
