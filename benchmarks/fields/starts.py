"""The 36 random starts of B = 12 that release 1.1 makes, by its code and by ours."""

import json
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.release import RELEASE, printed_by
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.minima import MinimumVerifier
from skyrmegraph.field.explore.settling import Start, settled_attempts
from skyrmegraph.field.explore.shards import in_turn
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.random_clusters import random_cluster
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.model.streams import Stream
from skyrmegraph.native.threads import using_threads

BARYONS, STARTS, SHARDS, MODES, STEPS = 12, 36, 2, 6, 2000
# Minima are the same if their energies agree to this, and their moments to this share.
_ENERGY, _MOMENTS = 0.04, 0.01


def _random(name: str) -> np.random.Generator:
    return Stream.STARTING_FIELDS.seeded(0, BARYONS)(name)


def _ours() -> dict[str, Any]:
    space = Space.of(STANDARD)
    starts = [
        Start(f"random-{n}", lambda on, rng: random_cluster(on, BARYONS, rng))
        for n in range(STARTS)
    ]
    with using_threads(1):
        _ = space.single_energy
        began, shards = time.process_time(), []
        for shard in range(SHARDS):
            share = starts[shard::SHARDS]
            shards.append(list(settled_attempts(space, share, BARYONS, [], STEPS, _random)))
        settling = time.process_time() - began
        attempts = list(
            MinimumVerifier(space, BARYONS, MODES, STEPS).run(in_turn(shards), [], _random)
        )
        seconds = time.process_time() - began
    found = [minimum.point for minimum in Catalogue(attempts).landscape.minima]
    minima = [[f.energy, *np.linalg.eigvalsh(f.inertia[3:, 3:])] for f in found]
    return {"seconds": seconds, "of_which_settling": settling, "minima": minima}


def _theirs() -> dict[str, Any]:
    script = Path(__file__).with_name("starts_of_release.py").read_text()
    return dict(json.loads(printed_by(script, RELEASE, BARYONS, STARTS, SHARDS, MODES, STEPS)))


def _among(minimum: list[float], others: list[list[float]]) -> bool:
    return any(
        abs(minimum[0] - other[0]) < _ENERGY and np.allclose(minimum[1:], other[1:], rtol=_MOMENTS)
        for other in others
    )


def measure() -> tuple[float, dict[str, Any]]:
    """The ratio of CPU times, and the minima that only one side reached."""
    theirs, ours = _theirs(), _ours()
    details = {}
    for name, side, other in (("release", theirs, ours), ("ours", ours, theirs)):
        alone = [minimum[0] for minimum in side["minima"] if not _among(minimum, other["minima"])]
        details[name] = side | {"minima": [m[0] for m in side["minima"]], "unmatched": alone}
    return theirs["seconds"] / ours["seconds"], details


if __name__ == "__main__":
    print(measure())
