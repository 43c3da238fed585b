"""The single-ended search, from a minimum up to a transition state.

The field is pushed along a mode and relaxed across it, much as in the activation-relaxation
technique of Barkema and Mousseau (1996). It changes by small steps, and so keeps its degree.
"""

from collections.abc import Sequence

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.failure import NO_BARRIER, FieldFailure, require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import SHORT_MEMORY, Minimiser
from skyrmegraph.field.paths.eigenvector_following import climb
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats

# A stride moves the whole cluster's worth of mass by this many radii of a Skyrmion.
_STRIDE, _MOST_STRIDES = 0.15, 16
_STEPS_PER_STRIDE = 15


def ascend(
    space: Space,
    minimum: Field,
    direction: Floats,
    baryons: int,
    max_steps: int,
    held: Sequence[Floats] | Floats = (),
) -> tuple[Field, Floats]:
    """A field near a saddle beyond a minimum, and its unstable mode. It need not lead back there.

    Most pushes slide into the softest valley. Modes that are `held` on the way up prevent that.
    """
    field, direction = _pushed_over_the_top(space, minimum, direction, baryons, held)
    top, direction = climb(field, direction, baryons, tolerances.NEAR_A_SADDLE, max_steps)
    return top.field, direction


def _pushed_over_the_top(
    space: Space, field: Field, direction: Floats, baryons: int, held: Sequence[Floats] | Floats
) -> tuple[Field, Floats]:
    """Stride ahead and relax across the stride, turning with the valley, until the energy falls."""
    single = hedgehog(space.theory)
    stride = _STRIDE * single.radius * (baryons * single.energy) ** 0.5
    minimiser, energy = Minimiser(field, SHORT_MEMORY), energy_of(field)
    for _ in range(_MOST_STRIDES):
        direction = field.tangent(direction.astype(np.float32))
        frozen = Frozen.roughly(field, *held).including(field, direction)
        ahead = frozen.vectors[-1]
        outcome = minimiser.run(
            field.moved(ahead, stride), _STEPS_PER_STRIDE, tolerances.IN_A_BASIN, frozen
        )
        require_degree(outcome.field, baryons)
        behind, field = field, outcome.field
        if space.fits(field):
            minimiser.refresh(field)
        else:
            centre, grid = space.placing(field, room=space.resolution.core / 2)
            behind, there = behind.on(grid, centre), field.on(grid, centre)
            field, held = there, field.carry(np.array(held), there, centre)
            minimiser = Minimiser(field, SHORT_MEMORY)
        direction = behind.towards(field)
        if outcome.gradient @ ahead < 0 or outcome.value < energy:
            return field, direction
        energy = outcome.value
    raise FieldFailure(NO_BARRIER, "the energy keeps rising along this vibration")
