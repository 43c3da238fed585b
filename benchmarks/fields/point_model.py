"""What it costs to derive a point model, and how well that gives the fields of B = 7..10.

`python -m benchmarks.fields.point_model 'alpha: 0.9, m: 1'` checks one theory.
"""

import argparse
import itertools
import multiprocessing
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import yaml

from benchmarks.common import best_times, memory_mb, minimum, surface
from benchmarks.kernel import sweeper
from skyrmegraph.field import tolerances
from skyrmegraph.field.derive.rounds import Derivation
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.models import space_of
from skyrmegraph.field.optimize.relax import relax
from skyrmegraph.field.paths.eigenvector_following import refine_saddle
from skyrmegraph.field.shape.particles import read_back, shape_mismatch
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import particle_motions
from skyrmegraph.field.starts.placing import cluster_start, upright
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.model.potential import Potential
from skyrmegraph.native.threads import in_parallel, using_threads
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Network
from skyrmegraph.search.stationary import softest_mode
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import DerivationSettings, VertexSettings

_THREADS, _COMPARED, _SADDLE_SEARCHES = 2, 3, 5000


def derived(model: dict[str, Any]) -> tuple[Potential, dict[str, float]]:
    """A model's potential, with the seconds and megabytes that a new process needs to derive it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_timed, model).result()


def _timed(model: dict[str, Any]) -> tuple[Potential, dict[str, float]]:
    started, derivation = time.perf_counter(), Derivation(space_of(model), 0, DerivationSettings())
    with using_threads(_THREADS):
        potential = derivation.potential(derivation.all_rounds())
    return potential, {"seconds": time.perf_counter() - started, "megabytes": memory_mb("VmHWM")}


def measure() -> tuple[float, dict[str, float]]:
    """The cost of a gradient of B = 10 with the density term over that without, and of deriving."""
    potential, cost = derived(shipped_models()["lightly_bound"])
    images = np.array([minimum("10a").copy() for _ in range(25)])
    tasks = [sweeper(energy_gradient, images, each) for each in (potential, surface().potential)]
    with_density, without = best_times(tasks, repeats=40)
    return with_density / without, cost


def searched(potential: Potential, baryons: int, saddle_searches: int = 0) -> Landscape:
    """A point model's landscape in order of energy."""
    landscape, rng = Landscape(Surface(potential)), np.random.default_rng(0)
    deque(find_minima(landscape, baryons, Effort(1000, 500, 1500), rng), 0)
    lowest = VertexSettings(choose="lowest", count=_COMPARED)
    deque(find_saddles(landscape, lowest, saddle_searches, [], rng), 0)
    return landscape.sorted_by_energy()


def as_field_minimum(space: Space, x: Floats) -> tuple[float, Floats]:
    """The energy and the particles of the field that a cluster relaxes to."""
    search = len(x), np.random.default_rng(0)
    found = relax(
        cluster_start(space, x), *search, space=space, tolerance=tolerances.ON_COARSE_GRID
    )
    return space.interaction(found.total_energy, len(x)), read_back(found.field, len(x))


def _as_field_saddle(space: Space, points: Surface, x: Floats) -> tuple[float, Floats]:
    x = upright(x)
    start = space.start(x)
    unstable = softest_mode(points, x)[1] @ particle_motions(space.theory, start.grid, x)
    try:
        found = refine_saddle(start, start.tangent(unstable), len(x), np.random.default_rng(0))
    except FieldFailure:
        return np.nan, x
    return space.interaction(found.total_energy, len(x)), read_back(found.field, len(x))


def comparisons(space: Space, potential: Potential, baryons: int) -> Iterator[str]:
    """A line for each low minimum and, up to B = 8, for the top of each lowest route."""
    ranked = searched(potential, baryons, _SADDLE_SEARCHES * (baryons <= 8))
    routes = Network(len(ranked.minima), ranked.saddles).lowest_routes(range(_COMPARED))
    # One more minimum shows whether the order of the last could be wrong.
    minima = list(itertools.islice(ranked.minima, _COMPARED + 1))
    saddles = [ranked.saddles[i] for i in sorted({max(route.saddles) for route in routes.values()})]
    fields = in_parallel(lambda point: as_field_minimum(space, point.coordinates), minima)
    fields += in_parallel(lambda s: _as_field_saddle(space, ranked.surface, s.coordinates), saddles)
    kinds = ["minimum"] * len(minima) + ["saddle"] * len(saddles)
    for kind, point, (energy, x) in zip(kinds, [*minima, *saddles], fields, strict=True):
        moved = shape_mismatch(ranked.surface, x, point.coordinates)
        remark = "" if moved < tolerances.COUNTERPART else "  (the field has another shape)"
        yield (
            f"B = {baryons:2} {kind:8} particles {point.energy:9.4f}  field {energy:9.4f}  "
            f"{point.energy / energy - 1:+7.2%}{remark}"
        )


def main() -> None:
    """Derive one theory's point model, and set its energies beside those of relaxed fields."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="a shipped model's name, or the keys of another")
    given = parser.parse_args().model
    model = shipped_models().get(given) or yaml.safe_load(f"{{{given}}}")
    potential, cost = derived(model)
    print(
        f"Derived in {cost['seconds']:.0f} s on {_THREADS} threads, in {cost['megabytes']:.0f} MB"
    )
    with using_threads(_THREADS):
        for baryons in range(7, 11):
            print(*comparisons(space_of(model), potential, baryons), sep="\n", flush=True)


if __name__ == "__main__":
    main()
