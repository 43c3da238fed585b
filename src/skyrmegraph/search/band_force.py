"""The compiled force on a nudged elastic band."""

import math

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.compiled import compiled, inner
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.model.tangent import project

TANGENTS = ("central", "bisector", "energy_weighted")
_CENTRAL, _BISECTOR, _ENERGY_WEIGHTED = range(3)

# Rows of a band's profile: the energy; how much longer the segment ahead is, as a share of the
# longer one; and |slope| / spacing, the stiffness that comes from the tangent's turning.
ENERGY, IMBALANCE, TURNING = range(3)


@inner
def _tangent_weights(
    rule: int, behind: float, ahead: float, fall: float, rise: float
) -> tuple[float, float]:
    """The weights of the segments behind and ahead of an image in its tangent.

    `behind` and `ahead` are their lengths; the energy goes up by -`fall` and `rise` along them.
    """
    if rule == _CENTRAL:
        return 1.0, 1.0
    greater, lesser = max(abs(rise), abs(fall)), min(abs(rise), abs(fall))
    if rule == _BISECTOR or greater < 1e-14:
        return ahead, behind
    if rise * fall < 0:
        return (0.0, 1.0) if rise > 0 else (1.0, 0.0)
    return (lesser / greater, 1.0) if rise > fall else (1.0, lesser / greater)


@inner
def _distance(first: Floats, second: Floats, metric: Floats) -> float:
    square = 0.0
    for k in range(len(metric)):
        square += metric[k] * (first[k] - second[k]) ** 2
    return math.sqrt(square)


@compiled
def fill_band_force(
    table: Floats,
    images: Floats,
    metric: Floats,
    rule: int,
    spring: float,
    profile: Floats,
    forces: Floats,
) -> None:
    """Fill the forces and the profile (3, n) of the inner images. The ends' energies are read.

    The force on the first image, which never moves, serves as scratch space.
    """
    energies = profile[ENERGY]
    count, size = len(images), len(metric)
    flat, flat_forces = images.reshape(count, size), forces.reshape(count, size)
    for i in range(1, count - 1):
        energies[i] = energy_gradient(table, images[i], forces[i])
    tangent, ahead = flat_forces[0], _distance(flat[0], flat[1], metric)
    for i in range(1, count - 1):
        before, here, after, force = flat[i - 1], flat[i], flat[i + 1], flat_forces[i]
        behind, ahead = ahead, _distance(here, after, metric)
        fall, rise = energies[i - 1] - energies[i], energies[i + 1] - energies[i]
        back, forward = _tangent_weights(rule, behind, ahead, fall, rise)
        for k in range(size):
            tangent[k] = back * (here[k] - before[k]) + forward * (after[k] - here[k])
        project(images[i], forces[0])
        square, slope = 0.0, 0.0
        for k in range(size):
            square += metric[k] * tangent[k] ** 2
            slope += force[k] * tangent[k]
        length = math.sqrt(square) + 1e-300
        along = (slope / length + spring * (ahead - behind)) / length
        for k in range(size):
            force[k] = along * tangent[k] - force[k] / metric[k]
        profile[IMBALANCE, i] = (ahead - behind) / max(ahead, behind)
        profile[TURNING, i] = abs(slope) / length / ((ahead + behind) / 2)
    for k in range(size):
        tangent[k] = 0.0


@compiled
def largest_force(forces: Floats, enough: float) -> float:
    """The largest force on a particle, or the first one met that is not under `enough`."""
    worst = 0.0
    for i in range(1, len(forces) - 1):
        for a in range(forces.shape[1]):
            square = 0.0
            for k in range(7):
                square += forces[i, a, k] ** 2
            if not square < enough**2:
                return math.sqrt(square)
            worst = max(worst, square)
    return math.sqrt(worst)
