"""Quantization on a part of a landscape: some minima, and the paths through some saddles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.model.symmetry import operations_between, proper
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.quantum.build import Builder
from skyrmegraph.quantum.graph import Edge, QuantumGraph
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.quantum.solver import Solver, State
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.search.stationary import Point


@dataclass(frozen=True, eq=False)
class Level:
    """A level of a region. Probabilities are by place in the landscape's catalogues.

    `on_saddles` is the probability on the whole path through each saddle. `near_minima` counts
    each side of a saddle for the minimum it descends to, and adds up to 1.
    """

    sector: Sector
    number: int
    energy: float
    mesh_error: float
    on_saddles: dict[int, float]
    near_minima: dict[int, float]
    state: State


class Region:
    """Every saddle is a vertex with its own group, and each of its descents is an edge.

    That one rule covers loops and symmetric edges: when a symmetry swaps the two descents,
    only the first is kept.
    """

    def __init__(
        self,
        landscape: Landscape,
        minima: Iterable[int],
        saddles: Iterable[int],
        constants: Constants,
        with_parity: bool,
        element_length: float,
    ) -> None:
        self.saddles = list(saddles)
        ends = {end for place in self.saddles for end in landscape.saddles[place].ends}
        self.minima = sorted(ends.union(minima))
        self._baryons = len(landscape.minima[0].coordinates)
        builder = Builder(constants, with_parity)
        points: list[Point] = [landscape.minima[place] for place in self.minima]
        points += [landscape.saddles[place] for place in self.saddles]
        vertex_of = {place: vertex for vertex, place in enumerate(self.minima)}
        edges: list[Edge] = []
        self._sides: dict[int, range] = {}
        for vertex, place in enumerate(self.saddles, start=len(self.minima)):
            saddle = landscape.saddles[place]
            descents = landscape.descents(saddle)
            feet = [vertex_of[end] for end in saddle.ends]
            sides = list(zip(descents, feet, strict=True))[
                : 1 if builder.swaps_sides(*descents) else 2
            ]
            # Without mirror copies, take the hand of the path that meets a chiral end as it is.
            mirrored = not with_parity and not all(
                proper(operations_between(points[foot].coordinates, path.images[-1]))
                for path, foot in sides
            )
            self._sides[place] = range(len(edges), len(edges) + len(sides))
            edges += [builder.edge(path, (vertex, foot), points, mirrored) for path, foot in sides]
        self.graph = QuantumGraph([builder.vertex(point) for point in points], edges)
        self._solver = Solver(self.graph, element_length * math.sqrt(constants.M), constants.hbar)

    def levels(self, sector: Sector, count: int) -> list[Level]:
        """The lowest levels of a sector; none if the symmetries forbid it."""
        sector.require_possible(self._baryons)
        return [
            self._level(sector, number, state, error)
            for number, (state, error) in enumerate(self._solver.solve(sector, count))
        ]

    def _level(self, sector: Sector, number: int, state: State, mesh_error: float) -> Level:
        near = state.on_vertices.copy()
        np.add.at(near, [edge.end.vertex for edge in self.graph.edges], state.on_edges)
        on_saddles = {
            place: float(state.on_edges[sides].sum()) for place, sides in self._sides.items()
        }
        near_minima = dict(zip(self.minima, near.tolist(), strict=False))
        return Level(sector, number, state.energy, mesh_error, on_saddles, near_minima, state)

    def density_along(self, saddle: int, level: Level, samples: int = 60) -> tuple[Floats, Floats]:
        """The volume fraction S along a saddle's path, and the probability per unit S.

        S runs from the first end to the second, and the saddle is the middle sample.
        """
        fractions, sides = np.linspace(0, 1, samples + 1), self._sides[saddle]
        volumes, densities = [], []
        for side in (sides[0], sides[-1]):
            edge = self.graph.edges[side]
            positions = edge.profile.positions
            swept = np.cumsum([0, *(edge.profile.lengths * edge.profile.weights)])
            # A side that stands for both is shown twice, each time with half its weight.
            share = len(sides) / 2 / len(edge.group)
            volumes.append(share * np.interp(fractions * positions[-1], positions, swept))
            densities.append(level.state.density(side, fractions))
        volume = np.concatenate([-volumes[0][::-1], volumes[1][1:]]) + volumes[0][-1]
        return volume / volume[-1], np.concatenate([densities[0][::-1], densities[1][1:]]) * volume[
            -1
        ]


def ceilings(ranked: Landscape, settings: QuantumSettings) -> list[float]:
    """Rising energy ceilings, in equal steps from the lowest saddle to the highest one allowed."""
    top = ranked.minima[0].energy + settings.ceiling
    under = [saddle.energy for saddle in ranked.saddles if saddle.energy <= top]
    if not under:
        return [top]
    if len(under) > settings.max_saddles:
        top = under[settings.max_saddles - 1]
    return list(np.unique(np.linspace(top, under[0], settings.ceiling_steps, endpoint=False)))


def network_under(
    ranked: Landscape, ceiling: float, constants: Constants, element_length: float
) -> Region:
    """All minima and saddles up to an energy, with parity."""
    minima = [place for place, minimum in enumerate(ranked.minima) if minimum.energy <= ceiling]
    saddles = [place for place, saddle in enumerate(ranked.saddles) if saddle.energy <= ceiling]
    return Region(ranked, minima, saddles, constants, True, element_length)
