"""Whether two fields that look alike are one minimum, resting at two places along a soft valley.

A grid pulls on a soft mode by an amount that depends on how the field is turned. In one frame that
pull only tilts the valley. So one minimum shows as an energy that stays under the straight line
between the two places, and two minima as a hump above it.
"""

import math
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import degree_of, energy_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.paths.curves import blend
from skyrmegraph.field.shape.groups import composed
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.matching import Fit
from skyrmegraph.quantum.graph import SymmetryOperation

_STEPS, _MOST_COMPARED = 80, 5
_LIKE_EXTENTS, _LIKE_FIELDS = tolerances.LOOK_ALIKE
# A smaller mismatch hides no symmetry.
_SYMMETRIC = tolerances.SAME_SHAPE / 2
_MOST_TRIES, _HIGHEST_ORDER, _NO_TURN = 5, 8, 0.995


class Verdict(Enum):
    """Whether two fields are one minimum. UNDECIDED means a hump within the grid's ripples."""

    SAME = auto()
    UNDECIDED = auto()
    APART = auto()


class Match(NamedTuple):
    """Which of some shapes a field is, and the operation that lays that one on it."""

    which: int
    operation: SymmetryOperation
    verdict: Verdict


def ripple_of(field: Field) -> float:
    """The hump, as a share of its energy, that a field's grid can put in a soft valley."""
    return tolerances.ripple(field.grid.spacing / hedgehog(field.theory).radius)


def matching(shape: Shape, others: Sequence[Shape], merged: Iterable[Verdict] = ()) -> Match | None:
    """Find a shape among the others: as it is, or along a valley with a verdict among `merged`."""
    gaps, merged = np.array([shape.gap_in_extents(other) for other in others]), set(merged)
    alike = []
    for index in (int(i) for i in np.argsort(gaps)[:_MOST_COMPARED] if gaps[i] < _LIKE_EXTENTS):
        if fit := others[index].best_fit_onto(shape):
            if fit.mismatch < tolerances.SAME_SHAPE:
                return Match(index, fit.operation, Verdict.SAME)
            limits = tolerances.LOOK_ALIKE, tolerances.TWISTED
            if merged and any(gaps[index] < gap and fit.mismatch < most for gap, most in limits):
                alike.append((fit, index))
    for fit, index in sorted(alike, key=lambda entry: entry[0].mismatch):
        verdict = verdict_on(shape, others[index], fit, patient=Verdict.UNDECIDED in merged)
        if verdict in merged:
            return Match(index, fit.operation, verdict)
    return None


def verdict_on(shape: Shape, other: Shape, fit: Fit, patient: bool = True) -> Verdict:
    """Walk from a relaxed field to another, which `fit` lays on it, relaxing across the way.

    Unless it is `patient`, the walk gives up as APART at the first hump, however low.
    """
    here, there = shape.field, other.laid_on(shape, fit.operation)
    first, minimiser = energy_of(here), Minimiser(here)
    tolerance = tolerances.IN_A_VALLEY * shape.baryons
    frozen = Frozen.symmetries(there, here.towards(there))
    end = minimiser.run(there, 2 * _STEPS, tolerance, frozen)
    if not end.gain < tolerance:
        return Verdict.APART
    last = energy_of(end.field)
    strides, hump = math.ceil(fit.mismatch / tolerances.SAME_SHAPE) + 1, 0.0
    # A smooth ripple leaves the straight line as the square of the way's length.
    ripple = ripple_of(here) * max(1, fit.mismatch / _LIKE_FIELDS) ** 2
    highest = ripple if patient else tolerances.FLAT
    for left in range(strides, 1, -1):
        here = blend(np.array([left - 1, 1]) / left, [here, end.field])
        frozen = Frozen.symmetries(here, here.towards(end.field))
        here = minimiser.run(here, _STEPS, tolerance, frozen).field
        line = last + (first - last) * (left - 1) / strides
        hump = max(hump, (energy_of(here) - line) / first)
        if hump > highest or round(degree_of(here)) != shape.baryons:
            return Verdict.APART
    return Verdict.SAME if hump < tolerances.FLAT else Verdict.UNDECIDED


def symmetrised(field: Field, baryons: int) -> tuple[Field, bool]:
    """A minimum moved back along its valley to any symmetry that the grid has pulled it off.

    Also gives whether it has a near symmetry on which the grid cannot decide.
    """
    shape = Shape(field, baryons)
    near, exact = _near_symmetries(shape)
    for _ in range(_MOST_TRIES):
        if not near:
            break
        fit = near.pop(0)
        if (verdict := verdict_on(shape, shape, fit)) is Verdict.APART:
            continue
        mean = _averaged(shape, fit.operation, field) if verdict is Verdict.SAME else None
        if mean is None:
            return shape.field, True
        mended = Shape(mean, baryons)
        near, count = _near_symmetries(mended)
        if count <= exact:
            return shape.field, True
        shape, exact = mended, count
    return shape.field, False


def _near_symmetries(shape: Shape) -> tuple[list[Fit], int]:
    """The approximate symmetries of a shape, the nearest first, and the number of exact ones."""
    fits = shape.fits_onto(shape, _LIKE_FIELDS)
    near = [fit for fit in fits if fit.mismatch > _SYMMETRIC]
    return near, len(fits) - len(near)


def _averaged(shape: Shape, operation: SymmetryOperation, rest: Field) -> Field | None:
    """Average a field over an operation's powers and relax it there; None if they are many."""
    powers = [operation]
    while powers[-1].mirror or abs(powers[-1].h[0]) < _NO_TURN:
        if len(powers) == _HIGHEST_ORDER:
            return None
        powers.append(composed(powers[-1], operation))
    images = [shape.field, *(shape.laid_on(shape, power) for power in powers[:-1])]
    mean = blend(np.full(len(images), 1 / len(images)), images)
    frozen = Frozen.symmetries(mean, *(image.towards(mean) for image in [rest, *images[1:]]))
    return Minimiser(mean).run(mean, 4 * _STEPS, tolerances.AT_REST, frozen).field
