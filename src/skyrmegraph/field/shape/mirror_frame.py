"""The frame in which as many of a field's symmetries as possible are those of its grid too."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.parities import Reflection, symmetric_under
from skyrmegraph.field.shape.lumps import bulk_of, core_points
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import from_rotation_matrix, rotation_matrix
from skyrmegraph.quantum.graph import SymmetryOperation

# The entries of two different symmetries' matrices differ by far more than this.
_SAME = 0.1


@dataclass(frozen=True, eq=False)
class MirrorFrame:
    """A field turned so that its `reflections` only reverse axes and components.

    Half turns and the inversion count among them. The rows of `axes` and `pion_axes` are the new
    directions in space and in isospace, and `origin` is the new origin, all in the old frame.
    """

    field: Field
    reflections: list[Reflection]
    axes: Floats
    pion_axes: Floats
    origin: Floats

    @classmethod
    def of(
        cls, space: Space, field: Field, group: Sequence[SymmetryOperation]
    ) -> "MirrorFrame | None":
        """The frame for a field with this group; None if no symmetry is its own inverse."""
        actions = np.array(
            [(-1) ** a.mirror * rotation_matrix(np.array([a.h, a.g])) for a in group]
        )
        involutions = [pair for pair in actions if _equal(pair @ pair, np.eye(3))]
        chosen = max(_commuting(involutions, [np.array(2 * [np.eye(3)])]), key=len)
        if not chosen:
            return None
        nodes, _, bulk = bulk_of(field)
        origin = nodes @ bulk
        spread = np.cov(nodes, aweights=bulk)
        # Each common eigenvector has its own sum. Ties go to the principal axes, for a small grid.
        sums = np.tensordot(2.0 ** np.arange(len(chosen)), chosen, 1)
        axes, pion_axes = _eigenvectors(sums[0] + spread / np.trace(spread)), _eigenvectors(sums[1])
        reflections = [
            (
                np.sign(np.diag(axes @ s @ axes.T)),
                np.sign([1, *np.diag(pion_axes @ p @ pion_axes.T)]),
            )
            for s, p in chosen
        ]
        g, h = from_rotation_matrix(pion_axes), from_rotation_matrix(axes)
        roomy = space.resolution.grid(np.abs((core_points(field) - origin) @ axes.T).max(axis=0))
        shift, grid = space.placing(field.transformed(roomy, g, h, centre=origin))
        origin = origin + shift * np.all([signs > 0 for signs, _ in reflections], axis=0) @ axes
        turned = symmetric_under(field.transformed(grid, g, h, centre=origin), reflections)
        return cls(turned, reflections, axes, pion_axes, origin)

    def carried_back(self, vectors: Floats, original: Field) -> Floats:
        """Tangent vectors (rows) in this frame, resampled for the field that it was made from."""
        offsets = original.grid.nodes() - self.origin[:, None, None, None]
        points = np.tensordot(self.axes, offsets, 1)
        return self.field.carry_from(vectors, points, self.pion_axes.T, original)


def _equal(first: Floats, second: Floats) -> bool:
    return bool(np.abs(first - second).max() < _SAME)


def _commuting(candidates: list[Floats], group: list[Floats]) -> Iterator[list[Floats]]:
    """The lists of candidates that commute with each other, and each double the size of a group."""
    yield []
    for number, new in enumerate(candidates):
        if not any(_equal(new[0], old[0]) for old in group):
            later = [x for x in candidates[number + 1 :] if _equal(x @ new, new @ x)]
            for rest in _commuting(later, [*group, *(new @ old for old in group)]):
                yield [new, *rest]


def _eigenvectors(matrix: Floats) -> Floats:
    """Those of a nearly symmetric matrix, as the rows of a rotation."""
    columns = np.linalg.eigh(matrix + matrix.T)[1]
    return columns.T * np.linalg.det(columns)
