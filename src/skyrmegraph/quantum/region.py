"""Quantization on a part of a landscape: some minima, and the paths through some saddles."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import networkx as nx
import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.graph import Edge, QuantumGraph, Vertex
from skyrmegraph.quantum.solver import Solver, State
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.settings.quantum import QuantumSettings

# The steps in which a probability density is listed, on each side of a saddle.
_SAMPLES = 60


class Node(Protocol):
    """A point of a landscape at which edges meet."""

    @property
    def energy(self) -> float: ...


@dataclass(frozen=True, eq=False)
class DescentEdge:
    """An edge from an unstable point, `top`, down to `foot`. A region numbers its two ends."""

    top: Node
    foot: Node
    edge: Edge


class AnyPieces(Protocol):
    """The vertices and edges of a landscape of particles or of fields, built as they are asked for.

    `landscape` has `minima` and `saddles`. `lost` has a top for each descent that ends nowhere.
    """

    constants: Constants

    @property
    def landscape(self) -> Any: ...
    @property
    def lost(self) -> Sequence[Node]: ...
    def is_minimum(self, node: Any) -> bool: ...
    def vertex(self, node: Any) -> Vertex: ...
    def descents(self, top: Any) -> list[DescentEdge]: ...


@dataclass(frozen=True, eq=False)
class Level:
    """A level of a region. Probabilities are by index in the landscape's catalogues.

    `on_saddles` is the probability on a saddle's descents, and on those of any unlisted point that
    it is the first to reach. `near_minima` counts each descent for the minima that it leads to,
    and adds up to 1. `length_error` is how far the errors of the edges' lengths could move it.
    """

    sector: Sector
    number: int
    energy: float
    mesh_error: float
    on_saddles: dict[int, float]
    near_minima: dict[int, float]
    state: State
    length_error: float = 0.0


class Region:
    """Some minima and saddles, by their indices, as a quantum graph.

    Every stationary point is a vertex with its own group, and each class of descents an edge. That
    one rule covers loops, edges that a symmetry reverses, and descents that end on another unstable
    point: that point joins the region, with its own descents. `element_length` is as far as one
    Skyrmion would move.
    """

    def __init__(
        self,
        pieces: AnyPieces,
        minima: Iterable[int],
        saddles: Iterable[int],
        element_length: float,
    ) -> None:
        self._landscape = landscape = pieces.landscape
        self.saddles = list(saddles)
        self._mesh = element_length * math.sqrt(pieces.constants.M), pieces.constants.hbar
        self._owners = _unstable_points(pieces, self.saddles)
        self._descents = [descent for top in self._owners for descent in pieces.descents(top)]
        self._leaving: dict[Node, list[int]] = {top: [] for top in self._owners}
        for number, descent in enumerate(self._descents):
            self._leaving[descent.top].append(number)
        feet = {descent.foot for descent in self._descents}
        reached = (index for index, minimum in enumerate(landscape.minima) if minimum in feet)
        self.minima = sorted({*minima, *reached})
        self.lost_descents = sum(top in self._owners for top in pieces.lost)
        points = [*(landscape.minima[index] for index in self.minima), *self._owners]
        vertex_of = {point: vertex for vertex, point in enumerate(points)}
        edges = [
            replace(
                descent.edge,
                start=replace(descent.edge.start, vertex=vertex_of[descent.top]),
                end=replace(descent.edge.end, vertex=vertex_of[descent.foot]),
            )
            for descent in self._descents
        ]
        self.graph = QuantumGraph([pieces.vertex(point) for point in points], edges)

    @cached_property
    def solver(self) -> Solver:
        """The graph's solver."""
        return Solver(self.graph, *self._mesh)

    @cached_property
    def saddle_of_edges(self) -> list[int]:
        """For each edge of the graph, the index of the saddle that brings it into the region."""
        return [self._owners[descent.top] for descent in self._descents]

    def levels(self, sector: Sector, count: int) -> list[Level]:
        """The lowest levels of a sector; none if the symmetries forbid it."""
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
        for saddle, probability in zip(self.saddle_of_edges, state.on_edges.tolist(), strict=True):
            on_saddles[saddle] += probability
        near_minima = dict(zip(self.minima, near.tolist(), strict=False))
        of_lengths = float(np.abs(state.stretching) @ [edge.profile.length_error for edge in edges])
        where = on_saddles, near_minima
        return Level(sector, number, state.energy, mesh_error, *where, state, of_lengths)

    @cached_property
    def _passed_through(self) -> list[list[int]]:
        """The edges that leave each unstable point on which another edge ends, highest first."""
        feet = dict.fromkeys(d.foot for d in self._descents if self._leaving.get(d.foot))
        return [self._leaving[foot] for foot in sorted(feet, key=lambda foot: -foot.energy)]

    def density_along(self, saddle: int, level: Level) -> tuple[Floats, Floats]:
        """The volume fraction S along a saddle's path, and the probability per unit S.

        S runs from the first end to the second, and the saddle is the middle sample. Where the
        path forks, one way down is followed.
        """
        ways = self._ways_down(saddle)
        (before, left), (after, right) = (self._sample(way, level) for way in ways)
        volume = np.concatenate([-before[::-1], after[1:]]) + before[-1]
        total = volume[-1] * self._share_of_each(saddle)
        return volume / volume[-1], np.concatenate([left[::-1], right[1:]]) * total

    def volume_fractions(self, saddle: int) -> dict[int, tuple[Floats, float]]:
        """For each edge of that path: S in the middle of each segment, and the path's volume."""
        ways, edges = self._ways_down(saddle), self.graph.edges
        volumes = {
            e: edges[e].profile.lengths * edges[e].profile.weights / len(edges[e].group)
            for way in ways
            for e in way
        }
        before, after = (sum(volumes[edge].sum() for edge in way) for way in ways)
        total, found = float(before + after), {}
        for way, sign in ((ways[1], 1), (ways[0], -1)):
            swept = 0.0
            for edge in way:
                middles = swept + np.cumsum(volumes[edge]) - volumes[edge] / 2
                found[edge] = (before + sign * middles) / total, total * self._share_of_each(saddle)
                swept += volumes[edge].sum()
        return found

    def _share_of_each(self, saddle: int) -> float:
        """A descent that stands for both of a saddle's is shown twice, with half its weight."""
        return len(self._leaving[self._landscape.saddles[saddle]]) / 2

    def _ways_down(self, saddle: int) -> list[list[int]]:
        """The edges from a saddle down to its first end, and those down to its second."""
        point = self._landscape.saddles[saddle]
        descents, first_end = self._leaving[point], self._landscape.minima[point.ends[0]]
        ways = [self._way_down(descent, first_end) for descent in (descents[0], descents[-1])]
        return sorted(ways, key=lambda way: self._descents[way[-1]].foot is not first_end)

    def _way_down(self, edge: int, preferred: Node) -> list[int]:
        onward = [
            self._way_down(e, preferred) for e in self._leaving.get(self._descents[edge].foot, ())
        ]
        onward.sort(key=lambda way: self._descents[way[-1]].foot is not preferred)
        return [edge, *(onward[0] if onward else ())]

    def _sample(self, way: list[int], level: Level) -> tuple[Floats, Floats]:
        """The volume swept and |v|^2, at equal distances along some consecutive edges."""
        edges = [self.graph.edges[edge] for edge in way]
        lengths = np.concatenate([edge.profile.lengths for edge in edges])
        weights = np.concatenate([edge.profile.weights / len(edge.group) for edge in edges])
        distances = np.linspace(0, lengths.sum(), _SAMPLES + 1)
        volume = np.interp(distances, np.cumsum([0, *lengths]), np.cumsum([0, *lengths * weights]))
        density, start = np.empty(_SAMPLES + 1), 0.0
        for number, edge in zip(way, edges, strict=True):
            length, here = edge.profile.lengths.sum(), distances >= start
            fractions = np.minimum((distances[here] - start) / length, 1)
            density[here], start = level.state.density(number, fractions), start + length
        return volume, density


