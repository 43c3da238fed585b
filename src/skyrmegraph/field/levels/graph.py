"""The quantum graph of some minima and saddles of fields, for the one graph solver."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from skyrmegraph.field.search.found import Found
from skyrmegraph.field.search.landscape import FieldLandscape
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.graph import IDENTITY, Action, Edge, End, QuantumGraph, Vertex
from skyrmegraph.quantum.solver import Solver


def rigid_vertex(found: Found, with_parity: bool = False) -> Vertex:
    """A minimum as a vertex, which alone is a rigid body."""
    body = found.shape.rigid_body(found.inertia, found.energy)
    return replace(body, group=_counted(body.group, with_parity))


def quantum_graph(
    landscape: FieldLandscape,
    minima: Iterable[int],
    saddles: Sequence[int],
    with_parity: bool = False,
) -> QuantumGraph:
    """These minima, and the descents of these saddles with the minima at their ends.

    Each leg is an edge from a vertex of its own. If a symmetry swaps a saddle's sides, one is kept.
    """
    places = sorted({end for s in saddles for end in landscape.saddles[s].ends}.union(minima))
    vertices = [rigid_vertex(landscape.minima[place].found, with_parity) for place in places]
    edges = []

    def new_vertex(group: Sequence[Action]) -> int:
        vertices.append(Vertex(_counted(group, with_parity)))
        return len(vertices) - 1

    for saddle in (landscape.saddles[place] for place in saddles):
        opening = saddle.sides[0].legs[0]
        top = new_vertex(opening.start)
        swapped = len(vertices[top].group) > len(_counted(opening.fixing, with_parity))
        for side, place in list(zip(saddle.sides, saddle.ends, strict=True))[: 2 - swapped]:
            starts = [top, *(new_vertex(leg.start) for leg in side.legs[1:])]
            ends = [End(vertex, IDENTITY) for vertex in starts[1:]]
            ends.append(End(places.index(place), landscape.gluing(place, side)))
            for leg, start, end in zip(side.legs, starts, ends, strict=True):
                profile, moved_by = leg.profile()
                glued = End(end.vertex, end.action.then(*moved_by))
                edges.append(Edge(profile, End(start), glued, _counted(leg.fixing, with_parity)))
    return QuantumGraph(vertices, edges)


def graph_solver(
    landscape: FieldLandscape,
    minima: Iterable[int],
    saddles: Sequence[int],
    constants: Constants,
    element_length: float,
    with_parity: bool = False,
) -> Solver:
    """The solver on that graph. `element_length` is as far as one Skyrmion would move."""
    graph = quantum_graph(landscape, minima, saddles, with_parity)
    return Solver(graph, element_length * constants.M**0.5, constants.hbar)


def _counted(group: Sequence[Action], with_parity: bool) -> list[Action]:
    return [element for element in group if with_parity or not element.mirror]
