"""The energy of Skyrmions that are held at given positions and orientations.

The hedgehogs are superposed, the 6B directions in which that field changes with the particles are
frozen, and the rest is relaxed. The particles still move a little, so they are then read back.
"""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.failure import NOT_CONVERGED, NOT_PARTICLES, FieldFailure, require_degree
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.shape.particles import followed, read_back
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import particle_motions
from skyrmegraph.field.starts.placing import upright
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import normalised

_MOST_STEPS, _MEMORY = 100, 6
_MOST_CORRECTIONS = 12


@dataclass(frozen=True, eq=False)
class Held:
    """The particles (B, 7) of a held field, and its interaction energy."""

    coordinates: Floats
    energy: float


def hold(space: Space, x: Floats) -> Held:
    """Hold the Skyrmions near a configuration, which is turned to need the smallest grid."""
    return _held_as_it_lies(space, upright(x))


def held_energy(space: Space, x: Floats) -> float:
    """The energy of Skyrmions that are held at this very configuration.

    The start is corrected until the particles that are read back are those that were asked for.
    """
    wanted = start = upright(x)
    scale = np.array([hedgehog(space.theory).radius] * 3 + [1.0] * 4)
    for _ in range(_MOST_CORRECTIONS):
        held = _held_as_it_lies(space, start)
        if np.abs((wanted - held.coordinates) / scale).max() < tolerances.HELD_IN_PLACE:
            return held.energy
        start = start + wanted - held.coordinates
        start[:, 3:] = normalised(start[:, 3:])
    raise FieldFailure(NOT_PARTICLES, "these Skyrmions are too close to be held in place")


def _held_as_it_lies(space: Space, x: Floats) -> Held:
    start, tolerance = space.start(x), tolerances.NEAR_A_SADDLE
    frozen = Frozen.along(start, particle_motions(space.theory, start.grid, x))
    outcome = Minimiser(start, _MEMORY).run(start, _MOST_STEPS, tolerance, frozen)
    if outcome.gain >= tolerance:
        raise FieldFailure(NOT_CONVERGED, "these Skyrmions keep slipping out of their hold")
    require_degree(outcome.field, len(x))
    particles = followed(read_back(outcome.field, len(x)), x)
    return Held(particles, space.interaction(energy_of(outcome.field), len(x)))
