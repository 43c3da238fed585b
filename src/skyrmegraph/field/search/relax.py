"""From any field to a verified minimum."""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.field.energy import energy_and_gradient
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure, require_degree, require_room
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.search.minimiser import Minimiser, Outcome
from skyrmegraph.field.search.modes import Modes, shaking, verifying_modes
from skyrmegraph.field.search.preconditioner import Preconditioner
from skyrmegraph.field.space import Space

TOLERANCE = 1e-8
"""A search has converged when its next step would change the energy by less."""

MAX_STEPS = 2000
ROUGH = 1e-6
# A start sheds most of its excess energy in this many steps; then the zero modes can be fixed.
_FIRST_STEPS = 8
_STEPS_PER_ROUND = 60
_KICK = 0.01
_ATTEMPTS = 6


@dataclass(frozen=True, eq=False)
class Stationary:
    """A field at rest, with its total energy, degree, gradient norm and lowest modes."""

    field: Field
    total_energy: float
    degree: float
    residual: float
    modes: Modes

    @classmethod
    def checked(cls, field: Field, baryons: int, frozen: Frozen, modes: Modes) -> "Stationary":
        """Measure a converged field. The gradient's norm is that of the preconditioner."""
        degree = require_degree(field, baryons)
        energy, gradient = energy_and_gradient(field)
        force = frozen.free_force(gradient.astype(np.float32))
        return cls(field, energy, degree, float(force @ Preconditioner(field)(force)) ** 0.5, modes)


def quench(
    field: Field,
    baryons: int,
    tolerance: float = TOLERANCE,
    max_steps: int = MAX_STEPS,
    space: Space | None = None,
) -> Outcome:
    """A stationary field below this one. With a `space`, it gets a new grid if it outgrows its own.

    The zero modes are frozen, since a cluster would creep along them over the grid's ripples.
    """
    minimiser, taken = Minimiser(field), min(_FIRST_STEPS, max_steps)
    outcome = minimiser.run(field, taken, tolerance)
    while taken < max_steps:
        field = outcome.field
        require_degree(field, baryons)
        if space and not space.fits(field):
            field = space.fitted(field, room=space.resolution.core / 2)
            minimiser = Minimiser(field)
        else:
            minimiser.refresh(field)
        steps = min(_STEPS_PER_ROUND, max_steps - taken)
        outcome = minimiser.run(field, steps, tolerance, Frozen.symmetries(field))
        if outcome.gain < tolerance and (not space or space.fits(outcome.field)):
            require_degree(outcome.field, baryons)
            return outcome
        taken += steps
    raise FieldFailure(NOT_CONVERGED, f"the field did not come to rest in {max_steps} steps")


def relax(
    field: Field,
    baryons: int,
    rng: np.random.Generator,
    max_steps: int = MAX_STEPS,
    space: Space | None = None,
) -> Stationary:
    """A minimum below this field. A symmetric start can stall on a saddle, which is then left."""
    field = field.moved(shaking(field, rng)[0], _KICK)
    for _ in range(_ATTEMPTS):
        field = quench(field, baryons, TOLERANCE, max_steps, space).field
        frozen = Frozen.symmetries(field)
        modes = verifying_modes(field, frozen, rng)
        if modes.curvatures[0] > 0:
            require_room(field)
            return Stationary.checked(field, baryons, frozen, modes)
        field = field.moved(modes.vectors[0], 0.2 / np.abs(modes.vectors[0]).max())
    raise FieldFailure(NOT_CONVERGED, "the field keeps coming to rest on a saddle")


def finer_minimum(space: Space, minimum: Field, baryons: int, max_steps: int = MAX_STEPS) -> Field:
    """A minimum, relaxed again at the second spacing and margin."""
    return quench(space.finer().fitted(minimum), baryons, ROUGH, max_steps).field
