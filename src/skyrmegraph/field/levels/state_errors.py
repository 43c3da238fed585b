"""The errors that a state takes from the minima and saddles on which it lives."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skyrmegraph.field.explore.field_landscape import FieldLandscape
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.quantum.region import Level


@dataclass(frozen=True)
class StateErrors:
    """The shares by which a state's radius and inertia may be wrong, and its energy's error."""

    radius: float = math.nan
    inertia: float = math.nan
    energy_mev: float = math.nan

    @classmethod
    def of_body(cls, point: StationaryPoint, energy_mev: float) -> "StateErrors":
        """Those of a state of a rigid body."""
        return cls(_of_radius(point), point.inertia_error, energy_mev)

    @classmethod
    def of_level(cls, landscape: FieldLandscape, level: Level, energy_mev: float) -> "StateErrors":
        """Those of a level of a region, in which each point counts by the probability near it.

        A descent has the errors of either of its ends, so the larger of two means is taken.
        """

        def mean(error: Callable[[StationaryPoint], float]) -> float:
            near = sum(p * error(landscape.minima[i].point) for i, p in level.near_minima.items())
            on = sum(p * error(landscape.saddles[i].point) for i, p in level.on_saddles.items())
            return float(np.maximum(near, on))

        return cls(mean(_of_radius), mean(lambda point: point.inertia_error), energy_mev)


def _of_radius(point: StationaryPoint) -> float:
    return point.radius_error / point.radius
