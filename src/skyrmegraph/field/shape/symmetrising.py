"""How a field's symmetries act on it and on its modes, and how to keep them against the grid.

No symmetry is exact on a grid, whose ripples pull a field along any soft mode that breaks one.
The operations act about the centre of the field's bulk.
"""

from collections.abc import Sequence

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.lumps import bulk_of
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import rotation_matrix
from skyrmegraph.quantum.graph import SymmetryOperation

_POINTS = 400
# The direction in which a path leaves its symmetry turns as it goes, so old ones are let go.
_MOST_HELD = 4


class SymmetryHold:
    """Keeps the fields of a path symmetric, by freezing the `directions` in which they strayed."""

    def __init__(self, group: Sequence[SymmetryOperation]) -> None:
        self.group = group
        self.directions: list[Floats] = []

    def restored(self, field: Field) -> Field | None:
        """The symmetric field from which this one has strayed; None if it has not."""
        allowed = tolerances.held_symmetry(field.grid.spacing / hedgehog(field.theory).radius)
        if len(self.group) == 1 or asymmetry(field, self.group) < allowed:
            return None
        mean = symmetric_mean(field, self.group)
        direction = mean.towards(field)
        self.directions = [*self.directions, direction / np.abs(direction).max()][-_MOST_HELD:]
        return mean


def asymmetry(field: Field, group: Sequence[SymmetryOperation]) -> float:
    """The largest mismatch between a field and its image under an element of the group."""
    points, centre = _samples(field, np.random.default_rng(0))
    own, *images = (_image_at(field, operation, points, centre) for operation in group)
    return max(float(((image - own) ** 2).sum(axis=0).mean()) ** 0.5 for image in images)


def symmetric_mean(field: Field, group: Sequence[SymmetryOperation]) -> Field:
    """The mean of a field's images under a group. Interpolation leaves it a little strained."""
    nodes, _, bulk = bulk_of(field)
    centre = (nodes @ bulk)[:, None]
    total = sum(_image_at(field, operation, nodes - centre, centre) for operation in group)
    return Field.through(field.theory, field.grid, np.reshape(total, field.coefficients.shape))


def action_on(
    field: Field, group: Sequence[SymmetryOperation], vectors: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Each symmetry's matrix on the modes, fitted in the core, and each mode's missed share."""
    points, centre = _samples(field, rng)
    changes = field.at_all_nodes(vectors)
    values = field.changes_at(changes, points + centre).reshape(len(vectors), -1)
    fitting, matrices, leaks = np.linalg.pinv(values), [], []
    for operation in group:
        hand = (-1) ** operation.mirror
        images = field.changes_at(changes, hand * rotation_matrix(operation.h).T @ points + centre)
        images[:, 1:] = hand * rotation_matrix(operation.g) @ images[:, 1:]
        images = images.reshape(len(vectors), -1)
        matrices.append((images @ fitting).T)
        leaks.append(((images - matrices[-1].T @ values) ** 2).sum(1) / (images**2).sum(1))
    return np.array(matrices), np.mean(leaks, axis=0)


def _samples(field: Field, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Some points (3, n) in a field's cores, measured from its centre, and that centre (3, 1)."""
    nodes, _, bulk = bulk_of(field)
    centre, odds = (nodes @ bulk)[:, None], bulk**0.5
    return nodes[:, rng.choice(len(odds), _POINTS, p=odds / odds.sum())] - centre, centre


def _image_at(field: Field, operation: SymmetryOperation, points: Floats, centre: Floats) -> Floats:
    hand = (-1) ** operation.mirror
    values = field.at(hand * rotation_matrix(operation.h).T @ points + centre)
    values[1:] = hand * rotation_matrix(operation.g) @ values[1:]
    return values
