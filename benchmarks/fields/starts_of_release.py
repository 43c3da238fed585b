"""The other side of `starts`. It runs with release 1.1 on its path, and uses that one's names."""
# mypy: ignore-errors

import json
import sys
import time
import zlib

import numpy as np
from skyrmegraph.stages.field_minima import minima_attempts, shard_starts
from skyrmegraph.tables.field_findings import landscape_of

from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import STANDARD
from skyrmegraph.native.threads import using_threads

baryons, count, shards, modes, steps = map(int, sys.argv[1:])
space, origins = Space.of(STANDARD), {"starts_per_skyrmion": count // baryons, "shards": shards}


def random(name: str) -> np.random.Generator:
    return np.random.default_rng(
        [0, zlib.crc32(b"field_shard"), baryons, zlib.crc32(name.encode())]
    )


with using_threads(1):
    _ = space.single_energy
    began, attempts = time.process_time(), []
    for shard in range(shards):
        starts = shard_starts(space, baryons, origins | {"starts": "random"}, shard, steps)
        attempts += minima_attempts(space, starts, baryons, modes, steps, random)
    seconds = time.process_time() - began
found = [minimum.found for minimum in landscape_of(attempts).minima]
minima = [[f.energy, *np.linalg.eigvalsh(f.inertia[3:, 3:])] for f in found]
print(json.dumps({"seconds": seconds, "minima": minima}))
