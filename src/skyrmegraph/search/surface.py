"""What every search needs to know: the potential, and the metric in which it moves."""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.quaternions import normalised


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
        return np.array(([1.0] * 3 + [self.orientation_weight] * 4) * baryons)

    def frame_metric(self, baryons: int) -> Floats:
        """The diagonal of the metric on the 6B frame components."""
        return np.array(([1.0] * 3 + [self.orientation_weight] * 3) * baryons)

    def arc_lengths(self, path: Floats) -> Floats:
        """The distance along a path (n, B, 7) from its first image to each."""
        steps = np.diff(path.reshape(len(path), -1), axis=0)
        lengths = np.sqrt(steps**2 @ self.ambient_metric(path.shape[1]))
        return np.concatenate([[0.0], np.cumsum(lengths)])

    def evenly_spaced(self, path: Floats, count: int) -> Floats:
        """This many images at equal distances along a path, from its first image to its last."""
        lengths = self.arc_lengths(path)
        places = np.interp(np.linspace(0, lengths[-1], count), lengths, np.arange(len(path)))
        before = np.minimum(places.astype(int), len(path) - 2)
        share = (places - before)[:, None, None]
        images = (1 - share) * path[before] + share * path[before + 1]
        images[1:-1, :, 3:] = normalised(images[1:-1, :, 3:])
        return images
