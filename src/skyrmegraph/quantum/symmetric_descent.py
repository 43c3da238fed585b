"""Steepest-descent paths from stationary points, each followed as far as its symmetry allows.

Gradient flow keeps every symmetry that it starts with, so it can end on a point that is unstable
only in directions which break one. Rounding errors would tip it off such a ridge at some arbitrary
place, so the flow is held in the symmetric subspace.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.energy import displaced
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.symmetry import operations_between, proper, symmetries
from skyrmegraph.network.catalogue import Catalogue
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.descent import (
    ACCURACY,
    FIRST_STEP,
    Path,
    finish_at_minimum,
    follow_gradient,
)
from skyrmegraph.search.stationary import FLAT, Point, converge, weighted_hessian
from skyrmegraph.search.surface import Surface

_DEGENERATE = 1e-5
# The flow stops short of a stationary point, by less than this.
_NEARLY_THERE = 0.02


@dataclass(frozen=True, eq=False)
class Descent:
    """A steepest-descent path, whose last image is the stationary point `foot` up to a symmetry."""

    path: Path
    foot: Point


class DescentTracer:
    """Traces steepest descents. Those that end on the same point share one object as their foot."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape, self._surface = landscape, landscape.surface
        self._unlisted: Catalogue[Point] = Catalogue()

    def descents(self, point: Point, with_parity: bool) -> list[Descent | None]:
        """One descent of each class under the point's symmetries; None for one that fails."""
        x, found = point.coordinates, list[Descent | None]()
        whole_group, taken = symmetries(x), list[Floats]()
        group = whole_group if with_parity else proper(whole_group)
        for direction in _unstable_directions(self._surface, x, whole_group):
            step = _ambient(x, direction)
            if not any(_parallel(step, other) for other in taken):
                taken += [element(step) for element in group]
                stabiliser = [element for element in whole_group if _parallel(element(step), step)]
                found.append(self._follow(point, direction, stabiliser))
        return found

    def _follow(
        self, origin: Point, direction: Floats, stabiliser: list[Operation]
    ) -> Descent | None:
        surface, x = self._surface, origin.coordinates
        images, energies = follow_gradient(
            surface.potential.table,
            displaced(x, FIRST_STEP * direction),
            1 / surface.ambient_metric(len(x)),
            ACCURACY,
            _projector(stabiliser, len(x)) if len(stabiliser) > 1 else None,
        )
        if not len(images):
            return None
        path = Path(np.concatenate([x[None], images]), np.append(origin.energy, energies))
        if finish_at_minimum(surface, path):
            index = self._landscape.add_end_of(path)
            if index is None:
                return None
            foot = self._landscape.minima[index]
            # Along a very soft mode, even a minimisation can stop short.
            has_arrived = operations_between(foot.coordinates, path.images[-1])
            return Descent(path, foot) if has_arrived else _ended_on(path, foot)
        reached = converge(surface.potential, path.images[-1])
        return None if reached is None else _ended_on(path, self._entry(reached))

    def _entry(self, point: Point) -> Point:
        if (index := self._landscape.saddles.find(point)) is not None:
            return self._landscape.saddles[index]
        index = self._unlisted.find(point)
        return self._unlisted[self._unlisted.append(point) if index is None else index]


def _ended_on(path: Path, foot: Point) -> Descent | None:
    """The descent with its last image moved onto the nearby copy of its foot, if there is one."""
    moves = operations_between(foot.coordinates, path.images[-1], _NEARLY_THERE)
    if not moves:
        return None
    path.images[-1], path.energies[-1] = moves[0](foot.coordinates), foot.energy
    return Descent(path, foot)


def _unstable_directions(
    surface: Surface, x: Floats, group: Sequence[Operation]
) -> Iterator[Floats]:
    """Both senses of the most unstable normal mode, as frame vectors.

    From a point of higher index a continuum of curves descends. These are the steepest.
    """
    hessian, scale = weighted_hessian(surface, x)
    curvatures, modes = linalg.eigh(hessian, subset_by_value=(-np.inf, -FLAT / 2))
    steepest = modes.T[curvatures < curvatures.min(initial=0) + _DEGENERATE] * scale
    for mode in steepest if len(steepest) < 2 else _symmetry_axes(x, steepest, group):
        yield from (mode, -mode)


def _symmetry_axes(x: Floats, modes: Floats, group: Sequence[Operation]) -> Floats:
    """Among degenerate modes, the lines that some symmetry singles out; failing that, one line."""
    steps = np.array([_ambient(x, mode) for mode in modes])
    axes = []
    for element in group:
        moved = (element(steps) - steps).reshape(len(modes), -1)
        combinations, sizes, _ = np.linalg.svd(moved, full_matrices=False)
        if (sizes < 1e-3).sum() == 1:
            axes.append(combinations[:, -1] @ modes)
    return np.array(axes) if axes else modes[:1]


def _ambient(x: Floats, direction: Floats) -> Floats:
    step = displaced(x, FIRST_STEP * direction) - displaced(x, -FIRST_STEP * direction)
    return step / np.linalg.norm(step)


def _parallel(first: Floats, second: Floats) -> bool:
    return bool(np.vdot(first, second) > 0.999)


def _projector(group: Sequence[Operation], baryons: int) -> Floats:
    """The projector onto the configurations fixed by a group, which acts on them linearly."""
    units = np.eye(7 * baryons).reshape(-1, baryons, 7)
    mean = np.mean([element(units) for element in group], axis=0).reshape(len(units), -1)
    weights, vectors = np.linalg.eigh(mean)
    return vectors[:, weights > 0.5] @ vectors[:, weights > 0.5].T