def _unstable_points(pieces: AnyPieces, saddles: list[int]) -> dict[Node, int]:
    """These saddles and the unstable points that they descend to, each with its saddle's index."""
    owners: dict[Node, int] = {pieces.landscape.saddles[index]: index for index in saddles}
    waiting = list(owners)
    for top in waiting:
        for descent in pieces.descents(top):
            if descent.foot not in owners and not pieces.is_minimum(descent.foot):
                owners[descent.foot] = owners[top]
                waiting.append(descent.foot)
    return owners


def ceilings(landscape: Any, settings: QuantumSettings) -> list[float]:
    """Rising ceilings, in equal steps from the lowest minimum's first saddle to the last allowed.

    `max_saddles` lowers the last one, but not under that saddle: the minimum would be left alone.
    """
    top = landscape.minima[0].energy + settings.ceiling
    under = sorted(saddle.energy for saddle in landscape.saddles if saddle.energy <= top)
    first = min([top, *(saddle.energy for saddle in landscape.saddles if 0 in saddle.ends)])
    if len(under) > settings.max_saddles:
        top = max(under[settings.max_saddles - 1], first)
    return list(np.unique(np.linspace(top, first, settings.ceiling_steps, endpoint=False)))


def network_under(pieces: AnyPieces, ceiling: float, element_length: float) -> Region:
    """The lowest minimum and all that saddles under the ceiling join to it.

    A part that the ceiling cuts off has little room to move in, and its levels would lie
    spuriously low.
    """
    landscape = pieces.landscape
    saddles = [index for index, saddle in enumerate(landscape.saddles) if saddle.energy <= ceiling]
    unstable = _unstable_points(pieces, saddles)
    descents = [descent for point in unstable for descent in pieces.descents(point)]
    under = {m: index for index, m in enumerate(landscape.minima) if m.energy <= ceiling}
    graph: nx.Graph[Node] = nx.empty_graph(under)
    graph.add_edges_from((descent.top, descent.foot) for descent in descents)
    part = nx.node_connected_component(graph, landscape.minima[0])
    minima = [index for minimum, index in under.items() if minimum in part]
    return Region(
        pieces, minima, [s for s in saddles if landscape.saddles[s] in part], element_length
    )
