"""The radial functions that best give the energies of held fields.

Each channel is the energy of two pion dipoles times a spline in log r. The spline levels off far
out, and for the two repulsive channels also far in, where they then rise as walls. The density is
an exponential. For a given density the fit is linear, which leaves two numbers to search for.

Lengths are in the pair's bond length here, and energies in its bond energy.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg
from scipy.interpolate import BSpline
from scipy.optimize import least_squares
from scipy.spatial.distance import pdist

from skyrmegraph.field.derive.bond import Bond
from skyrmegraph.field.derive.samples import MINIMUM, PAIR, SADDLE, SHAKEN, Sample
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import R_MAX, RADII, Potential
from skyrmegraph.model.quaternions import conjugate, multiply

NEAREST, FARTHEST = 0.7, 2.4
"""The distances between which pairs are held, and the splines vary."""
# Nearer than this, a pair in a repulsive channel slips out of its hold.
_NEAREST_REPELLING = 0.85
_KNOT_STEP = 0.12
# The numbers below were chosen on alpha = 0.95 and 0.9, for the least error at B = 7..10.
_SMOOTHING = 3.0
_WEIGHTS = {PAIR: 6.0, SHAKEN: 3.0, SADDLE: 6.0, MINIMUM: 10.0}
# The error that a sample is allowed, and its growth with the height above the lowest of that B.
_ALLOWED, _GROWTH = 0.3, 0.4
# The density at a bond's length, before any cluster has been held.
_FIRST_DENSITY = 0.17
# A massless tail is faded out over this last share of the table, beyond which it must be constant.
_FADING = 0.2


def fitted_potential(bond: Bond, samples: Sequence[Sample]) -> Potential:
    """The weighted least-squares fit to the samples that have an energy, and are in its range."""
    held = [
        sample
        for sample in samples
        if sample.energy is not None
        and pdist(sample.coordinates[:, :3]).min() > NEAREST * bond.length
    ]
    clusters = [_Pairs(sample.coordinates, bond.length) for sample in held]
    energies = np.array([sample.energy for sample in held]) / bond.energy
    weights, mass = _weights(held, energies), bond.pion_mass * bond.length
    channels = [_Channel(repels, mass) for repels in (True, True, False)]
    of_samples = np.array([cluster.design(channels) for cluster in clusters]) * weights[:, None]
    roughness = _SMOOTHING * linalg.block_diag(*(channel.roughness for channel in channels))
    design = np.vstack([of_samples, roughness])
    solution = linalg.pinv(design)

    def left_for_pairs(shape: Floats) -> Floats:
        crowding = np.array([cluster.density_term(shape) for cluster in clusters])
        return np.pad((energies - crowding) * weights, (0, len(roughness)))

    def residuals(shape: Floats) -> Floats:
        wanted = left_for_pairs(shape)
        return wanted - design @ (solution @ wanted)

    shape = np.array([_FIRST_DENSITY, max(mass, 3.0)])
    if any(sample.kind != PAIR for sample in held):
        shape = least_squares(residuals, shape, bounds=([0, 1], np.inf)).x
    ends = np.cumsum([channel.size for channel in channels])[:-1]
    coefficients = np.split(solution @ left_for_pairs(shape), ends)
    radii = RADII[NEAREST * bond.length <= RADII]
    r = radii / bond.length
    values = [bond.energy * each(r) @ own for each, own in zip(channels, coefficients, strict=True)]
    values.append(bond.energy**0.5 * _density(shape, r))
    left = np.clip((1 - radii / R_MAX) / _FADING, 0, 1)
    return Potential.from_table(radii, (np.array(values) * left**2 * (3 - 2 * left)).T)


def _weights(samples: Sequence[Sample], energies: Floats) -> Floats:
    """Minima count most, and of each B the low samples, since those are what a campaign uses."""
    sizes = np.array([sample.baryons for sample in samples])
    heights = energies - np.array([energies[sizes == size].min() for size in sizes])
    return np.array([_WEIGHTS[sample.kind] for sample in samples]) / (_ALLOWED + _GROWTH * heights)


def _density(shape: Floats, r: Floats) -> Floats:
    at_bond, decay = shape
    return np.asarray(at_bond * np.exp(-decay * (r - 1)))


class _Channel:
    """The functions of which one channel is a sum."""

    def __init__(self, repels: bool, pion_mass: float) -> None:
        self._range = np.log([_NEAREST_REPELLING if repels else NEAREST, FARTHEST])
        self._mass, pieces = pion_mass, round(np.ptp(self._range) / _KNOT_STEP)
        knots = self._range[0] + np.ptp(self._range) / pieces * np.arange(-3, pieces + 4)
        # Where the three splines at an end share a coefficient, their sum levels off smoothly.
        owners = np.clip(np.arange(pieces + 3), 2 * repels, pieces) - 2 * repels
        self.size = owners[-1] + 1
        shared = np.eye(self.size)[owners]
        self._splines = BSpline(knots, shared, 3)
        self.roughness = np.diff(np.eye(self.size), 2, axis=0)

    def __call__(self, r: Floats) -> Floats:
        tail = self._dipoles(r) / self._dipoles(np.ones(1))
        return np.asarray(self._splines(np.clip(np.log(r), *self._range)) * tail[:, None])

    def _dipoles(self, r: Floats) -> Floats:
        x = self._mass * r
        return np.asarray((3 + 3 * x + x**2) * np.exp(self._mass - x) / r**3)


class _Pairs:
    """The pairs of one configuration: their distances, and their shares of each channel."""

    def __init__(self, x: Floats, bond_length: float) -> None:
        self._ends = first, second = np.tril_indices(len(x), -1)
        apart = (x[first, :3] - x[second, :3]) / bond_length
        turns = multiply(x[first, 3:], conjugate(x[second, 3:]))
        self._r = np.linalg.norm(apart, axis=1)
        same, parallel = turns[:, 0] ** 2, ((turns[:, 1:] * apart).sum(axis=1) / self._r) ** 2
        self._shares = same, parallel, 1 - same - parallel

    def design(self, channels: Sequence[_Channel]) -> Floats:
        """The energy for each of the channels' functions."""
        parts = zip(self._shares, channels, strict=True)
        return np.concatenate([share @ channel(self._r) for share, channel in parts])

    def density_term(self, shape: Floats) -> float:
        own = _density(shape, self._r)
        around = np.bincount(np.concatenate(self._ends), np.tile(own, 2))
        return float(around @ around - 2 * own @ own)
