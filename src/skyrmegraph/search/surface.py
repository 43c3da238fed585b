"""What every search needs to know: the potential, and the metric in which it moves."""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import Potential


@dataclass(frozen=True)
class Surface:
    """The energy on a space with metric dx^2 + orientation_weight dq^2.

    A weight of 1 is the flat metric and L / M the kinetic one. Stationary points are the same
    in both; distances and descent curves differ.
    """

    potential: Potential
    orientation_weight: float = 1.0

    def ambient_metric(self, baryons: int) -> Floats:
        """The diagonal of the metric on the 7B coordinates."""
        return np.tile([1.0] * 3 + [self.orientation_weight] * 4, baryons)

    def frame_metric(self, baryons: int) -> Floats:
        """The diagonal of the metric on the 6B frame components."""
        return np.tile([1.0] * 3 + [self.orientation_weight] * 3, baryons)

    def arc_lengths(self, path: Floats) -> Floats:
        """The distance along a path (n, B, 7) from its first image to each."""
        steps = np.diff(path.reshape(len(path), -1), axis=0)
        lengths = np.sqrt(steps**2 @ self.ambient_metric(path.shape[1]))
        return np.concatenate([[0.0], np.cumsum(lengths)])
