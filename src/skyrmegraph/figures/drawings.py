"""The figures of one B that particles and fields both have, by name."""

from skyrmegraph.figures.completeness import draw_discovery
from skyrmegraph.figures.disconnectivity import draw_disconnectivity
from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.graphs import draw_graph
from skyrmegraph.figures.levels import draw_ceilings, draw_levels
from skyrmegraph.figures.paths import draw_profiles
from skyrmegraph.figures.states import draw_states
from skyrmegraph.tables.results import Results


def shared_drawings(results: Results) -> Drawings:
    """For each figure's name, a function that draws it."""
    return {
        "graph": lambda: draw_graph(results),
        "paths": lambda: draw_profiles(results, "edge"),
        "barriers": lambda: draw_profiles(results, "barrier"),
        "disconnectivity": lambda: draw_disconnectivity(results),
        "discovery": lambda: draw_discovery(results),
        "levels": lambda: draw_levels(results),
        "ceilings": lambda: draw_ceilings(results),
        "states": lambda: draw_states(results),
    }
