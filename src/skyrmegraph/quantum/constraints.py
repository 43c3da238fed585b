"""The states that a graph's symmetries allow at its vertices, along its edges and at their ends."""

from dataclasses import dataclass

import numpy as np

from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.spin import Matrix, Sector


@dataclass(frozen=True, eq=False)
class Bases:
    """Orthonormal columns for the allowed states, filled up to square matrices by columns of zeros.

    `at_ends` has the vertex's columns as each edge meets them: at its start, then at its end.
    """

    at_vertices: Matrix
    on_edges: Matrix
    at_ends: Matrix

    @classmethod
    def spinless(cls, graph: QuantumGraph) -> "Bases":
        """The bases of a state with one component, and with no sign to obey."""
        counts = len(graph.vertices), len(graph.edges), 2 * len(graph.edges)
        return cls(*(np.ones((count, 1, 1)) for count in counts))


class Constraints:
    """The symmetry constraints of a graph. A sector's matrices are kept for its other parity."""

    def __init__(self, graph: QuantumGraph) -> None:
        ends = [end for edge in graph.edges for end in (edge.start, edge.end)]
        self._vertices, self._ends = len(graph.vertices), np.array([e.vertex for e in ends], int)
        self._groups = [v.group for v in graph.vertices] + [edge.group for edge in graph.edges]
        self._symmetric = [i for i, group in enumerate(self._groups) if len(group) > 1]
        operations = [end.operation for end in ends]
        operations += [operation for i in self._symmetric for operation in self._groups[i]]
        self._g = np.reshape([operation.g for operation in operations], (-1, 4))
        self._h = np.reshape([operation.h for operation in operations], (-1, 4))
        self._signs = np.array([operation.sign for operation in operations])
        self._mirrors = np.array([operation.mirror for operation in operations], dtype=int)
        self._latest: dict[tuple[float, float], Matrix] = {}

    def __len__(self) -> int:
        return len(self._signs)

    def bases(self, sector: Sector) -> Bases:
        """The states of a sector that the symmetries allow, at each vertex and on each edge."""
        key = sector.isospin, sector.spin
        if key not in self._latest:
            self._latest = {key: sector.rho(self._g, self._h)}
        signs = self._signs * (sector.parity or 1) ** self._mirrors
        gluings, elements = np.split(signs[:, None, None] * self._latest[key], [len(self._ends)])
        allowed = np.tile(np.eye(sector.size, dtype=gluings.dtype), (len(self._groups), 1, 1))
        if self._symmetric:
            orders = np.array([len(self._groups[i]) for i in self._symmetric])
            sums = np.add.reduceat(elements, np.cumsum(orders) - orders)
            weights, states = np.linalg.eigh(sums / orders[:, None, None])
            allowed[self._symmetric] = states * (weights > 0.5)[:, None]
        at_vertices, on_edges = np.split(allowed, [self._vertices])
        return Bases(at_vertices, on_edges, gluings @ at_vertices[self._ends])
