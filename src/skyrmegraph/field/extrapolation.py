"""The energy that a stationary field would have with no grid and no box.

The working quadrature errs as spacing^4, and lowers E - B E1; the spline errs as spacing^6, and
raises it. Their sum turns round near the usual spacing, so no rule for one power holds. Gauss's
rule removes the first, and Richardson's then holds for the second.
"""

from skyrmegraph.field.field import Field
from skyrmegraph.field.space import FINER, Space

# What the finer search's tolerance and the grid's ripples may leave, for each Skyrmion.
_UNRESOLVED = 5e-5


def extrapolated(space: Space, field: Field, finer: Field, baryons: int) -> tuple[float, float]:
    """E - B E1 in that limit and its error, from the same point in a space and in its finer one."""
    first = space.gauss_interaction(field, baryons)
    second = space.finer().gauss_interaction(finer, baryons)
    correction = (second - first) / (FINER**-6 - 1)
    return second + correction, abs(correction) + baryons * _UNRESOLVED
