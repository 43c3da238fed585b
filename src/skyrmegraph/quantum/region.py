"""Quantization on a part of a landscape: some minima, and the paths through some saddles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import networkx as nx
import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.catalogue import Minimum
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.pieces import Branch, Pieces
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.quantum.solver import Solver, State
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.search.stationary import Point

Node = TypeVar("Node")


@dataclass(frozen=True, eq=False)
class Level:
    """A level of a region. Probabilities are by place in the landscape's catalogues.

    `on_saddles` is the probability on a saddle's descents, and on those of any unlisted point that
    it is the first to reach. `near_minima` counts each descent for the minima that it leads to,
    and adds up to 1.
    """

    sector: Sector
    number: int
    energy: float
    mesh_error: float
    on_saddles: dict[int, float]
    near_minima: dict[int, float]
    state: State


class Region:
    """Every stationary point is a vertex with its own group, and each class of descents an edge.

    That one rule covers loops, edges that a symmetry reverses, and descents that end on another
    unstable point: that point joins the region, with its own descents. `pieces` lets several
    regions of one landscape share the work of tracing them.
    """

    def __init__(
        self,
        landscape: Landscape,
        minima: Iterable[int],
        saddles: Iterable[int],
        constants: Constants,
        with_parity: bool,
        element_length: float,
        pieces: Pieces | None = None,
    ) -> None:
        pieces = pieces or Pieces(landscape, constants, with_parity)
        self._landscape, self.saddles = landscape, list(saddles)
        self._mesh = element_length * math.sqrt(constants.M), constants.hbar
        self._owners = _tops(pieces, landscape, self.saddles)
        self._branches = [branch for top in self._owners for branch in pieces.branches(top)]
        self._leaving: dict[Point, list[int]] = {top: [] for top in self._owners}
        for number, branch in enumerate(self._branches):
            self._leaving[branch.top].append(number)
        feet = {branch.foot for branch in self._branches}
        reached = (place for place, minimum in enumerate(landscape.minima) if minimum in feet)
        self.minima = sorted({*minima, *reached})
        self.lost_descents = sum(top in self._owners for top in pieces.lost)
        points = [*(landscape.minima[place] for place in self.minima), *self._owners]
        vertex_of = {point: vertex for vertex, point in enumerate(points)}
        edges = [
            replace(
                branch.edge,
                start=replace(branch.edge.start, vertex=vertex_of[branch.top]),
                end=replace(branch.edge.end, vertex=vertex_of[branch.foot]),
            )
            for branch in self._branches
        ]
        self.graph = QuantumGraph([pieces.vertex(point) for point in points], edges)

    @cached_property
    def solver(self) -> Solver:
        """The graph's solver."""
        return Solver(self.graph, *self._mesh)

    def levels(self, sector: Sector, count: int) -> list[Level]:
        """The lowest levels of a sector; none if the symmetries forbid it."""
        sector.require_possible(len(self._landscape.minima[0].coordinates))
        return [
            self._level(sector, number, state, error)
            for number, (state, error) in enumerate(self.solver.solve(sector, count))
        ]

    def _level(self, sector: Sector, number: int, state: State, mesh_error: float) -> Level:
        near, edges = state.on_vertices.copy(), self.graph.edges
        np.add.at(near, [edge.end.vertex for edge in edges], state.on_edges)
        for onward in self._passed_through:
            shares = np.array([1 / len(edges[edge].group) for edge in onward])
            arrived = near[edges[onward[0]].start.vertex]
            np.add.at(near, [edges[e].end.vertex for e in onward], arrived * shares / shares.sum())
        on_saddles = dict.fromkeys(self.saddles, 0.0)
        for branch, probability in zip(self._branches, state.on_edges.tolist(), strict=True):
            on_saddles[self._owners[branch.top]] += probability
        near_minima = dict(zip(self.minima, near.tolist(), strict=False))
        return Level(sector, number, state.energy, mesh_error, on_saddles, near_minima, state)

    @cached_property
    def _passed_through(self) -> list[list[int]]:
        """The edges that leave each unstable point on which another edge ends, highest first."""
        feet = dict.fromkeys(b.foot for b in self._branches if self._leaving.get(b.foot))
        return [self._leaving[foot] for foot in sorted(feet, key=lambda foot: -foot.energy)]

    def density_along(self, saddle: int, level: Level, samples: int = 60) -> tuple[Floats, Floats]:
        """The volume fraction S along a saddle's path, and the probability per unit S.

        S runs from the first end to the second, and the saddle is the middle sample. Where the
        path forks, one branch is followed.
        """
        point = self._landscape.saddles[saddle]
        sides, first_end = self._leaving[point], self._landscape.minima[point.ends[0]]
        ways = [self._way_down(side, first_end) for side in (sides[0], sides[-1])]
        ways.sort(key=lambda way: self._branches[way[-1]].foot is not first_end)
        (before, left), (after, right) = (self._sample(way, level, samples) for way in ways)
        volume = np.concatenate([-before[::-1], after[1:]]) + before[-1]
        # A side that stands for both is shown twice, each time with half its weight.
        total = volume[-1] * len(sides) / 2
        return volume / volume[-1], np.concatenate([left[::-1], right[1:]]) * total

    def _way_down(self, edge: int, preferred: Point) -> list[int]:
        onward = [
            self._way_down(e, preferred) for e in self._leaving.get(self._branches[edge].foot, ())
        ]
        onward.sort(key=lambda way: self._branches[way[-1]].foot is not preferred)
        return [edge, *(onward[0] if onward else ())]

    def _sample(self, way: list[int], level: Level, samples: int) -> tuple[Floats, Floats]:
        """The volume swept and |v|^2, at equal distances along some consecutive edges."""
        edges = [self.graph.edges[edge] for edge in way]
        lengths = np.concatenate([edge.profile.lengths for edge in edges])
        weights = np.concatenate([edge.profile.weights / len(edge.group) for edge in edges])
        distances = np.linspace(0, lengths.sum(), samples + 1)
        volume = np.interp(distances, np.cumsum([0, *lengths]), np.cumsum([0, *lengths * weights]))
        density, start = np.empty(samples + 1), 0.0
        for number, edge in zip(way, edges, strict=True):
            length, here = edge.profile.lengths.sum(), distances >= start
            fractions = np.minimum((distances[here] - start) / length, 1)
            density[here], start = level.state.density(number, fractions), start + length
        return volume, density


