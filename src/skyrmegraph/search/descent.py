"""Steepest descent, which decides what minima a saddle joins and gives the path between them."""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import displaced, energy_of
from skyrmegraph.search.flow import follow_gradient
from skyrmegraph.search.lbfgs import minimise
from skyrmegraph.search.stationary import FLAT, internal_hessian, softest_mode
from skyrmegraph.search.surface import Surface

ACCURACY = 1e-5
FIRST_STEP = 5e-3


@dataclass(frozen=True, eq=False)
class Path:
    """Configurations (n, B, 7) along a curve, and their energies."""

    images: Floats
    energies: Floats

    def reversed(self) -> "Path":
        """This path, traversed from its last image to its first."""
        return Path(self.images[::-1], self.energies[::-1])

    def then(self, other: "Path") -> "Path":
        """This path followed by one that starts where it ends."""
        return Path(
            np.concatenate([self.images, other.images[1:]]),
            np.concatenate([self.energies, other.energies[1:]]),
        )


def settle(surface: Surface, path: Path) -> bool:
    """Whether a path ends near a minimum. If so, its last image is moved onto that minimum."""
    x = path.images[-1]
    try:
        np.linalg.cholesky(internal_hessian(surface.potential, x))
    except np.linalg.LinAlgError:
        return False
    path.energies[-1], _ = minimise(surface.potential.table, x, np.zeros(6 * len(x)), 1e-9, 200)
    return True


def descend(
    surface: Surface,
    x: Floats,
    direction: Floats | None = None,
    accuracy: float = ACCURACY,
    most_saddles: int = 11,
) -> Path | None:
    """The steepest-descent path from x to a minimum, or None if it reaches none.

    A stationary x is left along the frame vector `direction`. A curve that keeps a symmetry can
    end on another saddle. It is continued down one of that saddle's equivalent sides, past at most
    `most_saddles` of them.
    """
    path = Path(x[None], np.array([energy_of(surface.potential, x)]))
    table, mobility = surface.potential.table, 1 / surface.ambient_metric(len(x))
    for _ in range(most_saddles + 1):
        start = x if direction is None else displaced(x, FIRST_STEP * direction)
        images, energies = follow_gradient(table, start, mobility, accuracy)
        if not len(images):
            return None
        path = path.then(Path(images, energies))
        x = path.images[-1]
        if settle(surface, path):
            return path
        curvature, direction = softest_mode(surface, x)
        if curvature > -FLAT:
            return None
    return None


def descend_both_sides(
    surface: Surface, saddle: Floats, accuracy: float = ACCURACY
) -> tuple[Path, Path] | None:
    """The two steepest-descent paths from a saddle, or None unless both reach minima."""
    _, mode = softest_mode(surface, saddle)
    first = descend(surface, saddle, mode, accuracy)
    second = first and descend(surface, saddle, -mode, accuracy)
    return (first, second) if first and second else None
