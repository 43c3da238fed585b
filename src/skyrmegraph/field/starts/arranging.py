"""Fields that the user turns, shifts and adds, each on a grid that holds it."""

import itertools
from collections.abc import Sequence

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.cost import require_memory
from skyrmegraph.field.failure import require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.shape.lumps import bounds, core_points
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import from_stereographic
from skyrmegraph.field.starts.unions import stereographic
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import rotation_matrix
from skyrmegraph.quantum.graph import SymmetryOperation

# If more of one field's cores than this share lie in another's, their sum has a lower degree.
_MOST_OVERLAP = 0.5


def turned(
    space: Space, field: Field, baryons: int, operation: SymmetryOperation, centred: bool = False
) -> Field:
    """The field's image under an operation about the origin, or `centred` on its new grid."""
    turn, (centre, extent) = (operation.g, operation.h, operation.mirror), bounds(field)
    ball = space.resolution.grid(np.full(3, np.linalg.norm(np.abs(centre) + extent)))
    require_memory(ball.shape, baryons)
    centre, extent = bounds(field.transformed(ball, *turn))
    if centred:
        origin = (-1) ** operation.mirror * centre @ rotation_matrix(operation.h)
        return field.transformed(space.resolution.grid(extent), *turn, origin)
    return field.transformed(space.resolution.grid(np.abs(centre) + extent), *turn)


def shifted(space: Space, field: Field, baryons: int, shift: Floats) -> Field:
    """The field moved by a vector, on a grid that holds it there."""
    centre, extent = bounds(field)
    grid = space.resolution.grid(np.abs(centre + shift) + extent)
    require_memory(grid.shape, baryons)
    return field.on(grid, -shift)


def combined(space: Space, parts: Sequence[Field], baryons: int) -> Field:
    """The sum of these fields in stereographic coordinates, centred on a grid of its own."""
    for one, other in itertools.permutations(parts, 2):
        if np.mean(other.at(core_points(one).T)[0] < 0) > _MOST_OVERLAP:
            raise UserError("two of these fields overlap; move them apart with shift")
    grid, nodes = space.grid_about(np.vstack([core_points(part) for part in parts]))
    require_memory(grid.shape, baryons)
    ratios = np.sum([stereographic(part.at(nodes.T)) for part in parts], axis=0)
    field = from_stereographic(space.theory, grid, ratios)
    require_degree(field, baryons)
    return field
