"""The minima and saddles of fields as the vertices and edges of a quantum graph."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownMinimum, KnownSaddle
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.paths.segments import PathSegment, matched_to_ends
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.graph import Edge, End, SymmetryOperation, Vertex
from skyrmegraph.quantum.profile import Profile
from skyrmegraph.quantum.region import DescentEdge, Level, Node, Region


def rigid_vertex(point: StationaryPoint, with_parity: bool = False, variation: int = 0) -> Vertex:
    """A minimum as a vertex, which alone is a rigid body. `variation` picks one of its bodies."""
    body = point.bodies[variation]
    rotor = point.shape.rigid_body(body.inertia, point.energy)
    return replace(rotor, group=_counted(rotor.group, with_parity), multipoles=body.multipoles)


def level_error(points: Sequence[StationaryPoint], energy: float) -> float:
    """The error from grid and box of a level whose state lives on these minima and saddles.

    By the variational principle, it is at most that of the potential plus that of the kinetic
    energy, which is as uncertain as the inertia.
    """
    kinetic = energy - min(point.energy for point in points)
    of_inertia = np.max([point.inertia_error for point in points])
    return float(np.max([point.energy_error for point in points]) + kinetic * of_inertia)


def spread_level_error(landscape: FieldLandscape, level: Level) -> float:
    """The same for a level of a region, in which each point counts by the probability near it.

    The inertia of a very soft minimum is poorly known, but a state that lives elsewhere does not
    feel it. A descent has the errors of either of its ends, so the larger of two means is taken.
    """
    minima = [(landscape.minima[i].point, share) for i, share in level.near_minima.items()]
    saddles = [(landscape.saddles[i].point, share) for i, share in level.on_saddles.items()]
    kinetic = level.energy - min(point.energy for point, _ in minima)
    means = [
        sum(share * (point.energy_error + kinetic * point.inertia_error) for point, share in ends)
        for ends in (minima, saddles)
    ]
    return float(np.max(means))


def points_of(landscape: FieldLandscape, region: Region) -> list[StationaryPoint]:
    """The minima and saddles of a region."""
    minima = [landscape.minima[index].point for index in region.minima]
    return minima + [landscape.saddles[index].point for index in region.saddles]


@dataclass(frozen=True, eq=False)
class SegmentProfile(Profile):
    """The profile of an edge of fields, which knows the segment that it samples."""

    segment: PathSegment = field(kw_only=True)


@dataclass(frozen=True, eq=False)
class _Junction:
    """Where a descent loses a symmetry, and its next segment begins."""

    energy: float
    group: Sequence[SymmetryOperation]


class FieldPieces:
    """The pieces of a landscape of fields, for a `Region`. Each path segment is an edge.

    A `variation` other than 0 moves every point by one source of its error.
    """

    lost: Sequence[Node] = ()

    def __init__(
        self, landscape: FieldLandscape, constants: Constants, with_parity: bool, variation: int = 0
    ) -> None:
        self.landscape, self.constants = landscape, constants
        self._with_parity, self._variation = with_parity, variation
        self._descents: dict[Node, list[DescentEdge]] = {}

    def is_minimum(self, node: Node) -> bool:
        """Whether descents end at this point."""
        return isinstance(node, KnownMinimum)

    def vertex(self, node: KnownMinimum | KnownSaddle | _Junction) -> Vertex:
        """The vertex at a minimum, a saddle or a junction."""
        if isinstance(node, KnownMinimum):
            return rigid_vertex(node.point, self._with_parity, self._variation)
        group = node.group if isinstance(node, _Junction) else node.descents[0].segments[0].start
        return Vertex(_counted(group, self._with_parity))

    def descents(self, top: KnownSaddle | _Junction) -> list[DescentEdge]:
        """The edges from a saddle or junction. Of two that a symmetry swaps, one is kept."""
        if isinstance(top, KnownSaddle) and top not in self._descents:
            kept = _counted(top.descents[0].segments[0].stabiliser, self._with_parity)
            for side in range(1 if len(self.vertex(top).group) > len(kept) else 2):
                self._add_descent(top, side)
        return self._descents[top]

    def _add_descent(self, saddle: KnownSaddle, side: int) -> None:
        descent, end = saddle.descents[side], saddle.ends[side]
        segments = matched_to_ends(descent.segments, saddle.point, descent.end, self._variation)
        foot: Node = self.landscape.minima[end]
        gluing = self.landscape.gluing(descent, end)
        for segment in reversed(segments):
            top = (
                saddle if segment is segments[0] else _Junction(segment.energies[0], segment.start)
            )
            sampled, moved_by = segment.profile
            profile = SegmentProfile(**vars(sampled), segment=segment)
            stabiliser = _counted(segment.stabiliser, self._with_parity)
            edge = Edge(profile, End(0), End(1, gluing.then(*moved_by)), stabiliser)
            self._descents.setdefault(top, []).append(DescentEdge(top, foot, edge))
            foot, gluing = top, SymmetryOperation()


def _counted(group: Sequence[SymmetryOperation], with_parity: bool) -> list[SymmetryOperation]:
    return [element for element in group if with_parity or not element.mirror]
