"""Names for the minima and saddles of fields, and their counterparts in the point model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownPoint
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.vertices import minimum_names, saddle_names
from skyrmegraph.search.align import search_labellings
from skyrmegraph.search.relax import relax
from skyrmegraph.search.stationary import Point
from skyrmegraph.settings.points import LabellingSettings

# The root mean square by which a field's particles may miss their counterpart's, in bond lengths.
_NEAR = 0.12
_LABELLINGS = LabellingSettings(starts=200, keep=1)


@dataclass(frozen=True)
class Counterpart:
    """The name and energy of the point model's minimum or saddle that a field resembles."""

    point_name: str
    point_energy: float


def name_after(fields: FieldLandscape, points: Landscape) -> dict[KnownPoint, Counterpart]:
    """Name each field after the point structure that it resembles, and return those structures.

    Any other gets an f before its rank, so that it is not taken for a point structure: 7-f3, 7-fs2.
    """
    of_minima, of_saddles = minimum_names(points), saddle_names(points)
    basins = {known: [_basin(points, known.point)] for known in fields.minima}
    started_at = {
        known: [of_saddles.index(start) for start in known.starts if start in of_saddles]
        for known in fields.saddles
    }
    counterparts = _nearest(basins.items(), points, list(points.minima), of_minima)
    counterparts |= _nearest(started_at.items(), points, list(points.saddles), of_saddles)
    for known in (*fields.minima, *fields.saddles):
        like = counterparts.get(known)
        known.name = like.point_name if like else known.name.replace("-", "-f")
    return counterparts


def _basin(points: Landscape, point: StationaryPoint) -> int | None:
    if point.coordinates is None:  # a theory without particles can still start from them
        return None
    reached = relax(points.surface, point.coordinates, np.random.default_rng(0))
    return points.minima.find(reached) if reached else None


def _nearest(
    candidates: Iterable[tuple[KnownPoint, Sequence[int | None]]],
    points: Landscape,
    catalogue: Sequence[Point],
    names: Sequence[str],
) -> dict[KnownPoint, Counterpart]:
    """Match each point structure to the nearest field that may resemble it, if that is near."""
    mismatches = [
        (_mismatch(points, known.point, catalogue[index]), known, index)
        for known, indices in candidates
        for index in indices
        if index is not None
    ]
    named: dict[KnownPoint, Counterpart] = {}
    for mismatch, known, index in sorted(mismatches, key=lambda entry: entry[0]):
        like = Counterpart(names[index], catalogue[index].energy)
        if mismatch < _NEAR and known not in named and like not in named.values():
            named[known] = like
    return named


def _mismatch(points: Landscape, point: StationaryPoint, cluster: Point) -> float:
    if point.coordinates is None:
        return np.inf
    ends = point.coordinates, cluster.coordinates
    nearest = search_labellings(points.surface, *ends, _LABELLINGS, np.random.default_rng(0))[0]
    return nearest.distance / point.baryons**0.5 / points.surface.potential.bond_length
