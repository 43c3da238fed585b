"""What Model and FieldModel return alike: ways between minima, and tables of levels."""

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

import pandas as pd

from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.solver import State
from skyrmegraph.search.stationary import Point

if TYPE_CHECKING:
    from skyrmegraph.library.fields.skyrme_field import SkyrmeField

Stop = TypeVar("Stop", Point, "SkyrmeField")


@dataclass(eq=False)
class NamedPoint(Point):
    """A minimum or saddle of particles, with the name that it has in a campaign's tables."""

    name: str


@dataclass(frozen=True, eq=False)
class Way(Generic[Stop]):
    """A route between two minima: `saddles[i]` joins `minima[i]` and `minima[i + 1]`."""

    minima: tuple[Stop, ...]
    saddles: tuple[Stop, ...]

    @property
    def saddle_energy(self) -> float:
        """The interaction energy of the highest saddle."""
        return max(saddle.energy for saddle in self.saddles)

    @property
    def barrier(self) -> float:
        """The height of the highest saddle above the first minimum."""
        return self.saddle_energy - self.minima[0].energy


def warn_caller(message: str) -> None:
    """Warn at the line that called the library, however deep inside it the cause is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def level_table(
    solved: Iterable[tuple[State, float]], baryons: int, constants: Constants
) -> pd.DataFrame:
    """The levels of one sector, from its states and their mesh errors."""
    rows = [
        (number, state.energy, constants.total_mev(baryons, state.energy), error)
        for number, (state, error) in enumerate(solved)
    ]
    return pd.DataFrame(rows, columns=["level", "energy", "energy_mev", "mesh_error"])
