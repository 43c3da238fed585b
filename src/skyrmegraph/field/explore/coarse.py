"""The coarser grids on which most of a search's steps are taken."""

from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.space import Space
from skyrmegraph.field.tolerances import COARSE_GRIDS


def settling_spaces(space: Space) -> tuple[Space, Space]:
    """The two coarser spaces on which a start finds its basin, the coarsest first."""
    radius = hedgehog(space.theory).radius / space.resolution.spacing
    spaces = [space.coarser(max(1, min(a, b * radius))) for a, b in COARSE_GRIDS]
    return spaces[system_of(space.theory).first_coarse_grid], spaces[1]
