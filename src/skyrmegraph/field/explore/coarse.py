"""The coarser grids on which most of a search's steps are taken."""

from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.space import Space
from skyrmegraph.field.tolerances import COARSE_GRID, COARSEST_GRID


def coarse_space(space: Space) -> Space:
    """The space in which minima and saddles are sought, before the model's verifies them."""
    return _widened(space, *COARSE_GRID)


def coarsest_space(space: Space) -> Space:
    """The space in which a start finds its basin."""
    pinned = system_of(space.theory).pinned_by_coarsest_grid
    return _widened(space, *(COARSE_GRID if pinned else COARSEST_GRID))


def _widened(space: Space, factor: float, most_radii: float) -> Space:
    radius = hedgehog(space.theory).radius / space.resolution.spacing
    return space.coarser(max(1, min(factor, most_radii * radius)))
