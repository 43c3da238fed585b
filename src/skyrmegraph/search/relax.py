"""Relaxing any configuration of particles to a nearby minimum."""

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import displaced
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.structure import centred
from skyrmegraph.search.descent import descend
from skyrmegraph.search.lbfgs import minimise
from skyrmegraph.search.stationary import Point, verified
from skyrmegraph.search.surface import Surface

# Enough to recognise a known minimum; a new one is then converged by Newton's method.
_TOLERANCE = 1e-7
_MOST_STEPS = 3000
_OFF_A_SADDLE = 1e-3


def kicked(x: Floats, rng: np.random.Generator, size: float = 0.01) -> Floats:
    """A small random displacement of x, since a symmetric start can relax onto a saddle."""
    return displaced(x, rng.normal(scale=size, size=6 * len(x)))


def quench(potential: Potential, x: Floats) -> Point | None:
    """Minimise from x by L-BFGS. The minimum is centred but unverified; None if unconverged."""
    x = x.copy()
    energy, residual = minimise(potential.table, x, np.zeros(6 * len(x)), _TOLERANCE, _MOST_STEPS)
    return Point(energy, centred(x)) if residual <= _TOLERANCE else None


def relax(surface: Surface, x: Floats, rng: np.random.Generator) -> Point | None:
    """The verified minimum of the basin that x is in, or None if there is none.

    A kick can change the basin, so a start gets one only if its descent stalls on a saddle, as that
    of a symmetric start can.
    """
    descent = descend(surface, x, most_saddles=0) or descend(surface, kicked(x, rng, _OFF_A_SADDLE))
    return verified(surface.potential, descent.images[-1], index=0) if descent else None
