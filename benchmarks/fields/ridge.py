"""Walk along the ridge between 7a and 7b, on which the point model has its direct saddles.

    python -m benchmarks.fields.ridge [spacing]

Each row is a field that is stationary in all directions but one, along the ridge. A saddle would
be a zero of `slope` at which the energy is least along the ridge.
"""

import sys
from collections.abc import Iterator

from benchmarks.fields.band import point_path
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.modes import lowest_modes
from skyrmegraph.field.optimize.relax import MAX_STEPS
from skyrmegraph.field.paths.curves import distance
from skyrmegraph.field.paths.eigenvector_following import Strayed, climb
from skyrmegraph.field.paths.neb import Band, relaxing
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.placing import path_start
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model.arrays import Floats
from skyrmegraph.settings.fields import PathSettings

_BARYONS, _STEPS, _TOLERANCE = 7, 10, 1e-8
# As far as one Skyrmion would move.
_STEP, _FALLEN = 0.25, 0.75


def walk(space: Space, field: Field, across: Floats, along: Floats) -> Iterator[tuple[float, ...]]:
    """The distance, energy, slope and curvature across, until the ridge falls away to one side."""
    unit, travelled = space.single_energy**0.5, 0.0

    def hold(moved: Field) -> None:
        if distance(field, moved) > _FALLEN * unit:
            raise Strayed(moved)

    for step in range(_STEPS):
        along = Frozen.symmetries(field, across).including(field, along).vectors[-1]
        start = field.moved(along, _STEP * unit) if step else field
        try:
            outcome, across = climb(
                start, across, _BARYONS, _TOLERANCE, MAX_STEPS, hold, also_frozen=[along]
            )
        except Strayed:
            return
        frozen = Frozen.symmetries(outcome.field, along)
        curvature = lowest_modes(outcome.field, 1, frozen, [across]).curvatures[0]
        slope = unit * float(outcome.gradient @ along)
        if step:
            travelled += distance(field, outcome.field) / unit
            along = outcome.field.tangent(field.towards(outcome.field))
        field = outcome.field
        yield travelled, space.interaction(outcome.value, _BARYONS), slope, unit**2 * curvature


def main() -> None:
    space = Space.of(LIGHTLY_BOUND, *map(float, sys.argv[1:2]))
    settings = PathSettings()
    start = Band.through(path_start(space, point_path(), settings.images))
    *_, band = relaxing(space, start, _BARYONS, settings)
    top = int(band.energies.argmax())
    field, across = band.images[top], band.tangent(top)
    slid = Minimiser(field).run(field, 30, 0, Frozen.symmetries(field, across)).field
    downhill = field.tangent(field.towards(slid))
    print("distance   energy    slope  curvature across")
    for sign in (1, -1):
        for travelled, energy, slope, curvature in walk(space, field, across, sign * downhill):
            print(
                f"{sign * travelled:8.2f} {energy:8.4f} {sign * slope:8.4f} {curvature:8.3f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
