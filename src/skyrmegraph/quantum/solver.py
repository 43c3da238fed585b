"""One sparse finite-element solver for any quantum graph.

It discretises the energy functional, not the Laplacian: the matrices are then Hermitian, and
the flux conditions at the vertices hold without being imposed.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.eigen import lowest_states
from skyrmegraph.quantum.graph import QuantumGraph, allowed_states, matrices
from skyrmegraph.quantum.mesh import ORDER, integrate, locate, shape_functions
from skyrmegraph.quantum.spin import Matrix, Sector

# A level can equal the least potential, so the eigensolver's shift lies this far below it.
_MARGIN = 0.01


@dataclass(frozen=True, eq=False)
class State:
    """A level, its probability on each edge and each lone vertex, and v at their nodes."""

    energy: float
    on_edges: Floats
    on_vertices: Floats
    values: list[Matrix]
    lone_values: Matrix

    def density(self, edge: int, fractions: Floats) -> Floats:
        """|v|^2 at these fractions of an edge's length."""
        nodes = self.values[edge]
        element, t = locate(fractions, 1.0, len(nodes) // 2)
        v = np.einsum("nk,nkd->nd", shape_functions(t), nodes[2 * element[:, None] + np.arange(3)])
        return (np.abs(v) ** 2).sum(axis=1)


class Discretisation:
    """A graph cut into elements. Each edge has its own nodes, and so has each lone vertex."""

    def __init__(self, graph: QuantumGraph, elements: list[int], hbar: float) -> None:
        self._graph, self._kinetic, self._lone = graph, hbar**2 / 2, graph.lone_vertices()
        self._first_nodes = np.cumsum([0, *(2 * count + 1 for count in elements)])
        rows, columns, mass, scalar, rotor = (
            np.concatenate(part) for part in zip(*self._entries(elements), strict=True)
        )
        self._nodes = int(self._first_nodes[-1]) + len(self._lone)
        keys, entry = np.unique(rows * self._nodes + columns, return_inverse=True)
        merge = sparse.csr_array((np.ones(len(entry)), (entry, np.arange(len(entry)))))
        self._layout = (
            keys % self._nodes,
            np.searchsorted(keys, self._nodes * np.arange(self._nodes + 1)),
        )
        self._mass = sparse.csr_array((merge @ mass, *self._layout))
        self._scalar, self._rotor = merge @ scalar, (merge @ rotor).reshape(-1, 6, 6)
        potentials = [edge.profile.potentials.min() for edge in graph.edges]
        self._floor = (
            min(potentials + [graph.vertices[place].energy for place in self._lone]) - _MARGIN
        )

    def _entries(self, elements: list[int]) -> Iterator[tuple[Matrix, ...]]:
        """Row, column, mass, spin-free energy and rotor coefficients of every pair of nodes."""
        for edge, count, first in zip(self._graph.edges, elements, self._first_nodes, strict=False):
            part = integrate(edge, count)
            element, row, column = np.indices((count, 3, 3)).reshape(3, -1)
            scalar = self._kinetic * part.stiffness + part.potential
            start = first + 2 * element
            yield (
                start + row,
                start + column,
                part.mass.ravel(),
                scalar.ravel(),
                part.rotor.reshape(-1, 36),
            )
        for node, place in enumerate(self._lone, start=self._first_nodes[-1]):
            vertex, at = self._graph.vertices[place], np.array([node])
            yield (
                at,
                at,
                np.ones(1),
                np.array([vertex.energy]),
                vertex.inverse_inertia.reshape(1, 36),
            )

    def solve(self, sector: Sector, count: int) -> list[State]:
        """The lowest states; none if the symmetries forbid the sector."""
        expand, hamiltonian = self._expansion(sector), self._hamiltonian(sector).tocsr()
        mass = sparse.kron(self._mass, sparse.eye_array(sector.size), format="csr")
        restrict = expand.conj().T.tocsr()
        levels, states = lowest_states(
            (restrict @ hamiltonian @ expand).tocsc(),
            (restrict @ mass @ expand).tocsc(),
            count,
            self._floor,
        )
        return [
            self._state(level, (expand @ state).reshape(self._nodes, sector.size))
            for level, state in zip(levels, states.T, strict=True)
        ]

    def energies_of(self, sector: Sector, finer: list[State]) -> list[float]:
        """The energies of states from a mesh twice as fine, interpolated on this one."""
        hamiltonian, energies = self._hamiltonian(sector), []
        for state in finer:
            values = np.concatenate([*(nodes[::2] for nodes in state.values), state.lone_values])
            energy = np.vdot(values, hamiltonian @ values.ravel()) / np.vdot(
                values, self._mass @ values
            )
            energies.append(float(energy.real))
        return energies

    def _hamiltonian(self, sector: Sector) -> sparse.bsr_array:
        scalar = self._scalar[:, None, None] * np.eye(sector.size)
        return sparse.bsr_array((scalar + self._kinetic * sector.rotor(self._rotor), *self._layout))

    def _expansion(self, sector: Sector) -> sparse.csr_array:
        """The map from the unknowns, which obey every symmetry and gluing, to v at all nodes."""
        graph, size = self._graph, sector.size
        at_vertex = [allowed_states(vertex.group, sector) for vertex in graph.vertices]
        first_unknown = np.cumsum([0, *(basis.shape[1] for basis in at_vertex)])
        unknowns = int(first_unknown[-1])
        blocks = [
            (node, first_unknown[place], at_vertex[place])
            for node, place in enumerate(self._lone, start=self._first_nodes[-1])
        ]
        ends = [end for edge in graph.edges for end in (edge.start, edge.end)]
        end_nodes = np.column_stack([self._first_nodes[:-1], self._first_nodes[1:] - 1])
        gluings = matrices([end.action for end in ends], sector) if ends else np.empty(0)
        for end, node, gluing in zip(ends, end_nodes.ravel(), gluings, strict=True):
            blocks.append((node, first_unknown[end.vertex], gluing @ at_vertex[end.vertex]))
        for edge, (first, last) in zip(graph.edges, end_nodes, strict=True):
            basis = allowed_states(edge.group, sector)
            for node in range(first + 1, last):
                blocks.append((node, unknowns, basis))
                unknowns += basis.shape[1]
        blocks.sort(key=lambda block: block[0])
        widths = np.repeat([block.shape[1] for _, _, block in blocks], size)
        row_starts = np.concatenate([[0], np.cumsum(widths)])
        first_columns = np.repeat([column for _, column, _ in blocks], size)
        columns = np.arange(row_starts[-1]) + np.repeat(first_columns - row_starts[:-1], widths)
        entries = np.concatenate([block.ravel() for _, _, block in blocks])
        expand = sparse.csr_array(
            (entries, columns, row_starts), shape=(self._nodes * size, unknowns)
        )
        expand.eliminate_zeros()
        return expand

    def _state(self, energy: float, values: Matrix) -> State:
        at_nodes = (values.conj() * (self._mass @ values)).sum(axis=1).real
        on_vertices = np.zeros(len(self._graph.vertices))
        on_vertices[self._lone] = at_nodes[self._first_nodes[-1] :]
        on_edges = np.array([part.sum() for part in np.split(at_nodes, self._first_nodes[1:])[:-1]])
        *along_edges, lone_values = np.split(values, self._first_nodes[1:])
        return State(float(energy), on_edges, on_vertices, along_edges, lone_values)


class Solver:
    """Solves on a mesh. What a state loses on one half as fine estimates the mesh error."""

    def __init__(self, graph: QuantumGraph, element_length: float, hbar: float) -> None:
        coarse = [
            math.ceil(edge.profile.lengths.sum() / (2 * element_length)) for edge in graph.edges
        ]
        self._coarse = Discretisation(graph, coarse, hbar)
        self._fine = Discretisation(graph, [2 * count for count in coarse], hbar)

    def solve(self, sector: Sector, count: int) -> list[tuple[State, float]]:
        """The lowest states, each with an estimate of how far it lies above the exact level."""
        states = self._fine.solve(sector, count)
        rough = self._coarse.energies_of(sector, states)
        return [
            (state, abs(energy - state.energy) / (2**ORDER - 1))
            for state, energy in zip(states, rough, strict=True)
        ]
