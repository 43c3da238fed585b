"""How far the levels of a network could move if another seed searched for its saddles.

Searches that met some saddles only once would find about as many more if they were repeated. But a
search stops when it has found nothing new for a while, and may then have no such saddle. So a
level is at least as unsure as one unseen saddle at each vertex makes it. Independently of that,
the grid's ripples make other saddles in a field that is turned.
"""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownSaddle
from skyrmegraph.field.levels.graph import FieldPieces
from skyrmegraph.field.shape.valleys import ripple_of
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.region import ceilings, network_under
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.settings.quantum import QuantumSettings


def search_errors(
    landscape: FieldLandscape,
    constants: Constants,
    settings: QuantumSettings,
    energies: dict[tuple[Sector, int], float],
) -> Floats:
    """The errors of the network's `energies`, which are listed by sector and number in it."""
    ceiling = ceilings(landscape, settings)[-1]
    known = [saddle for saddle in landscape.saddles if saddle.energy <= ceiling]

    def moves(saddles: list[KnownSaddle]) -> Floats:
        """The move of each energy or excitation, whichever is larger; infinite if it is gone."""
        if saddles == known:
            return np.zeros(len(energies))
        pieces = FieldPieces(replace(landscape, saddles=saddles), constants, with_parity=True)
        region = network_under(pieces, ceiling, settings.element_length)
        others = {
            (sector, level.number): level.energy
            for sector, count in Counter(sector for sector, _ in energies).items()
            for level in region.levels(sector, count)
        }
        shifts = np.array([others.get(label, math.inf) - own for label, own in energies.items()])
        of_ground = min(others.values(), default=0) - min(energies.values())
        larger: Floats = np.maximum(np.abs(shifts), np.abs(shifts - of_ground))
        return larger

    without_rare = moves([saddle for saddle in known if _hits(saddle) > 1])
    with_unseen = moves(known + _unseen(known, landscape.vertices))
    without_ripples = moves([saddle for saddle in known if not _is_ripple(saddle, landscape)])
    errors: Floats = np.hypot(np.maximum(without_rare, with_unseen), without_ripples)
    return errors


def _hits(saddle: KnownSaddle) -> int:
    return len(set(saddle.starts))


def _unseen(known: list[KnownSaddle], vertices: list[int]) -> list[KnownSaddle]:
    """A copy of each vertex's most rarely found saddle, to stand in for one that was missed."""
    at_vertices = ([saddle for saddle in known if vertex in saddle.ends] for vertex in vertices)
    rarest = dict.fromkeys(min(saddles, key=_hits) for saddles in at_vertices if saddles)
    return [replace(saddle) for saddle in rarest]


def _is_ripple(saddle: KnownSaddle, landscape: FieldLandscape) -> bool:
    """Whether a saddle rises no more above its higher end than the grid's ripples do."""
    height = saddle.energy - landscape.minima[saddle.ends[1]].energy
    return height < ripple_of(saddle.point.field) * saddle.point.total_energy
