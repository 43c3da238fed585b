"""The ways in which a search among fields fails, each with the setting that mends it."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import rough_degree_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.kernels.nodes import HELD

CONVERGED = "converged"
LOST_DEGREE, TOUCHES_BOX, NOT_CONVERGED = "lost_degree", "touches_box", "not_converged"
WRONG_INDEX, NO_BARRIER, NOT_PARTICLES = "wrong_index", "no_barrier", "not_particles"
NOT_BOUND, ERROR = "not_bound", "error"

Outcome = TypeVar("Outcome")

_ADVICE = {
    LOST_DEGREE: "lower the model's spacing",
    TOUCHES_BOX: "raise the model's margin",
    NOT_CONVERGED: "raise fields.max_steps",
    WRONG_INDEX: "raise fields.images, or lower the model's spacing",
    NO_BARRIER: "raise fields.images if you expect one",
    NOT_BOUND: "start them nearer to one another, or lower the model's spacing",
    NOT_PARTICLES: "only lightly bound Skyrmions, on a fine enough spacing, read back as particles",
}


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
        """The failure as a table records it."""
        return Remark(self.status, str(self))


def attempted(search: Callable[[], Outcome]) -> Outcome | Remark:
    """What a search gives, or why it failed. An error that nobody foresaw costs that search alone.

    Trouble with the machine or with the user's input would strike every search, and so is raised.
    """
    try:
        return search()
    except FieldFailure as failure:
        return failure.remark
    except (UserError, MemoryError, OSError):
        raise
    except Exception as problem:
        logging.getLogger(__name__).exception("A search met an unexpected error.")
        what = f"{type(problem).__name__}: {problem}"
        return Remark(
            ERROR, f"an unexpected error, which the log traces ({what}); please report it"
        )


def is_whole(degree: float, baryons: float) -> bool:
    """Whether an integrated degree is this baryon number, but for the grid's error."""
    return abs(degree - baryons) < tolerances.DEGREE * max(1, abs(baryons) / 8)


def require_degree(field: Field, baryons: int) -> None:
    """Refuse a field whose degree is not B."""
    if not is_whole(degree := rough_degree_of(field), baryons):
        raise FieldFailure(LOST_DEGREE, f"a field of B = {baryons} has degree {degree:.3f}")


def angle_at_wall(field: Field) -> float:
    """How far a field is from the vacuum on the outermost layer that is free to move."""
    layers = (np.take(field.coefficients[0], [HELD, -HELD - 1], axis) for axis in range(3))
    return float(np.arccos(np.clip(min(layer.min() for layer in layers), -1, 1)))


def require_room(field: Field) -> None:
    """Refuse a field that is far from the vacuum at the wall."""
    if (angle := angle_at_wall(field)) > tolerances.ANGLE_AT_WALL:
        raise FieldFailure(
            TOUCHES_BOX, f"the field touches its box, where it is {angle:.2f} from the vacuum"
        )
