"""How far the levels of a network could move if another seed searched for its saddles.

Another run may miss a saddle that this one found rarely, and may find one that this one missed.
A second copy of each known saddle stands in for those. The shifts of a level from each such change
are divided by the saddle's hits, and added in quadrature. That weight is empirical, and
`benchmarks/search_errors.py` measures how well the result covers.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.region import AnyPieces, Level, Region, network_under
from skyrmegraph.quantum.reweighting import reweighted_levels

# If searches are independent, a saddle with more hits than this is missed by under 2% of runs.
_RARE = 3
# The eigensolver can leave this much in a shift, or in a probability.
_NOISE = 1e-5


class Evidence(NamedTuple):
    """How many searches found a saddle, and the error of its height above the lowest minimum."""

    hits: int
    height_error: float = 0.0


def search_errors(
    pieces: AnyPieces,
    region: Region,
    levels: Sequence[Level],
    evidence: Sequence[Evidence],
    ceiling: float,
    element_length: float,
) -> Floats:
    """The errors of the `levels` of the network under a ceiling, which come sector by sector.

    Each is that of the energy or of the excitation, whichever is larger. It is infinite if the
    level could vanish, and NaN if none of the changes can move it. `evidence` has an entry for
    each saddle of the landscape.
    """
    energies = np.array([level.energy for level in levels])
    altered, weights = _with_one_saddle_changed(region, levels, evidence, pieces.constants.hbar)
    for other in _ceilings_within_errors(pieces, evidence, ceiling):
        network = network_under(pieces, other, element_length)
        if network.saddles != region.saddles:
            altered = np.vstack([altered, _solved_again(network, levels)])
            weights = np.append(weights, 1)
    grounds = altered.min(axis=1, keepdims=True, initial=math.inf)
    of_ground = np.where(np.isfinite(grounds), grounds - energies.min(initial=math.inf), 0)
    of_energy, of_excitation = (
        np.sqrt(weights**2 @ shifts**2)
        for shifts in (altered - energies, altered - energies - of_ground)
    )
    errors = np.maximum(of_energy, of_excitation)
    # Doubling a saddle cannot move a state that lives on it alone, which says nothing of others.
    confined = np.array([max(x.on_saddles.values(), default=1) > 1 - _NOISE for x in levels], bool)
    return np.where(confined & (errors < _NOISE), math.nan, errors)


def _with_one_saddle_changed(
    region: Region, levels: Sequence[Level], evidence: Sequence[Evidence], hbar: float
) -> tuple[Floats, Floats]:
    """The levels with each saddle doubled and with each rare one removed, and each row's weight."""
    if len(region.saddles) < 2 or not levels:  # a lone saddle is the whole network
        return np.empty((0, len(levels))), np.empty(0)
    hits = {saddle: max(evidence[saddle].hits, 1) for saddle in region.saddles}
    rare = [saddle for saddle, count in hits.items() if count <= _RARE]
    doubled = 1 + np.equal.outer(region.saddles, region.saddle_of_edges)
    copies = np.vstack([doubled, *_edges_left_without(region, rare)]).astype(float)
    altered = [
        reweighted_levels(
            region.graph, sector, [x.state for x in levels if x.sector == sector], copies, hbar
        )
        for sector in dict.fromkeys(level.sector for level in levels)
    ]
    return np.hstack(altered), 1 / np.array([hits[saddle] for saddle in (*hits, *rare)])


def _edges_left_without(region: Region, saddles: Sequence[int]) -> list[list[bool]]:
    """For each of these saddles, which edges are still joined to the lowest minimum without it."""
    edges = [
        (edge.start.vertex, edge.end.vertex, saddle)
        for edge, saddle in zip(region.graph.edges, region.saddle_of_edges, strict=True)
    ]
    graph: nx.MultiGraph[int] = nx.MultiGraph()
    graph.add_edges_from(edges)
    left = []
    for saddle in saddles:
        own = {edge for edge in edges if edge[2] == saddle}
        graph.remove_edges_from(own)
        joined = nx.node_connected_component(graph, 0)
        graph.add_edges_from(own)
        left.append([start in joined and owner != saddle for start, _, owner in edges])
    return left


def _ceilings_within_errors(
    pieces: AnyPieces, evidence: Sequence[Evidence], ceiling: float
) -> list[float]:
    """The ceilings that leave out, and that take in, all saddles within their errors of this."""
    near = [
        saddle.energy
        for saddle, known in zip(pieces.landscape.saddles, evidence, strict=True)
        if abs(saddle.energy - ceiling) < known.height_error
    ]
    return [math.nextafter(min(near), -math.inf), max(near)] if near else []


def _solved_again(network: Region, levels: Sequence[Level]) -> list[float]:
    """The energies of the same levels on another network; infinite for those that it lacks."""
    found = {
        (sector, level.number): level.energy
        for sector, count in Counter(level.sector for level in levels).items()
        for level in network.levels(sector, count)
    }
    return [found.get((level.sector, level.number), math.inf) for level in levels]
