"""Every figure of one model and B of the field theory, by name."""

from skyrmegraph.figures.drawings import shared_drawings
from skyrmegraph.figures.fields.against_experiment import draw_form_factors
from skyrmegraph.figures.fields.counterparts import Counterparts
from skyrmegraph.figures.fields.energies import draw_compared_profiles
from skyrmegraph.figures.fields.routes import draw_routes
from skyrmegraph.figures.fields.snapshots import draw_gallery, draw_minima, draw_saddles
from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.style import notice
from skyrmegraph.tables.fields.results import FieldResults


def field_drawings(results: FieldResults, counterparts: Counterparts | None) -> Drawings:
    """For each figure's name, a function that draws it."""
    drawings = shared_drawings(results) | {
        "minima": lambda: draw_minima(results, counterparts),
        "snapshots": lambda: draw_saddles(results),
        "gallery": lambda: draw_gallery(results),
        "routes": lambda: draw_routes(results),
        "form_factors": lambda: draw_form_factors(results),
    }
    if counterparts:
        drawings["paths"] = lambda: draw_compared_profiles(results, "edge", counterparts)
        drawings["barriers"] = lambda: draw_compared_profiles(results, "barrier", counterparts)
    if results.vertices.empty:
        nothing = f"B = {results.baryons}: no search reached a minimum"
        return dict.fromkeys(drawings, lambda: notice(nothing))
    return drawings
