"""Converge on a stationary point by Newton's method, and count its unstable directions."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import (
    displaced,
    energy_and_gradient,
    frame_components,
    hessian_of,
    zero_modes,
)
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.structure import is_one_cluster, right_handed
from skyrmegraph.search.surface import Surface

GRADIENT_TOLERANCE = 1e-9
# A curvature closer to zero than this leaves the index undecided.
FLAT = 1e-6
_NEWTON_STEPS = 20
_LONGEST_STEP = 0.1


@dataclass(eq=False, repr=False)
class Point:
    """A configuration (B, 7) and its interaction energy."""

    energy: float
    coordinates: Floats

    def __repr__(self) -> str:
        return f"<{len(self.coordinates)} particles at the energy {self.energy:.6f}>"


def internal_hessian(potential: Potential, x: Floats) -> Floats:
    """The Hessian with its nine zero eigenvalues shifted up, so the lowest modes are internal."""
    modes = zero_modes(x)
    return hessian_of(potential, x) + 10 * potential.bond_energy * modes.T @ modes


def converge(potential: Potential, x: Floats) -> Point | None:
    """The stationary point next to x, centred and right-handed; None if Newton's method fails."""
    x = right_handed(x)
    for _ in range(_NEWTON_STEPS):
        if not is_one_cluster(x, potential.bond_length):
            break
        energy, gradient = energy_and_gradient(potential, x)
        if np.vdot(gradient, gradient) < GRADIENT_TOLERANCE**2:
            return Point(energy, x)
        *_, step, singular = lapack.dgesv(
            internal_hessian(potential, x), -frame_components(x, gradient)
        )
        if singular:
            break
        x = displaced(x, step * min(1.0, _LONGEST_STEP / np.abs(step).max()))
    return None


def morse_index(potential: Potential, x: Floats) -> int | None:
    """The Hessian index (the number of unstable directions), or None if one is too flat."""
    hessian = internal_hessian(potential, x)
    not_firm = _curvatures_under(hessian, FLAT)
    return not_firm if not not_firm or _curvatures_under(hessian, -FLAT) == not_firm else None


def _curvatures_under(hessian: Floats, level: float) -> int:
    """By Sylvester's law of inertia. Each 2 x 2 pivot of Bunch and Kaufman has one of each sign."""
    factors, pivots, _ = lapack.dsytrf(hessian - level * np.eye(len(hessian)))
    return int((factors.diagonal()[pivots > 0] < 0).sum() + (pivots < 0).sum() // 2)


def verified(potential: Potential, x: Floats, index: int) -> Point | None:
    """The stationary point next to x if it has this Hessian index, and otherwise None."""
    point = converge(potential, x)
    return point if point and morse_index(potential, point.coordinates) == index else None


def weighted_hessian(surface: Surface, x: Floats) -> tuple[Floats, Floats]:
    """The internal Hessian in the surface's metric, and what scales its modes to frame vectors."""
    scale = surface.frame_metric(len(x)) ** -0.5
    return internal_hessian(surface.potential, x) * np.outer(scale, scale), scale


def softest_mode(surface: Surface, x: Floats) -> tuple[float, Floats]:
    """The lowest curvature in the surface's metric, and its direction as a frame vector."""
    hessian, scale = weighted_hessian(surface, x)
    curvatures, modes = linalg.eigh(hessian, subset_by_index=(0, 0), check_finite=False)
    return float(curvatures[0]), modes[:, 0] * scale
