"""Searches that widen a landscape: for minima, and for saddles that could lower a barrier."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.network.landscape import (
    FAILED_QUENCHES,
    FAILED_SADDLE_SEARCHES,
    QUENCHES,
    SADDLE_SEARCHES,
    Landscape,
)
from skyrmegraph.network.routes import Network
from skyrmegraph.network.vertices import choose_vertices
from skyrmegraph.search.minima import hopping_quenches, lattice_quenches, random_quenches
from skyrmegraph.search.saddle import single_ended_search
from skyrmegraph.search.stationary import Point
from skyrmegraph.settings.points import VertexSettings

# Energies here are in bond energies, so that they suit any potential.
_HIGHEST_SADDLE = 6.0
_PATIENCE = 0.7
# A saddle is level with a minimum if it lies less than this many bond energies above it.
_LEVEL = 0.02
_WALK_START_SPREAD = 0.5
_SEARCHES_PER_VISIT = 8
_VISITS_PER_PLAN = 96


@dataclass(frozen=True)
class Effort:
    """How many starts of each kind one job makes."""

    lattice_clusters: int = 0
    random_starts: int = 0
    hops: int = 0
    saddle_searches: int = 0

    @property
    def quenches(self) -> int:
        """The number of minimisations asked for: lattice clusters, random starts and hops."""
        return self.lattice_clusters + self.random_starts + self.hops


def find_minima(
    landscape: Landscape, baryons: int, effort: Effort, rng: np.random.Generator
) -> Iterator[None]:
    """Quench lattice clusters, random starts and hops. Yields after each, to show progress."""
    potential = landscape.surface.potential

    def low_minimum() -> Point:
        energies = np.array([minimum.energy for minimum in landscape.minima])
        noise = _WALK_START_SPREAD * potential.bond_energy * rng.gumbel(size=len(energies))
        return landscape.minima[int(np.argmin(energies - noise))]

    def quenches() -> Iterator[Point | None]:
        yield from lattice_quenches(potential, baryons, effort.lattice_clusters, rng)
        yield from random_quenches(potential, baryons, effort.random_starts, rng)
        if landscape.minima:
            yield from hopping_quenches(potential, low_minimum, effort.hops, rng)

    for candidate in quenches():
        landscape.tally[QUENCHES] += 1
        index = landscape.add_minimum(candidate) if candidate else None
        if index is None:
            landscape.tally[FAILED_QUENCHES] += 1
        else:
            landscape.minima[index].hits += 1
        yield


def find_saddles(
    landscape: Landscape,
    vertex_settings: VertexSettings,
    searches: int,
    earlier_searches: list[int],
    rng: np.random.Generator,
) -> Iterator[None]:
    """Make single-ended searches from the most promising minima. Yields after each.

    `earlier_searches` counts, for the first minima, searches that the landscape does not.
    """
    potential = landscape.surface.potential
    starts = (
        landscape.minima[index]
        for _ in itertools.count()
        for index in _starting_minima(
            landscape, choose_vertices(landscape, vertex_settings), earlier_searches, rng
        )
        for _ in range(_SEARCHES_PER_VISIT)
    )
    for minimum in itertools.islice(starts, searches):
        minimum.saddle_searches += 1
        landscape.tally[SADDLE_SEARCHES] += 1
        ceiling = minimum.energy + _HIGHEST_SADDLE * potential.bond_energy
        candidate = single_ended_search(potential, minimum.coordinates, rng, ceiling)
        index = landscape.add_saddle(candidate) if candidate else None
        if index is None:
            landscape.tally[FAILED_SADDLE_SEARCHES] += 1
        else:
            landscape.saddles[index].hits += 1
        yield


def _starting_minima(
    landscape: Landscape, vertices: list[int], earlier_searches: list[int], rng: np.random.Generator
) -> Iterator[int]:
    """Choose minima to search from: the lowest of each superbasin, less often if often visited."""
    superbasins = _superbasins(landscape, vertices)
    visits = np.array([minimum.saddle_searches for minimum in landscape.minima], dtype=float)
    visits[: len(earlier_searches)] += earlier_searches
    visits = visits / _SEARCHES_PER_VISIT + rng.uniform(0.5, 1.5, len(visits))
    patience = _PATIENCE * landscape.surface.potential.bond_energy
    claims = 1 + _level_exits(landscape)
    for indices, heights in itertools.islice(itertools.cycle(superbasins), _VISITS_PER_PLAN):
        index = int(indices[np.argmin(heights + patience * np.log((visits / claims)[indices]))])
        visits[index] += 1
        yield index


def _level_exits(landscape: Landscape) -> Floats:
    """For each minimum, the number of its known saddles that lie barely above it.

    Such a minimum lies on a plateau, where low saddles crowd and each is seldom reached.
    """
    exits, barely = (
        np.zeros(len(landscape.minima)),
        _LEVEL * landscape.surface.potential.bond_energy,
    )
    for saddle in landscape.saddles:
        for end in set(saddle.ends):
            exits[end] += saddle.energy - landscape.minima[end].energy < barely
    return exits


def _superbasins(landscape: Landscape, vertices: list[int]) -> list[tuple[Integers, Floats]]:
    """The sets of minima to search from, as their indices and their minimax energies.

    A new saddle can lower a vertex's barrier only if the vertex reaches one of its ends below
    that barrier: those minima are the vertex's superbasin. Every other set is all the minima, at
    their own energies, which completes the low part of the network for quantization.
    """
    energies = np.array([minimum.energy for minimum in landscape.minima])
    network, everything = (
        Network(len(energies), landscape.saddles),
        (np.arange(len(energies)), energies),
    )
    superbasins = []
    for vertex in vertices:
        levels = network.minimax_energies(vertex)
        barrier = max(levels.get(other, math.inf) for other in vertices)
        indices = np.array([vertex, *(index for index, level in levels.items() if level < barrier)])
        heights = np.maximum([levels[index] for index in indices], energies[indices])
        superbasins += [(indices, heights), everything]
    return superbasins
