"""For B = 9..23, whether the published point model's lowest minimum is the field theory's.

The lowest few minima of that model, and of the derived one, are all relaxed as fields.
"""

import itertools

from benchmarks.common import surface
from benchmarks.fields.point_model import as_field_minimum, derived, searched
from skyrmegraph.field.models import space_of
from skyrmegraph.inputs.models import shipped_models
from skyrmegraph.native.machine import usable_cores
from skyrmegraph.native.threads import in_parallel, using_threads

_RELAXED = 3


def main() -> None:
    """Print the energies as fields, in each point model's own order."""
    model = shipped_models()["lightly_bound"]
    space, potentials = space_of(model), (surface().potential, derived(model)[0])
    for baryons in range(9, 24):
        lowest = [itertools.islice(searched(each, baryons).minima, _RELAXED) for each in potentials]
        points = list(itertools.chain(*lowest))
        with using_threads(usable_cores()):
            fields = in_parallel(lambda x: as_field_minimum(space, x.coordinates)[0], points)
        listed = [f"{energy:9.4f}" for energy in fields]
        print(
            f"B = {baryons:2}  published:", *listed[:_RELAXED], " derived:", *listed[_RELAXED:],
            f" derived particles: {points[_RELAXED].energy:9.4f}", flush=True,
        )  # fmt: skip


if __name__ == "__main__":
    main()
