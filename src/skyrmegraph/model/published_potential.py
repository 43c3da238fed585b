"""The radial functions of Gillard, Harland, Kirk, Maybee and Speight (arXiv:1612.05481).

`docs/potential.md` says how these coefficients were obtained and checked.
"""

from functools import cache

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from skyrmegraph.model.potential import RADII, Potential, with_density

JOIN = 7.096
"""The distance at which the attractive channel changes to the exchange of one pion."""

_SAME = Polynomial([0, 2126, -18325, 47298])
_PARALLEL = Polynomial([0, 2476, -20322, 50254])
_WELL_NUMERATOR = Polynomial([7.7479, -4.5997, 0.8297, -0.0473])
_WELL_DENOMINATOR = Polynomial([1, -0.4751, 0.0843, 0.0331, -0.0049])
_TAIL = -94.6178


def published_channels(r: NDArray[np.inexact]) -> NDArray[np.inexact]:
    """The functions (same, parallel, attractive) at the distances r, which may be complex."""
    decay = np.exp(-r)
    well = _WELL_NUMERATOR(r) / _WELL_DENOMINATOR(r)
    attractive = np.where(r.real < JOIN, well, _TAIL * decay / r)
    return np.array([_SAME(1 / r) * decay, _PARALLEL(1 / r) * decay, attractive])


@cache
def published_potential() -> Potential:
    """The functions, tabulated with their exact slopes.

    The curvature falls eighteenfold at the join, and a spline through the values would ring on
    both sides of it. With exact slopes, only the one interval that holds the join feels it.
    """
    step = 1e-20  # A complex step gives a derivative without rounding error.
    values = published_channels(RADII + 1j * step).T
    return Potential(with_density(values.real), with_density(values.imag / step))
