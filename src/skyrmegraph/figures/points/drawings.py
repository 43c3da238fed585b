"""Every figure of one B of the point model, by name."""

from skyrmegraph.figures.drawings import shared_drawings
from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.points import densities, snapshots
from skyrmegraph.tables.results import Results


def point_drawings(results: Results, bond_length: float, length_unit_fm: float) -> Drawings:
    """For each figure's name, a function that draws it."""
    return shared_drawings(results) | {
        "snapshots": lambda: snapshots.draw_snapshots(results, bond_length, length_unit_fm),
        "densities": lambda: densities.draw_densities(results),
    }
