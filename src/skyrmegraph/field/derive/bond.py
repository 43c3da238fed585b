"""Two Skyrmions at rest, which set the scales of a point model, or show that there is none."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.optimize.relax import quench
from skyrmegraph.field.shape.particles import read_back
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import BOND_LENGTHS
from skyrmegraph.model.quaternions import ONE

# In the Skyrmion's radii.
_FIRST_DISTANCE = 3.0
_USUAL_LENGTH = 4.0


@dataclass(frozen=True)
class Bond:
    """The distance of a bound pair and the depth of its well, and the theory's pion mass."""

    length: float
    energy: float
    pion_mass: float


def pair(distance: float, turn: Floats) -> Floats:
    """Two particles on the z axis, with this relative orientation."""
    return np.array([[0, 0, -distance / 2, *ONE], [0, 0, distance / 2, *turn]])


@cache
def bond_of(space: Space) -> Bond:
    """Relax a pair in the attractive channel. A theory in which it merges is refused."""
    theory, single = space.theory, hedgehog(space.theory)
    start = space.start(pair(_FIRST_DISTANCE * single.radius, np.array([0, 1, 0, 0])))
    field = quench(start, 2, tolerances.ON_COARSE_GRID, space=space).field
    refusal = f"{theory} has no point model, since two of its Skyrmions merge"
    try:
        first, second = read_back(field, 2)[:, :3]
    except FieldFailure:
        raise UserError(f"{refusal} into a torus") from None
    length = float(np.linalg.norm(first - second))
    if length < 2 * single.half_radius:
        raise UserError(
            f"{refusal}: their centres come within {length:.2g} of each other, and each has a "
            f"core of radius {single.half_radius:.2g}"
        )
    if not BOND_LENGTHS[0] < length < BOND_LENGTHS[1]:
        unit = float(f"{length / _USUAL_LENGTH:.1g}")
        raise UserError(
            f"two Skyrmions of {theory} are bound at the distance {length:.2g}, but the searches "
            f"among particles need {BOND_LENGTHS[0]:g} to {BOND_LENGTHS[1]:g}. With {unit:g} as "
            f"the unit of length, the same model is {theory.rescaled(unit, 1)}"
        )
    return Bond(length, -space.interaction(energy_of(field), 2), theory.m)
