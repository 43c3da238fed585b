"""The minima and saddles of fields as the vertices and edges of a quantum graph."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from skyrmegraph.field.explore.field_landscape import (
    FieldLandscape,
    KnownMinimum,
    KnownPoint,
    KnownSaddle,
)
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.paths.segments import PathSegment, matched_to_ends
from skyrmegraph.field.shape.groups import composed
from skyrmegraph.field.shape.system import AnyShape, system_of
from skyrmegraph.field.tolerances import ALONG_FREE_MODE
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
    To that comes the error from the lengths of the edges.
    """
    minima = [(landscape.minima[i].point, share) for i, share in level.near_minima.items()]
    saddles = [(landscape.saddles[i].point, share) for i, share in level.on_saddles.items()]
    kinetic = level.energy - min(point.energy for point, _ in minima)
    means = [
        sum(share * (point.energy_error + kinetic * point.inertia_error) for point, share in ends)
        for ends in (minima, saddles)
    ]
    return float(np.max(means)) + level.length_error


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
    """A second saddle that no search has listed. Older tables do not have its `shape`."""

    energy: float
    group: Sequence[SymmetryOperation]
    shape: AnyShape | None


_Point = KnownMinimum | KnownSaddle | _Junction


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
        self._junctions: list[_Junction] = []

    def is_minimum(self, node: Node) -> bool:
        """Whether descents end at this point."""
        return isinstance(node, KnownMinimum)

    def vertex(self, node: _Point) -> Vertex:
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
        """Add a descent's edges, as far as its minimum or a second saddle that has its own."""
        descent, end = saddle.descents[side], saddle.ends[side]
        segments = matched_to_ends(descent.segments, saddle.point, descent.end, self._variation)
        top: KnownSaddle | _Junction = saddle
        for segment, following in itertools.pairwise(segments):
            foot, gluing = self._second_saddle(following, saddle.point)
            self._add_edge(top, segment, foot, replace(gluing, sign=gluing.sign * following.sign))
            if foot in self._descents or isinstance(foot, KnownSaddle):
                return
            top = foot
        self._add_edge(
            top, segments[-1], self.landscape.minima[end], self.landscape.gluing(descent, end)
        )

    def _second_saddle(
        self, segment: PathSegment, above: StationaryPoint
    ) -> tuple[KnownSaddle | _Junction, SymmetryOperation]:
        """The point at which a segment begins, and the operation that takes that point there."""
        energy, shape = float(segment.energies[0]), None
        if segment.top:
            particles = None if segment.coordinates is None else segment.coordinates[0]
            shape = system_of(segment.top.theory).shape(segment.top, above.baryons, particles)
            points: list[KnownSaddle | _Junction] = [*self.landscape.saddles, *self._junctions]
            for point in points:
                if abs(point.energy - energy) <= ALONG_FREE_MODE * above.total_energy:
                    other = point.shape if isinstance(point, _Junction) else point.point.shape
                    if other and other.onto(shape):
                        return point, other.gluing(shape)
        self._junctions.append(_Junction(energy, segment.start, shape))
        return self._junctions[-1], SymmetryOperation()

    def _add_edge(
        self,
        top: KnownSaddle | _Junction,
        segment: PathSegment,
        foot: _Point,
        gluing: SymmetryOperation,
    ) -> None:
        """Add a segment's edge. Its `gluing` has the sign of all the way from the first saddle."""
        sampled, moved_by = segment.profile
        profile = SegmentProfile(**vars(sampled), segment=segment)
        gluing = replace(gluing, sign=gluing.sign * segment.sign).then(*moved_by)
        edges = [
            Edge(profile, End(0), End(1, gluing), _counted(segment.stabiliser, self._with_parity))
        ]
        if isinstance(top, _Junction) and not self._with_parity:
            edges += _mirror_images(edges[0], top, segment, foot)
        self._descents.setdefault(top, []).extend(DescentEdge(top, foot, edge) for edge in edges)


def _mirror_images(edge: Edge, top: _Junction, segment: PathSegment, foot: _Point) -> list[Edge]:
    """The other way down from a junction, if only a reflection takes this one to it."""
    mirrors = [element for element in top.group if element.mirror]
    if not mirrors or any(element.mirror for element in segment.stabiliser):
        return []
    below = foot.point.symmetries if isinstance(foot, KnownPoint) else foot.group
    # A chiral foot has no reflection, and stands for both of its hands.
    gluing = composed(below[-1], edge.end.operation) if below[-1].mirror else edge.end.operation
    return [replace(edge, start=End(0, mirrors[0]), end=End(1, gluing))]


def _counted(group: Sequence[SymmetryOperation], with_parity: bool) -> list[SymmetryOperation]:
    return [element for element in group if with_parity or not element.mirror]
