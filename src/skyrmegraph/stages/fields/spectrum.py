"""The levels of one B in one field theory."""

from collections.abc import Iterator, Sequence

import networkx as nx

from skyrmegraph.field.levels.graph import graph_solver, rigid_vertex
from skyrmegraph.field.search.landscape import FieldLandscape
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.graph import graph_edges
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.quantum.spin import sectors
from skyrmegraph.stages.levels import energy_row, rigid_rows, state_row
from skyrmegraph.tables.storage import Row


def spectrum_rows(
    landscape: FieldLandscape,
    bodies: dict[int, str],
    vertices: Sequence[int],
    constants: Constants,
    settings: QuantumSettings,
) -> Iterator[Row]:
    """The levels of some rigid bodies, given by place and name, and of the vertices' graph."""
    if not vertices:
        return
    baryons = landscape.minima[0].found.baryons
    for place, name in bodies.items():
        vertex = rigid_vertex(landscape.minima[place].found, with_parity=True)
        yield from rigid_rows(name, vertex, baryons, constants, settings)
    if saddles := _graph_saddles(landscape, vertices):
        solver = graph_solver(landscape, [], saddles, constants, settings.element_length)
        for sector in sectors(baryons, settings.max_isospin, settings.max_spin):
            for number, (state, error) in enumerate(solver.solve(sector, settings.levels)):
                height = energy_row(baryons, constants, state.energy, error)
                yield {"method": "graph"} | state_row(sector, number) | height


def _graph_saddles(landscape: FieldLandscape, vertices: Sequence[int]) -> list[int]:
    """Those of the graph's edges; none if they leave a vertex apart.

    Without particles to follow there is no sign for a cycle, so the lowest tree stands in.
    """
    network = landscape.network
    routes = network.lowest_routes(vertices)
    if len(routes) < len(vertices) * (len(vertices) - 1) // 2:
        return []
    if landscape.minima[0].found.coordinates is None:
        ways = (nx.shortest_path(network.tree, vertices[0], other) for other in vertices[1:])
        edges = [network.route_along(way) for way in ways]
    else:
        edges = graph_edges(network, vertices)
    return sorted({place for edge in edges for place in edge.saddles})
