"""Whether two fields that look alike are one minimum, resting at two places along a soft valley.

A grid pulls on a soft mode by an amount that depends on how the field is turned. In one frame that
pull only tilts the valley. So one minimum shows as an energy that stays under the straight line
between the two places, and two minima as a hump above it.
"""

import math
from enum import Enum, auto

import numpy as np

from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.search.curves import blend
from skyrmegraph.field.search.minimiser import Minimiser
from skyrmegraph.field.shape.identity import SAME_SHAPE, Shape
from skyrmegraph.field.shape.matching import Fit
from skyrmegraph.model.arrays import Floats

LOOK_ALIKE = 0.4
"""The mismatch up to which a valley is sought. Further apart, a blend could lose the degree."""

# Shares of the total energy: what the relaxations leave, and what turning on the grid changes.
_FLAT, _RIPPLE = 1.5e-7, 2.5e-6
_SETTLED, _STEPS = 1e-8, 80
# A smaller mismatch hides no symmetry.
_SYMMETRIC = SAME_SHAPE / 2
_MOST_MENDS = 4


class Verdict(Enum):
    """UNDECIDED is a hump no higher than the grid's ripples."""

    SAME = auto()
    UNDECIDED = auto()
    APART = auto()


def verdict_on(shape: Shape, other: Shape, fit: Fit) -> Verdict:
    """Walk from a relaxed field to another, which `fit` lays on it, relaxing across the way."""
    here, there = shape.field, other.laid_on(shape, fit.action)
    first, minimiser = energy_of(here), Minimiser(here)
    frozen = Frozen.symmetries(there, here.towards(there))
    end = minimiser.run(there, 2 * _STEPS, _SETTLED * first, frozen)
    if not end.gain < _SETTLED * first:
        return Verdict.APART
    last = energy_of(end.field)
    strides, hump = math.ceil(fit.mismatch / SAME_SHAPE) + 1, 0.0
    for left in range(strides, 1, -1):
        here = blend(np.array([left - 1, 1]) / left, [here, end.field])
        frozen = Frozen.symmetries(here, here.towards(end.field))
        here = minimiser.run(here, _STEPS, _SETTLED * first, frozen).field
        line = last + (first - last) * (left - 1) / strides
        hump = max(hump, (energy_of(here) - line) / first)
        if hump > _RIPPLE:
            return Verdict.APART
    return Verdict.SAME if hump < _FLAT else Verdict.UNDECIDED


def symmetrised(field: Field, baryons: int, tolerance: float) -> tuple[Field, bool]:
    """A minimum moved back along its valley to any symmetry that the grid has pulled it off.

    Also gives whether it has a near symmetry on which the grid cannot decide.
    """
    held: list[Floats] = []
    for _ in range(_MOST_MENDS):
        shape, undecided = Shape(field, baryons), False
        for fit in shape.fits_onto(shape, LOOK_ALIKE):
            if fit.mismatch > _SYMMETRIC:
                verdict = verdict_on(shape, shape, fit)
                if verdict is Verdict.SAME:
                    break
                undecided |= verdict is Verdict.UNDECIDED
        else:
            return field, undecided
        image = shape.laid_on(shape, fit.action)
        held.append(field.towards(image))
        field = blend(np.array([0.5, 0.5]), [field, image])
        frozen = Frozen.symmetries(field, *held)
        field = Minimiser(field).run(field, 4 * _STEPS, tolerance, frozen).field
    return field, True
