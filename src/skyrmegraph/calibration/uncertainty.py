"""How the uncertainty of the knots carries over to energies, to first order."""

from dataclasses import dataclass, field

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.knots import Knots
from skyrmegraph.model.structure import pair_invariants


def energy_and_sensitivity(knots: Knots, x: Floats) -> tuple[float, Floats]:
    """The energy of x, and its derivatives by `knots.values.ravel()`.

    At a stationary point these are also the total derivatives: moving it costs nothing at
    first order.
    """
    r, w, p = pair_invariants(x)
    parts = np.column_stack([w**2, p**2, 1 - w**2 - p**2]) * np.column_stack(knots.channels(r))
    return float(parts.sum()), (knots.basis(r).T @ parts).ravel()


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Knots and the covariance of their values."""

    knots: Knots
    covariance: Floats
    # A point is asked about for its own energy, and again for each depth and barrier.
    _known: dict[bytes, Floats] = field(default_factory=dict, init=False, repr=False)

    def of_energy(self, x: Floats, base: Floats | None = None) -> float:
        """The standard deviation of a stationary point's energy, or of its height above another."""
        sensitivity = self._sensitivity(x)
        if base is not None:
            sensitivity = sensitivity - self._sensitivity(base)
        return float(np.sqrt(sensitivity @ self.covariance @ sensitivity))

    def _sensitivity(self, x: Floats) -> Floats:
        if (key := x.tobytes()) not in self._known:
            self._known[key] = energy_and_sensitivity(self.knots, x)[1]
        return self._known[key]

    def of_splines(self, r: Floats) -> Floats:
        """The standard deviations (n, 3) of the splines: the channels' relative errors."""
        count = len(self.knots.radii)
        basis, covariance = self.knots.basis(r), self.covariance.reshape(count, 3, count, 3)
        return np.sqrt(np.einsum("nk,kclc,nl->nc", basis, covariance, basis))
