"""The ways in which a search among fields fails, each with the setting that mends it."""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.energy import degree_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.kernels.nodes import HELD

CONVERGED = "converged"
LOST_DEGREE, TOUCHES_BOX, NOT_CONVERGED = "lost_degree", "touches_box", "not_converged"
WRONG_INDEX, NO_BARRIER, NOT_PARTICLES = "wrong_index", "no_barrier", "not_particles"

_ADVICE = {
    LOST_DEGREE: "lower the model's spacing",
    TOUCHES_BOX: "raise the model's margin",
    NOT_CONVERGED: "raise fields.max_steps",
    WRONG_INDEX: "raise fields.images, or lower the model's spacing",
    NO_BARRIER: "raise fields.images if you expect one",
    NOT_PARTICLES: "only lightly bound Skyrmions, on a fine enough spacing, read back as particles",
}
# The quadrature misses an integer by under 0.002 a Skyrmion on any grid that is fit for use.
_DEGREE_TOLERANCE = 0.05
_PION_AT_WALL = 0.1


@dataclass(frozen=True)
class Remark:
    """Why a search failed or, with the status "converged", something else worth knowing of it."""

    status: str
    note: str


class FieldFailure(UserError):
    """A search failed. `status` is how tables record it."""

    def __init__(self, status: str, what: str) -> None:
        super().__init__(f"{what}; {_ADVICE[status]}")
        self.status = status

    @property
    def remark(self) -> Remark:
        """Its record."""
        return Remark(self.status, str(self))


def require_degree(field: Field, baryons: int) -> float:
    """The field's degree, which must be B."""
    degree = degree_of(field)
    if not abs(degree - baryons) < _DEGREE_TOLERANCE * max(1, baryons / 8):
        raise FieldFailure(LOST_DEGREE, f"a field of B = {baryons} has degree {degree:.3f}")
    return degree


def require_room(field: Field) -> None:
    """The field must be near the vacuum on the outermost layer that is free to move."""
    layers = (np.take(field.coefficients[0], [HELD, -HELD - 1], axis) for axis in range(3))
    angle = np.arccos(np.clip(min(layer.min() for layer in layers), -1, 1))
    if angle > _PION_AT_WALL:
        raise FieldFailure(
            TOUCHES_BOX, f"the field touches its box, where it is {angle:.2f} from the vacuum"
        )
