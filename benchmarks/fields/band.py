"""The band of fields from 7a to 7b: its time, and its gain from a second thread."""

import time
from functools import cache
from typing import Any

import numpy as np

from skyrmegraph import Model
from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.bands import examine
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.paths.neb import Band
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.placing import path_start
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.fields import PathSettings


@cache
def point_path() -> Floats:
    """The point model's edge from 7a to 7b."""
    model = Model()
    return model.connect(*(model.relax(model.lattice_start(name)) for name in ("7a", "7b"))).images


def measure() -> tuple[float, dict[str, Any]]:
    """From the point path to verified saddles, with their descents and errors."""
    space, settings = Space.of(LIGHTLY_BOUND), PathSettings()
    start = path_start(space, point_path(), settings.images)
    quench(start[0], 7, tolerance=tolerances.IN_A_BASIN)  # loads the compiled code
    seconds, saddles = [], []
    for threads in (1, 2):
        started = time.perf_counter()
        with using_threads(threads):
            results = list(examine(space, lambda: Band.through(start), 7, settings, _random))
        seconds.append(time.perf_counter() - started)
        saddles.append(
            [found.saddle.energy for found in results if isinstance(found, TransitionState)]
        )
    details = {"seconds": seconds, "saddles": saddles[0], "identical": saddles[0] == saddles[1]}
    return seconds[0] / seconds[1], details


def _random(*stream: int) -> np.random.Generator:
    return np.random.default_rng([0, *stream])


if __name__ == "__main__":
    print(measure())
