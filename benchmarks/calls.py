"""The library's documented calls, each on a small and a large input: python calls.py NAME.

It uses only the public names, so that the last release can run it too. A call's set-up is not
timed. Those of stored results need a folder in which the campaigns have run.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import skyrmegraph

Timed = Callable[[], object]


def first_use() -> Timed:
    return lambda: (model := skyrmegraph.Model()).relax(model.lattice_start("7a"))


def _two_minima(baryons: int) -> tuple[Any, Any, Any]:
    """The model, its minimum on the most compact sites, and that with one particle moved away."""
    lattice = np.array([site for site in np.ndindex(9, 9, 9) if sum(site) % 2 == 0])
    sites = lattice[np.argsort(np.linalg.norm(lattice - (4.3, 4.2, 4.1), axis=1))][: baryons + 1]
    model = skyrmegraph.Model()
    minima = (
        model.relax(model.lattice_start(np.delete(sites, gone, axis=0)))
        for gone in range(baryons, -1, -1)
    )
    first = next(minima)
    return model, first, next(x for x in minima if abs(x.energy - first.energy) > 1e-6)


def connect(baryons: int) -> Timed:
    model, first, second = _two_minima(baryons)
    return lambda: model.connect(first, second)


def quantize(baryons: int) -> Timed:
    results = skyrmegraph.open_results("results", baryons)
    return lambda: results.model.quantize(*results.parts("network"), isospin=0, spin=2, parity=1)


def rational_map(baryons: int) -> Timed:
    return partial(skyrmegraph.FieldModel("standard").rational_map, baryons)


def minimum_error_and_vibrations(baryons: int) -> Timed:
    model = skyrmegraph.FieldModel("standard", threads=1)
    start = model.rational_map(baryons)

    def timed() -> object:
        minimum = model.relax(start)
        return minimum.energy_error, model.vibrations(minimum)

    return timed


def _stored_minimum(baryons: int) -> tuple[Any, Any]:
    results = skyrmegraph.open_results("results/fields/standard", baryons)
    return results.model, results.minima[f"{baryons}-1"]


def of_stored_minimum(method: str, baryons: int) -> Timed:
    model, minimum = _stored_minimum(baryons)
    return partial(getattr(model, method), minimum)


def plot(baryons: int) -> Timed:
    return partial(_stored_minimum(baryons)[1].plot, "field.png")


def save(baryons: int) -> Timed:
    return partial(_stored_minimum(baryons)[1].save, "field.vti")


def follow(baryons: int) -> Timed:
    model, minimum = _stored_minimum(baryons)
    return lambda: model.follow(minimum, m=[1.1])


_SIZES: dict[str, tuple[Callable[[int], Timed], int, int]] = {
    "connect": (connect, 9, 30),
    "quantize": (quantize, 6, 10),
    "rational_map": (rational_map, 9, 40),
    "minimum, error and vibrations": (minimum_error_and_vibrations, 7, 12),
    "harmonic_levels": (partial(of_stored_minimum, "harmonic_levels"), 3, 8),
    "moments": (partial(of_stored_minimum, "moments"), 3, 8),
    "plot": (plot, 3, 8),
    "save": (save, 3, 8),
    "follow": (follow, 2, 6),
}
CALLS: dict[str, Callable[[], Timed]] = {"first use of Model": first_use} | {
    f"{name}, B = {baryons}": partial(call, baryons)
    for name, (call, *sizes) in _SIZES.items()
    for baryons in sizes
}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    timed = CALLS[sys.argv[1]]()
    wall, cpu = time.perf_counter(), time.process_time()
    timed()
    print(json.dumps({"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}))
