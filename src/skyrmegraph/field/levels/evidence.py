"""How sure it is that another search among fields would give the network the same saddles."""

import sys

from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownSaddle
from skyrmegraph.field.shape.valleys import ripple_of
from skyrmegraph.quantum.search_errors import Evidence


def saddle_evidence(landscape: FieldLandscape) -> list[Evidence]:
    """The evidence for each saddle.

    The grid's ripples make other saddles in a field that is turned. So one that they could have
    made counts as found once, however often it was.
    """
    return [
        Evidence(
            _hits(saddle, landscape),
            saddle.point.error_above(landscape.minima[0].point),
        )
        for saddle in landscape.saddles
    ]


def _hits(saddle: KnownSaddle, landscape: FieldLandscape) -> int:
    if saddle.point.closes_valley:  # every run finds it, without a search
        return sys.maxsize
    return 1 if _is_ripple(saddle, landscape) else len(set(saddle.starts))


def _is_ripple(saddle: KnownSaddle, landscape: FieldLandscape) -> bool:
    """Whether a saddle rises no more above its higher end than the grid's ripples do."""
    height = saddle.energy - landscape.minima[saddle.ends[1]].energy
    return height < ripple_of(saddle.point.field) * saddle.point.total_energy
