"""The vertices and edges of a landscape, each built once for all the regions that share it."""

from dataclasses import dataclass
from functools import cache

from skyrmegraph.model.constants import Constants
from skyrmegraph.model.symmetry import operations_between, proper
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.build import Builder
from skyrmegraph.quantum.graph import Edge
from skyrmegraph.quantum.skeleton import Skeleton
from skyrmegraph.search.stationary import Point


@dataclass(frozen=True, eq=False)
class Branch:
    """An edge from `top` down to `foot`. A region gives its ends their places."""

    top: Point
    foot: Point
    edge: Edge


class Pieces:
    """`vertex(point)` and `branches(point)`. `lost` lists the tops of descents that end nowhere."""

    def __init__(self, landscape: Landscape, constants: Constants, with_parity: bool) -> None:
        self._builder, self._skeleton = Builder(constants, with_parity), Skeleton(landscape)
        self.vertex, self.branches = cache(self._builder.vertex), cache(self._branches)
        self.lost: list[Point] = []

    def _branches(self, top: Point) -> list[Branch]:
        builder = self._builder
        traced = self._skeleton.descents(top, builder.with_parity)
        descents = [descent for descent in traced if descent]
        self.lost += [top] * (len(traced) - len(descents))
        # Without mirror copies, take the hand of the path that meets a chiral end as it is.
        mirrored = not builder.with_parity and not all(
            proper(operations_between(descent.foot.coordinates, descent.path.images[-1]))
            for descent in descents
        )
        return [
            Branch(top, d.foot, builder.edge(d.path, (0, 1), [top, d.foot], mirrored))
            for d in descents
        ]