def _tops(pieces: Pieces, landscape: Landscape, saddles: list[int]) -> dict[Point, int]:
    """These saddles and the unstable points that they descend to, each with its saddle's place."""
    owners: dict[Point, int] = {landscape.saddles[place]: place for place in saddles}
    waiting = list(owners)
    for top in waiting:
        for branch in pieces.branches(top):
            if branch.foot not in owners and not isinstance(branch.foot, Minimum):
                owners[branch.foot] = owners[top]
                waiting.append(branch.foot)
    return owners


def ceilings(lowest: float, saddles: Iterable[float], settings: QuantumSettings) -> list[float]:
    """Rising energy ceilings, in equal steps from the lowest saddle to the highest one allowed."""
    top = lowest + settings.ceiling
    under = sorted(energy for energy in saddles if energy <= top)
    if not under:
        return [top]
    if len(under) > settings.max_saddles:
        top = under[settings.max_saddles - 1]
    return list(np.unique(np.linspace(top, under[0], settings.ceiling_steps, endpoint=False)))


def main_piece(minima: Iterable[Node], links: Iterable[tuple[Node, Node]]) -> set[Node]:
    """The connected piece with most of these minima; of equals, that of the first.

    A piece that a ceiling cuts off has little room to move in, and its levels would lie
    spuriously low.
    """
    graph: nx.Graph[Node] = nx.empty_graph(minima)
    counted = set(graph)
    graph.add_edges_from(links)
    return max(nx.connected_components(graph), key=lambda piece: len(piece & counted))


def network_under(
    ranked: Landscape,
    ceiling: float,
    constants: Constants,
    element_length: float,
    pieces: Pieces | None = None,
) -> Region:
    """The main piece of the network under an energy, with parity."""
    pieces = pieces or Pieces(ranked, constants, with_parity=True)
    saddles = [place for place, saddle in enumerate(ranked.saddles) if saddle.energy <= ceiling]
    branches: list[Branch] = [
        branch for top in _tops(pieces, ranked, saddles) for branch in pieces.branches(top)
    ]
    places: dict[Point, int] = {m: i for i, m in enumerate(ranked.minima) if m.energy <= ceiling}
    piece = main_piece(places, [(branch.top, branch.foot) for branch in branches])
    minima = [place for minimum, place in places.items() if minimum in piece]
    saddles = [place for place in saddles if ranked.saddles[place] in piece]
    return Region(ranked, minima, saddles, constants, True, element_length, pieces)
