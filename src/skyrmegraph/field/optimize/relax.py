"""From any field to a verified minimum."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import degree_of, energy_and_gradient
from skyrmegraph.field.failure import (
    NOT_BOUND,
    NOT_CONVERGED,
    FieldFailure,
    require_degree,
    require_room,
)
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Grid
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import MEMORY, SHORT_MEMORY, Minimiser, Outcome
from skyrmegraph.field.optimize.modes import Modes, lowest_modes, random_deformations, vibrations
from skyrmegraph.field.optimize.preconditioner import Preconditioner
from skyrmegraph.field.shape.lumps import separate_parts
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.unions import drawn_together
from skyrmegraph.model.arrays import Floats

MAX_STEPS = 2000
# A start sheds most of its excess energy in this many steps; then the zero modes can be fixed.
_FIRST_STEPS = 8
_STEPS_PER_ROUND = 60
# A field that is not at rest by then has moved too far for the modes of its start to help.
_STEPS_WITH_MODES = 30
_KICK = 0.01
_ATTEMPTS = 6


@dataclass(frozen=True, eq=False)
class ConvergedField:
    """A field at rest, with its total energy, degree, gradient norm and lowest modes.

    A minimum is `undecided` if it has a near symmetry on which the grid cannot decide.
    """

    field: Field
    total_energy: float
    degree: float
    residual: float
    modes: Modes
    undecided: bool = False

    @property
    def baryons(self) -> int:
        """The baryon number."""
        return round(self.degree)

    @property
    def is_saddle(self) -> bool:
        """Whether it has an unstable mode."""
        return bool(self.modes.curvatures[0] < 0)

    @classmethod
    def checked(cls, field: Field, baryons: int, modes: Modes, *held: Floats) -> "ConvergedField":
        """Measure a converged field. The gradient's norm is that of the preconditioner.

        Forces along the zero modes, and along any `held` directions, do not count.
        """
        require_degree(field, baryons)
        degree, (energy, gradient) = degree_of(field), energy_and_gradient(field)
        force = Frozen.roughly(field, *held).free_force(gradient)
        return cls(field, energy, degree, float(force @ Preconditioner(field)(force)) ** 0.5, modes)


def quenching(
    field: Field,
    baryons: int,
    tolerance: float,
    max_steps: int,
    space: Space | None = None,
    steps_per_round: int = _STEPS_PER_ROUND,
    soft: Modes | None = None,
) -> Iterator[Outcome]:
    """Minimise the energy, and yield the field after each round of steps until it is stationary.

    With a `space`, it gets a new grid if it outgrows its own. The zero modes are frozen, since a
    cluster would creep along them over the grid's ripples.
    """
    memory = MEMORY if tolerance < tolerances.IN_A_BASIN else SHORT_MEMORY
    minimiser, taken = Minimiser(field, memory, soft), min(_FIRST_STEPS, max_steps)
    outcome, refit_at = minimiser.run(field, taken, tolerance), taken
    while taken < max_steps:
        yield outcome
        field = outcome.field
        require_degree(field, baryons)
        if space and not space.fits(field):
            field = space.fitted(field, room=space.resolution.core / 2)
            minimiser, soft, refit_at = Minimiser(field, memory), None, taken
        elif soft and taken > _FIRST_STEPS:
            minimiser, soft, refit_at = Minimiser(field, memory), None, taken
        elif taken >= refit_at:
            minimiser.refresh(field)
        if taken >= refit_at:
            frozen, refit_at = Frozen.roughly(field), taken + _STEPS_PER_ROUND
        steps = min(_STEPS_WITH_MODES if soft else steps_per_round, max_steps - taken)
        outcome = minimiser.run(field, steps, tolerance, frozen)
        if outcome.gain < tolerance and (not space or space.fits(outcome.field)):
            require_degree(outcome.field, baryons)
            yield outcome
            return
        taken += steps
    raise FieldFailure(NOT_CONVERGED, f"the field did not come to rest in {max_steps} steps")


def quench(
    field: Field,
    baryons: int,
    tolerance: float = tolerances.AT_REST,
    max_steps: int = MAX_STEPS,
    space: Space | None = None,
    soft: Modes | None = None,
) -> Outcome:
    """Minimise the energy until the field is stationary. Its stability is not checked."""
    return deque(quenching(field, baryons, tolerance, max_steps, space, soft=soft), 1)[0]


def quench_across(
    field: Field, baryons: int, frozen: Frozen, tolerance: float, max_steps: int = MAX_STEPS
) -> Field:
    """A field that starts near rest, brought to rest in all but the frozen directions."""
    outcome = Minimiser(field).run(field, max_steps, tolerance, frozen)
    if not outcome.gain < tolerance:
        raise FieldFailure(NOT_CONVERGED, f"the field did not come to rest in {max_steps} steps")
    require_degree(outcome.field, baryons)
    return outcome.field


def relax(
    field: Field,
    baryons: int,
    rng: np.random.Generator,
    max_steps: int = MAX_STEPS,
    space: Space | None = None,
    tolerance: float = tolerances.AT_REST,
    listed: int = 0,
    hints: Modes | None = None,
) -> ConvergedField:
    """A minimum below this field, with its lowest mode or else this many `listed` ones.

    A symmetric start can stall on a saddle, which is then left. Parts that come to rest apart are
    drawn together. `hints` are the modes of a start that is already near its minimum.
    """
    if hints is None:
        field = field.moved(random_deformations(field, rng)[0], _KICK)
    final = tolerance <= tolerances.AT_REST
    accuracy = tolerances.LISTED_MODE if listed and final else tolerances.SIGN_OF_MODE
    for _ in range(_ATTEMPTS):
        grid: Grid | None = field.grid
        field = quench(field, baryons, tolerance, max_steps, space, hints).field
        while space and len(parts := separate_parts(field)) > 1:
            closer = drawn_together(space, field, parts)
            field, grid = quench(closer, baryons, tolerance, max_steps, space).field, None
            _require_bound(field, len(parts) - 1)
        hints = hints if field.grid == grid else None
        modes = vibrations(field, max(listed, 1), rng, hints, accuracy)
        if modes.curvatures[0] > 0:
            point = ConvergedField.checked(field, baryons, modes)
            return verified_minimum(point) if final else point
        field, hints = field.moved(modes.vectors[0], 0.2 / np.abs(modes.vectors[0]).max()), None
    raise FieldFailure(NOT_CONVERGED, "the field keeps coming to rest on a saddle")


def verified_minimum(point: ConvergedField) -> ConvergedField:
    """Verify a stationary field that has no unstable mode. Every minimum passes through here.

    It must be bound and clear of its box, and it regains any symmetry that the grid has broken.
    """
    _require_bound(point.field)
    require_room(point.field)
    field, undecided = system_of(point.field.theory).symmetrised(point.field, point.baryons)
    if field is not point.field:
        frozen, old = Frozen.symmetries(field), point.modes
        guesses = [*old.vectors, *old.buffer]
        modes = lowest_modes(field, len(old.vectors), frozen, guesses, tolerances.LISTED_MODE)
        if modes.curvatures[0] <= 0:
            return replace(point, undecided=True)
        point = ConvergedField.checked(field, point.baryons, modes)
    return replace(point, undecided=undecided)


def _require_bound(field: Field, most_parts: int = 1) -> None:
    """Refuse a field that is at rest in separate parts, which only the grid's ripples hold."""
    if (count := len(separate_parts(field))) > most_parts:
        raise FieldFailure(NOT_BOUND, f"the field rests in {count} parts that are not bound")
