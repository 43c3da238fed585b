"""From near a transition state onto it: climb along the softest mode, and relax across it.

This is the hybrid eigenvector following of Munro and Wales (1999).
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import momenta_of
from skyrmegraph.field.failure import NOT_CONVERGED, WRONG_INDEX, FieldFailure, require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Grid
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser, Outcome
from skyrmegraph.field.optimize.modes import (
    Modes,
    frequencies_of,
    is_free,
    lowest_modes,
    verifying_modes,
)
from skyrmegraph.field.optimize.relax import MAX_STEPS, ConvergedField, quench, quench_across
from skyrmegraph.field.paths.curves import distance
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats

_STEPS_PER_ROUND = 20
# No coefficient turns further in one climbing step.
_LONGEST_CLIMB = 0.25
_ATTEMPTS = 3
# The relative error in omega^2 that the mode of a climb may have. With more, climbs go astray.
_ROUGH_MODE = 0.1
# With more than this share of E1 still to climb, the field is relaxed no more finely across.
_FAR_FROM_TOP = 6e-5


class Strayed(Exception):
    """The ridge falls away to one side, and the search followed it as far as `field`."""

    def __init__(self, field: Field) -> None:
        self.field = field


def refine_saddle(
    field: Field,
    direction: Floats,
    baryons: int,
    rng: np.random.Generator,
    max_steps: int = MAX_STEPS,
    leash: float | None = None,
    tolerance: float = tolerances.AT_REST,
    stable: Sequence[Floats] = (),
) -> ConvergedField:
    """A saddle of index 1, from a relaxed field near it and a guess at its unstable direction.

    Guesses at its `stable` modes hasten the check of its index. Raises `Strayed` once the search
    is further from its start than the leash.
    """
    start = field

    def hold(moved: Field) -> None:
        if leash and distance(start, moved) > leash:
            raise Strayed(moved)

    for _ in range(_ATTEMPTS):
        outcome, direction = climb(field, direction, baryons, tolerance, max_steps, hold)
        field = outcome.field
        frozen = Frozen.symmetries(field)
        modes = verifying_modes(field, frozen, rng, direction, stable=stable)
        if modes.curvatures[0] >= 0:
            raise FieldFailure(WRONG_INDEX, "the search for a saddle ended on a minimum")
        if modes.curvatures[1] > 0:
            return ConvergedField.checked(field, baryons, modes)
        # A symmetric path can cross a summit, beside which lies a lower saddle.
        (direction, aside), stable = modes.vectors, ()
        field = field.moved(aside, _LONGEST_CLIMB / np.abs(aside).max())
    raise FieldFailure(WRONG_INDEX, "the saddle has more than one unstable direction")


def reconverged(space: Space, point: ConvergedField, max_steps: int = MAX_STEPS) -> Field:
    """A minimum or saddle, converged again on the grid of another space. Its modes hasten that.

    It is held along a free mode, where only the ripples of the new grid would move it.
    """
    (centre, grid), baryons = space.placing(point.field), point.baryons
    field, curvatures = point.field.on(grid, centre), point.modes.curvatures
    vectors, tolerance = (
        point.field.carry(point.modes.vectors, field, centre),
        tolerances.NEARLY_AT_REST,
    )
    free = [
        v
        for v, omega in zip(vectors, frequencies_of(curvatures), strict=True)
        if omega >= 0 and is_free(field.theory, omega)
    ]
    if point.is_saddle:
        search = baryons, tolerance * baryons, max_steps
        known = float(curvatures[0])
        return climb(field, vectors[0], *search, known_curvature=known, also_frozen=free)[0].field
    if free:
        return quench_across(field, baryons, Frozen.roughly(field, *free), tolerance, max_steps)
    # Without a pion mass the lowest modes are waves in the old box, and say nothing of the new one.
    soft = Modes(curvatures, vectors) if field.theory.m else None
    return quench(field, baryons, tolerance, max_steps, soft=soft).field


def regridded(
    saddle: ConvergedField, grid: Grid, tolerance: float, max_steps: int
) -> ConvergedField:
    """A verified saddle at rest on another grid with the same origin, and its unstable mode."""
    (field, mode), curvatures = carried_over(saddle, np.zeros(3), grid), saddle.modes.curvatures[:1]
    search = saddle.baryons, tolerance, max_steps
    top, mode = climb(field, mode, *search, known_curvature=float(curvatures[0]))
    modes = Modes(curvatures, mode[None])
    return replace(saddle, field=top.field, total_energy=top.value, modes=modes)


def carried_over(saddle: ConvergedField, centre: Floats, grid: Grid) -> tuple[Field, Floats]:
    """A saddle's field and unstable direction on another grid."""
    field = saddle.field.on(grid, centre)
    return field, saddle.field.carry(saddle.modes.vectors[:1], field, centre)[0]


def climb(
    field: Field,
    direction: Floats,
    baryons: int,
    tolerance: float,
    max_steps: int,
    hold: Callable[[Field], None] = lambda _: None,
    known_curvature: float | None = None,
    also_frozen: Sequence[Floats] = (),
) -> tuple[Outcome, Floats]:
    """The field at the top, and its unstable mode. With its curvature given, the mode is kept.

    The mode is sought only in a field that has been relaxed across it: any excess energy in the
    stiff directions would hide it. It only steers the climb, so the lumped metric serves.
    """
    minimiser, curvature, taken = Minimiser(field), known_curvature, 0
    symmetries, to_gain = Frozen.roughly(field, *also_frozen), _FAR_FROM_TOP
    if known_curvature is not None:  # it is that of the kinetic metric
        symmetries = replace(symmetries, metric=momenta_of)
    while taken < max_steps:
        frozen = symmetries.including(field, field.tangent(direction.astype(np.float32)))
        wanted = max(tolerance, 1e-3 * min(to_gain, _FAR_FROM_TOP))
        outcome = minimiser.run(field, _STEPS_PER_ROUND, wanted, frozen)
        field, direction = outcome.field, frozen.vectors[-1]
        taken += outcome.steps + _STEPS_PER_ROUND // 3
        require_degree(field, baryons)
        hold(field)
        if curvature is None or (known_curvature is None and to_gain > tolerances.NEARLY_AT_REST):
            minimiser.refresh(field)
            symmetries = Frozen.roughly(field, *also_frozen)
            modes = lowest_modes(field, 1, symmetries, [direction], _ROUGH_MODE)
            curvature, direction = float(modes.curvatures[0]), modes.vectors[0]
        slope = float(outcome.gradient @ direction)
        to_gain = slope**2 / abs(curvature) / hedgehog(field.theory).energy
        if max(to_gain, outcome.gain) < tolerance:
            return outcome, direction
        longest = _LONGEST_CLIMB / float(np.abs(direction).max())
        field = field.moved(direction, float(np.clip(slope / abs(curvature), -longest, longest)))
    raise FieldFailure(NOT_CONVERGED, f"no saddle was reached in {max_steps} steps")
