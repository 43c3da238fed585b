"""The vertices and edges of a landscape of particles, each built once for all its regions.

All symmetries and signs are found from the coordinates.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.structure import centred
from skyrmegraph.model.symmetry import SAME_PLACE, operations_between, proper, symmetries
from skyrmegraph.network.catalogue import Minimum
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.graph import Edge, End, SymmetryOperation, Vertex
from skyrmegraph.quantum.inertia import inertia_tensor
from skyrmegraph.quantum.profile import path_profile
from skyrmegraph.quantum.region import DescentEdge
from skyrmegraph.quantum.symmetric_descent import DescentTracer
from skyrmegraph.search.descent import Path
from skyrmegraph.search.stationary import Point


@dataclass(frozen=True)
class GraphBuilder:
    """Makes vertices and edges, with parity in their groups or without it."""

    constants: Constants
    with_parity: bool

    def group(self, x: Floats) -> list[Operation]:
        """The symmetry group of x, with parity only if this builder includes it."""
        return symmetries(x) if self.with_parity else proper(symmetries(x))

    def vertex(self, point: Point) -> Vertex:
        """The vertex at a stationary point, with its symmetry group, energy and inertia."""
        inertia = inertia_tensor(point.coordinates, self.constants)
        if np.linalg.cond(inertia) > 1e10:
            raise UserError("a structure with a continuous symmetry cannot be quantized this way")
        group = [SymmetryOperation.of(element) for element in self.group(point.coordinates)]
        return Vertex(group, point.energy, np.linalg.inv(inertia))

    def edge(
        self, path: Path, ends: tuple[int, int], points: Sequence[Point], mirrored: bool = False
    ) -> Edge:
        """The edge along a path whose ends are, up to symmetry, the points at the indices `ends`.

        The path must not be its own reverse under a symmetry; such a path is given by its half.
        With `mirrored`, the edge stands for the path's mirror image.
        """
        tips = centred(path.images[[0, -1]])
        profile, moved_by = path_profile(path, self.constants)
        start, end = (
            _gluing(points[index].coordinates, image, mirrored)
            for index, image in zip(ends, tips, strict=True)
        )
        group = self.group(tips[0])
        if len(group) > 1:
            images = centred(path.images)
            group = [k for k in group if np.abs(k(images) - images).max() < SAME_PLACE]
        stabiliser = [SymmetryOperation.of(element) for element in group]
        return Edge(profile, End(ends[0], start), End(ends[1], end.then(*moved_by)), stabiliser)


def _gluing(vertex: Floats, image: Floats, mirrored: bool) -> SymmetryOperation:
    """The operation that takes a vertex to an edge's end, with the parity asked for if possible."""
    operations = operations_between(vertex, image)
    if not operations:
        raise UserError("an edge does not end at its vertex, under any symmetry")
    return SymmetryOperation.of(min(operations, key=lambda operation: operation.mirror != mirrored))


class Pieces:
    """The pieces of a landscape of particles, for a `Region`. Each is traced when first used."""

    def __init__(self, landscape: Landscape, constants: Constants, with_parity: bool) -> None:
        self.landscape, self.constants = landscape, constants
        self._builder, self._tracer = GraphBuilder(constants, with_parity), DescentTracer(landscape)
        self.vertex, self.descents = cache(self._builder.vertex), cache(self._descents)
        self.lost: list[Point] = []

    def is_minimum(self, node: Point) -> bool:
        """Whether descents end at this point."""
        return isinstance(node, Minimum)

    def _descents(self, top: Point) -> list[DescentEdge]:
        builder = self._builder
        traced = self._tracer.descents(top, builder.with_parity)
        descents = [descent for descent in traced if descent]
        self.lost += [top] * (len(traced) - len(descents))
        # Without mirror copies, take the hand of the path that meets a chiral end as it is.
        mirrored = not builder.with_parity and not all(
            proper(operations_between(descent.foot.coordinates, descent.path.images[-1]))
            for descent in descents
        )
        return [
            DescentEdge(top, d.foot, builder.edge(d.path, (0, 1), [top, d.foot], mirrored))
            for d in descents
        ]
