"""The kinetic metric along a route, for particles and fields alike.

With the distance s and the angular velocities w in isospace and space, the kinetic energy is
(mass (ds/dt)^2 + (w + connection ds/dt) . inertia (w + connection ds/dt)) / 2.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.profiles import STEPS_PER_SIDE
from skyrmegraph.quantum.inertia import inertia_tensor, momentum, squared_speed

if TYPE_CHECKING:
    from skyrmegraph.field.explore.transition_states import TransitionState


class Stretch(NamedTuple):
    """The way over one saddle. `kinetic` (n, 7, 7) is the metric on the six turns and d / ds."""

    distances: Floats
    energies: Floats
    kinetic: Floats


def geometry_table(stretches: Iterable[Stretch]) -> pd.DataFrame:
    """A row for each image. The volume fraction runs from 0 to 1 over each saddle."""
    tables, start = [], 0.0
    for number, (distances, energies, kinetic) in enumerate(stretches):
        inertia, along = kinetic[:, :6, :6], kinetic[:, :6, 6]
        connection = np.linalg.solve(inertia, along[..., None])[..., 0]
        mass = np.maximum(kinetic[:, 6, 6] - (along * connection).sum(axis=1), 0)
        weights = np.sqrt(mass * np.linalg.det(inertia))
        volume = np.cumsum([0, *(np.diff(distances) * (weights[1:] + weights[:-1]) / 2)])
        columns = {
            "saddle": number,
            "distance": start + distances - distances[0],
            "energy": energies,
            "volume_fraction": volume / volume[-1],
            "mass": mass,
            "connection": list(connection),
            "inertia": list(inertia),
        }
        tables.append(pd.DataFrame(columns))
        start += distances[-1] - distances[0]
    return pd.concat(tables, ignore_index=True)


def stretches_of_particles(
    images: Floats, distances: Floats, energies: Floats, constants: Constants
) -> Iterator[Stretch]:
    """The stretches of a route that has the same number of images over each saddle."""
    for first in range(0, len(images) - 1, 2 * STEPS_PER_SIDE):
        part = slice(first, first + 2 * STEPS_PER_SIDE + 1)
        x = images[part]
        velocity = np.gradient(x, distances[part], axis=0, edge_order=2)
        kinetic = np.empty((len(x), 7, 7))
        kinetic[:, :6, :6] = inertia_tensor(x, constants)
        kinetic[:, :6, 6] = kinetic[:, 6, :6] = momentum(x, velocity, constants)
        kinetic[:, 6, 6] = squared_speed(velocity, constants)
        yield Stretch(distances[part], energies[part], kinetic)


def kinetic_over_saddle(transition: "TransitionState") -> Stretch:
    """The stretch of a saddle of fields, from its first minimum to its second."""
    sides = []
    for way, descent in zip((-1, 1), transition.descents, strict=True):
        first, *later = (segment.kinetic for segment in descent.segments)
        scale = np.array([1] * 6 + [way * transition.saddle.unit])
        sides.append(
            np.concatenate([first, *(each[1:] for each in later)]) * np.outer(scale, scale)
        )
    distances, energies = np.array([(x.distance, x.energy) for x in transition.waypoints()]).T
    return Stretch(distances, energies, np.concatenate([sides[0][:0:-1], sides[1]]))
