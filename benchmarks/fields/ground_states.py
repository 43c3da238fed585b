"""For B = 9..23, whether the published point model's lowest minimum is the field theory's.

The lowest few minima of that model, and of the derived one, are all relaxed as fields.
"""

import argparse
import itertools
from pathlib import Path

import numpy as np

from benchmarks.common import surface
from benchmarks.fields.point_model import derived, searched
from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.models import space_of
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.placing import cluster_start
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.model.potential import Potential
from skyrmegraph.native.machine import usable_cores
from skyrmegraph.native.threads import in_parallel, using_threads
from skyrmegraph.search.minima import relax
from skyrmegraph.search.stationary import Point
from skyrmegraph.tables.points.potential import read_potential

_RELAXED = 3


def compared(space: Space, potential: Potential, baryons: int) -> str:
    """Each point model's lowest minima as fields, in that model's own order."""
    published, own = (searched(each, baryons) for each in (surface().potential, potential))
    theirs, ours = (list(itertools.islice(each.minima, _RELAXED)) for each in (published, own))

    def as_ours(point: Point) -> Point:
        """The same shape among ours, so that it is relaxed only once; or else the point itself."""
        reached = relax(own.surface, point.coordinates, np.random.default_rng(0))
        index = own.minima.find(reached) if reached else None
        return point if index is None else own.minima[index]

    def field_energy(point: Point) -> float:
        start = cluster_start(space, point.coordinates)
        found = quench(start, baryons, tolerances.ON_COARSE_GRID, space=space)
        return space.interaction(energy_of(found.field), baryons)

    points = [*map(as_ours, theirs), *ours]
    distinct = list(dict.fromkeys(points))
    energies = dict(zip(distinct, in_parallel(field_energy, distinct), strict=True))
    listed = [f"{energies[point]:9.4f}" for point in points]
    return (
        f"B = {baryons:2}  published: {' '.join(listed[:_RELAXED])}  "
        f"derived: {' '.join(listed[_RELAXED:])}  derived particles: {ours[0].energy:9.4f}"
    )


def main() -> None:
    """Print a line for each B."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--potential", type=Path, help="a potential.parquet that is derived already"
    )
    parser.add_argument("--baryons", type=int, nargs="+", default=range(9, 24))
    options, model = parser.parse_args(), shipped_models()["lightly_bound"]
    potential = read_potential(options.potential) if options.potential else derived(model)[0]
    with using_threads(usable_cores()):
        for baryons in options.baryons:
            print(compared(space_of(model), potential, baryons), flush=True)


if __name__ == "__main__":
    main()
