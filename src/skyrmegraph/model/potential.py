"""The radial functions of the energy, tabulated for the compiled kernels.

Three channels give the energy of each pair. A fourth function d(r) may add an energy of the
embedded-atom kind (Daw and Baskes 1984), by which crowded particles bind less:

    sum_a [ (sum_b d(r_ab))^2 - sum_b d(r_ab)^2 ]

That is the density term. It vanishes for two particles, and is never negative.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import Floats

CHANNELS = ("same", "parallel", "attractive")
DENSITY = "density"
FUNCTIONS = (*CHANNELS, DENSITY)
R_MIN, R_MAX, STEP = 0.5, 25.0, 0.005
INTERVALS = round((R_MAX - R_MIN) / STEP)
RADII = np.linspace(R_MIN, R_MAX, INTERVALS + 1)
BOND_LENGTHS = (1.5, 10.0)
"""The least and the greatest bond length that these radii, and the searches' steps, suit."""
HAS_DENSITY = (INTERVALS + 1, 0, 0)
"""The entry of `Potential.table`, beyond those of any radius, that is 1 with a density term."""


@dataclass(frozen=True, eq=False)
class Potential:
    """Values and slopes of (same, parallel, attractive, density) on `RADII`, each of shape (n, 4).

    The functions are cubic between the radii, and constant beyond the last.
    """

    values: Floats
    slopes: Floats

    @classmethod
    def from_function(cls, functions: Callable[[Floats], object]) -> "Potential":
        """Sample `functions(r)` once, on an array of radii. It may leave out the density."""
        from scipy.interpolate import CubicSpline  # slow to import, and most jobs never need it

        values = np.array(functions(RADII.copy()), dtype=float)
        if values.shape not in ((len(CHANNELS), len(RADII)), (len(FUNCTIONS), len(RADII))):
            raise UserError("a potential must return three or four arrays of the same length as r")
        values = with_density(values.T)
        if not (finite := np.isfinite(values).all(axis=1)).all():
            raise UserError(f"the potential is not finite at r = {RADII[~finite][0]:g}")
        if (negative := values[:, -1] < 0).any():
            raise UserError(f"the density is negative at r = {RADII[negative][0]:g}")
        return cls(values, CubicSpline(RADII, values)(RADII, 1))

    @classmethod
    def from_table(cls, r: Floats, values: Floats) -> "Potential":
        """A cubic spline through rows (n, 4). Before them it is a wall, and after them a tail."""
        from scipy.interpolate import CubicSpline

        spline = CubicSpline(r, values)
        first_slope, last_slope = spline(r[[0, -1]], 1)
        rate = np.clip(-last_slope / np.where(values[-1] == 0, 1, values[-1]), 0.5, 5)
        steepness = (abs(values.min()) + np.abs(first_slope)) * (np.array(FUNCTIONS) != DENSITY)
        under, over = (np.maximum(gap, 0)[:, None] for gap in (r[0] - RADII, RADII - r[-1]))
        wall = -first_slope * under + steepness * under**3
        tail = (last_slope + rate * values[-1]) * over
        sampled = (spline(np.clip(RADII, r[0], r[-1])) + wall + tail) * np.exp(-rate * over)
        sampled[:, -1] = np.maximum(sampled[:, -1], 0)  # a spline can undershoot a density's tail
        return cls.from_function(lambda _: sampled.T)

    @property
    def channels(self) -> Floats:
        """The values (n, 3) of the three channels, which are the whole energy of a pair."""
        return self.values[:, : len(CHANNELS)]

    @property
    def has_density(self) -> bool:
        """Whether there is a density term."""
        return bool(self.values[:, -1].any())

    @cached_property
    def table(self) -> Floats:
        """Cubic coefficients [interval, power, term] of V = A + w^2 (S - A) + p^2 (P - A).

        The terms are A, S - A, P - A and the density.
        """
        to_terms = np.array([[0, 1, 0, 0], [0, 0, 1, 0], [1, -1, -1, 0], [0, 0, 0, 1]], dtype=float)
        value, slope = self.values @ to_terms, STEP * self.slopes @ to_terms
        rise = np.diff(value, axis=0)
        table = np.zeros((INTERVALS + 2, 4, 4))
        table[: INTERVALS + 1, 0] = value
        table[:INTERVALS, 1] = slope[:-1]
        table[:INTERVALS, 2] = 3 * rise - 2 * slope[:-1] - slope[1:]
        table[:INTERVALS, 3] = slope[:-1] + slope[1:] - 2 * rise
        table[HAS_DENSITY] = self.has_density
        return table

    @cached_property
    def bond_length(self) -> float:
        """The distance at which a pair is most strongly bound."""
        return float(RADII[self.channels.min(axis=1).argmin()])

    @cached_property
    def bond_energy(self) -> float:
        """The depth of the pair's well, which sets the energy scale of the searches."""
        return float(-self.channels.min())

    @cached_property
    def digest(self) -> str:
        """A short hash of the functions, in single precision so that machines agree on it."""
        values = self.values if self.has_density else self.channels
        return hashlib.sha256(values.astype("<f4").tobytes()).hexdigest()[:16]


def with_density(columns: Floats) -> Floats:
    """Columns (n, 4) of the radial functions, with zeros for the density if it is left out."""
    return np.pad(columns, ((0, 0), (0, len(FUNCTIONS) - columns.shape[1])))


def channels_from_harmonics(v0: Floats, v1: Floats, v2: Floats) -> tuple[Floats, Floats, Floats]:
    """The channels (same, parallel, attractive) of V = V0 + V1 tr R(Q) + V2 X.R(Q)X / r^2."""
    return v0 + 3 * v1 + v2, v0 - v1 + v2, v0 - v1 - v2


def harmonics_from_channels(
    same: Floats, parallel: Floats, attractive: Floats
) -> tuple[Floats, Floats, Floats]:
    """(V0, V1, V2) of V = V0 + V1 tr R(Q) + V2 X.R(Q)X / r^2, from the three channels."""
    return (
        (same + parallel + 2 * attractive) / 4,
        (same - parallel) / 4,
        (parallel - attractive) / 2,
    )
