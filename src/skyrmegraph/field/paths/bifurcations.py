"""The evidence for what happens to a branch: a mode that vanishes, and a symmetry that is decided.

A stationary field can vanish, or change its symmetry, only where one of its modes passes through
zero. A search can lose it anywhere, and the grid's ripples can bend it wherever a mode is soft.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.optimize.modes import vibrations
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.shape.groups import is_among
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.matching import Fit, length_of
from skyrmegraph.field.shape.valleys import ripple_of
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import SymmetryOperation

# The mode that vanishes can come down from above others that are always soft.
_MODES_WATCHED = 4
_NEAR = tolerances.LOOK_ALIKE[1]


@dataclass(frozen=True, eq=False)
class SofteningMode:
    """A mode whose omega^2 has fallen in size, to this `share` of what it was a `span` earlier."""

    vector: Floats
    curvature: float
    share: float
    span: float

    @property
    def unstable(self) -> bool:
        """Whether it is a saddle's unstable mode."""
        return self.curvature < 0

    def way_to_zero(self, power: int) -> float:
        """The further change of the parameter at which it vanishes.

        This power of omega^2 is linear in the parameter: 2 at a fold, and 1 where symmetry breaks.
        """
        return self.span * self.share**power / (1 - self.share**power)


def softening_modes(
    earlier: ConvergedField, point: ConvergedField, span: float
) -> list[SofteningMode]:
    """The low modes that have softened over a span of the parameter, beyond the grid's ripples.

    Modes are paired in ascending order, which can only understate the fall of one that overtakes.
    """
    rng = np.random.default_rng(0)  # the modes do not depend on the guesses at them
    before, now = (vibrations(each.field, _MODES_WATCHED, rng) for each in (earlier, point))
    return [
        SofteningMode(vector, float(new), float(abs(new / old)), span)
        for old, new, vector in zip(before.curvatures, now.curvatures, now.vectors, strict=True)
        if _beats_ripples(point, abs(old) - abs(new), _NEAR)
    ]


def is_flat(point: ConvergedField, mismatch: float) -> bool:
    """Whether the grid's ripples could move a field this far along its softest stable mode."""
    curvatures = point.modes.curvatures
    return not _beats_ripples(point, float(curvatures[curvatures >= 0][0]), mismatch)


def may_hide_symmetry(point: ConvergedField, group: Sequence[SymmetryOperation]) -> bool:
    """Whether the grid may have pulled a field off a symmetry that is not in its group."""
    near = (fit for fit in _near_symmetries(point) if not is_among(fit.operation, group))
    # The symmetric field lies halfway between a field and its image.
    return any(is_flat(point, fit.mismatch / 2) for fit in near)


def breaks_symmetry(
    point: ConvergedField, mode: SofteningMode, group: Sequence[SymmetryOperation]
) -> bool:
    """Whether a mode breaks a symmetry of the field, or one off which the grid has pulled it."""
    fits = [
        fit
        for fit in _near_symmetries(point)
        if is_among(fit.operation, group)
        # The grid's pull hides a symmetry along a stable mode; a saddle rests on top of the other.
        or not (mode.unstable or _beats_ripples(point, mode.curvature, fit.mismatch / 2))
    ]
    # One of the two ways may lead back to the symmetry.
    for way in (1, -1):
        moved = point.field.moved(
            mode.vector, way * length_of(point.field, point.baryons, _NEAR / 2)
        )
        bent = Shape(moved, point.baryons)
        growths = (bent.fit_near(bent, fit.operation).mismatch - fit.mismatch for fit in fits)
        if any(growth > 2 * tolerances.SAME_SHAPE for growth in growths):
            return True
    return False


def _near_symmetries(point: ConvergedField) -> list[Fit]:
    shape = Shape(point.field, point.baryons)
    return shape.fits_onto(shape, _NEAR)


def _beats_ripples(point: ConvergedField, curvature: float, mismatch: float) -> bool:
    """Whether a well with this omega^2, so far from its hump, is deeper than the grid's ripples.

    The depth is that of a quartic double well.
    """
    depth = curvature * length_of(point.field, point.baryons, mismatch) ** 2 / 8
    return depth > ripple_of(point.field) * point.total_energy
