"""One sparse finite-element solver for any quantum graph.

It discretises the energy functional, not the Laplacian: the matrices are then Hermitian, and
the flux conditions at the vertices hold without being imposed. The Finkelstein-Rubinstein
constraints and the gluing of edges enter through the choice of unknowns.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.cost import require_mesh, require_sector
from skyrmegraph.quantum.eigen import lowest_states
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.mesh import ORDER, integrate, locate, shape_functions, shape_slopes
from skyrmegraph.quantum.spin import Matrix, Sector

# A level can equal the least potential, so the eigensolver's shift lies this far below it.
_MARGIN = 0.01
_LIKELY_NODES = 40
# The estimate of the mesh error holds while a state's phase turns less than this in one element.
_MOST_PHASE = 0.7


@dataclass(frozen=True, eq=False)
class Bases:
    """Orthonormal columns for the allowed states at each vertex and within each edge.

    `at_ends` has the vertex's columns as each edge meets them: its start, then its end.
    """

    at_vertices: list[Matrix]
    on_edges: list[Matrix]
    at_ends: list[Matrix]


class Constraints:
    """The symmetry constraints of a graph. A sector's matrices are kept for its other parity."""

    def __init__(self, graph: QuantumGraph) -> None:
        self._ends = [end for edge in graph.edges for end in (edge.start, edge.end)]
        self._vertices = len(graph.vertices)
        self._groups = [v.group for v in graph.vertices] + [edge.group for edge in graph.edges]
        self._symmetric = [i for i, group in enumerate(self._groups) if len(group) > 1]
        operations = [end.operation for end in self._ends]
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
        allowed = [np.eye(sector.size)] * len(self._groups)
        if self._symmetric:
            orders = np.array([len(self._groups[i]) for i in self._symmetric])
            sums = np.add.reduceat(elements, np.cumsum(orders) - orders)
            weights, states = np.linalg.eigh(sums / orders[:, None, None])
            for i, weight, columns in zip(self._symmetric, weights, states, strict=True):
                allowed[i] = columns[:, weight > 0.5]
        at_ends = [k @ allowed[end.vertex] for k, end in zip(gluings, self._ends, strict=True)]
        return Bases(allowed[: self._vertices], allowed[self._vertices :], at_ends)


@dataclass(frozen=True, eq=False)
class State:
    """An eigenstate: its energy, its probability on each edge and lone vertex, its nodal values.

    `stretching` is the derivative of its energy by the logarithm of each edge's length.
    """

    energy: float
    on_edges: Floats
    on_vertices: Floats
    values: list[Matrix]
    lone_values: Matrix
    stretching: Floats

    def density(self, edge: int, fractions: Floats) -> Floats:
        """The squared wavefunction |v|^2 at these fractions of an edge's length."""
        return (np.abs(self.along(edge, fractions)[0]) ** 2).sum(axis=1)

    def along(self, edge: int, fractions: Floats) -> tuple[Matrix, Matrix]:
        """The wavefunction at these fractions of an edge's length, and its derivative by them."""
        nodes = self.values[edge]
        element, t = locate(fractions, 1.0, count := len(nodes) // 2)
        near = nodes[2 * element[:, None] + np.arange(3)]
        values, slopes = (
            np.einsum("nk,nkd->nd", f(t), near) for f in (shape_functions, shape_slopes)
        )
        return values, count * slopes


class Discretisation:
    """A graph cut into elements. Each edge has its own nodes, and so has each lone vertex."""

    def __init__(self, graph: QuantumGraph, elements: list[int], hbar: float) -> None:
        self._graph, self._kinetic, self._lone = graph, hbar**2 / 2, graph.lone_vertices()
        self._first_nodes = np.cumsum([0, *(2 * count + 1 for count in elements)])
        rows, columns, mass, stiffness, scalar, rotor = (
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
        self._stiffness = sparse.csr_array((merge @ stiffness, *self._layout))
        self._element_lengths = np.array([e.profile.lengths.sum() for e in graph.edges]) / elements
        self._scalar, self._rotor = merge @ scalar, (merge @ rotor).reshape(-1, 6, 6)
        potentials = [edge.profile.potentials.min() for edge in graph.edges]
        self._floor = (
            min(potentials + [graph.vertices[index].energy for index in self._lone]) - _MARGIN
        )

    def _entries(self, elements: list[int]) -> Iterator[tuple[Matrix, ...]]:
        """For every pair of nodes: row, column, mass, stiffness, spinless energy and rotor."""
        for edge, count, first in zip(self._graph.edges, elements, self._first_nodes, strict=False):
            part = integrate(edge, count)
            element, row, column = np.indices((count, 3, 3)).reshape(3, -1)
            scalar = self._kinetic * part.stiffness + part.potential
            start = first + 2 * element
            yield (
                start + row,
                start + column,
                part.mass.ravel(),
                part.stiffness.ravel(),
                scalar.ravel(),
                part.rotor.reshape(-1, 36),
            )
        for node, index in enumerate(self._lone, start=self._first_nodes[-1]):
            vertex, at = self._graph.vertices[index], np.array([node])
            yield (
                at,
                at,
                np.ones(1),
                np.zeros(1),
                np.array([vertex.energy]),
                vertex.inverse_inertia.reshape(1, 36),
            )

    def solve(self, sector: Sector, bases: Bases, count: int) -> list[State]:
        """The lowest states; none if the symmetries forbid the sector."""
        expand = self._expansion(bases, sector.size)
        restrict = expand.conj().T.tocsr()
        mass = sparse.kron(self._mass, sparse.eye_array(sector.size), format="csr")
        # The matrices are Hermitian, so conjugating turns rows into the columns that are wanted.
        at_nodes = self._hamiltonian(sector).tocsr()
        hamiltonian = (restrict @ (at_nodes @ expand)).T.conj(copy=False)
        mass = (restrict @ (mass @ expand)).T.conj(copy=False)
        levels, states = lowest_states(
            hamiltonian, mass, count, self._floor, lambda: self._estimate(sector)
        )
        return [
            self._state(level, (expand @ state).reshape(self._nodes, sector.size), at_nodes)
            for level, state in zip(levels, states.T, strict=True)
        ]

    def _estimate(self, sector: Sector) -> float:
        """A guess just under a sector's lowest level: the least motion plus the least rotor."""
        energy, inverse_inertias, weights = self._spinless
        least = np.linalg.eigvalsh(sector.rotor(inverse_inertias))[:, 0]
        return float(energy + self._kinetic * weights @ least)

    @cached_property
    def _spinless(self) -> tuple[float, Floats, Floats]:
        """The lowest level with no spin or sign; Lambda^-1 and weights of its likeliest nodes."""
        graph, one = self._graph, [np.ones((1, 1))]
        free = Bases(one * len(graph.vertices), one * len(graph.edges), one * 2 * len(graph.edges))
        expand, scalar = self._expansion(free, 1), sparse.csr_array((self._scalar, *self._layout))
        hamiltonian, mass = ((expand.T @ part @ expand).tocsc() for part in (scalar, self._mass))
        levels, states = lowest_states(hamiltonian, mass, 1, self._floor)
        values, masses = expand @ states[:, 0], self._mass.diagonal()
        likely = np.argsort(masses * values**2)[-_LIKELY_NODES:]
        rows = np.repeat(np.arange(self._nodes), np.diff(self._layout[1]))
        inverse_inertias = self._rotor[rows == self._layout[0]] / masses[:, None, None]
        weights = (masses * values**2)[likely]
        return float(levels[0]), inverse_inertias[likely], weights / weights.sum()

    @property
    def spinless_level(self) -> float:
        """The lowest level with no spin, isospin or sign."""
        return self._spinless[0]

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

    def phase_in_an_element(self, state: State) -> float:
        """A state's wavenumber times the element length, as a root mean square over the graph."""
        values = np.concatenate([*state.values, state.lone_values])
        slopes = self._on_edges(values, self._stiffness @ values)
        return math.sqrt(abs(slopes @ self._element_lengths**2))

    def _hamiltonian(self, sector: Sector) -> sparse.bsr_array:
        blocks = sector.rotor(self._kinetic * self._rotor)
        np.einsum("nii->ni", blocks)[...] += self._scalar[:, None]
        return sparse.bsr_array((blocks, *self._layout))

    def _expansion(self, bases: Bases, size: int) -> sparse.csr_array:
        """The map from the unknowns, which obey every symmetry and gluing, to v at all nodes."""
        first_unknown = [0, *itertools.accumulate(basis.shape[1] for basis in bases.at_vertices)]
        unknowns, at_ends = first_unknown[-1], iter(bases.at_ends)
        blocks: list[tuple[int, Matrix]] = []
        counts = np.diff(self._first_nodes).tolist()
        for edge, basis, nodes in zip(self._graph.edges, bases.on_edges, counts, strict=True):
            blocks.append((first_unknown[edge.start.vertex], next(at_ends)))
            blocks += [(unknowns + i * basis.shape[1], basis) for i in range(nodes - 2)]
            blocks.append((first_unknown[edge.end.vertex], next(at_ends)))
            unknowns += (nodes - 2) * basis.shape[1]
        blocks += [(first_unknown[index], bases.at_vertices[index]) for index in self._lone]
        widths = np.repeat([block.shape[1] for _, block in blocks], size)
        row_starts = np.concatenate([[0], np.cumsum(widths)])
        first_columns = np.repeat([column for column, _ in blocks], size)
        columns = np.arange(row_starts[-1]) + np.repeat(first_columns - row_starts[:-1], widths)
        entries = np.concatenate([block.ravel() for _, block in blocks])
        expand = sparse.csr_array(
            (entries, columns, row_starts), shape=(self._nodes * size, unknowns)
        )
        expand.eliminate_zeros()
        return expand

    def _state(self, energy: float, values: Matrix, hamiltonian: sparse.csr_array) -> State:
        firsts, last = self._first_nodes.tolist(), self._first_nodes[-1]
        along_edges, lone_values = (
            [values[a:b] for a, b in itertools.pairwise(firsts)],
            values[last:],
        )
        on_vertices = np.zeros(len(self._graph.vertices))
        on_vertices[self._lone] = (np.abs(lone_values) ** 2).sum(axis=1)
        on_edges = self._on_edges(values, self._mass @ values)
        # By Hellmann and Feynman: a longer edge weighs more, and its slopes are gentler.
        energies = self._on_edges(values, (hamiltonian @ values.ravel()).reshape(values.shape))
        along = self._kinetic * self._on_edges(values, self._stiffness @ values)
        stretching = energies - energy * on_edges - 2 * along
        return State(float(energy), on_edges, on_vertices, along_edges, lone_values, stretching)

    def _on_edges(self, bra: Matrix, ket: Matrix) -> Floats:
        """Each edge's part of the product of two functions of the nodes."""
        at_nodes = (bra.conj() * ket).sum(axis=1).real
        return np.add.reduceat(at_nodes[: self._first_nodes[-1]], self._first_nodes[:-1])


class _Meshes:
    """A graph on a fine mesh, on which it is solved, and on one half as fine."""

    def __init__(self, graph: QuantumGraph, element_length: float, hbar: float) -> None:
        coarse = [
            math.ceil(edge.profile.lengths.sum() / (2 * element_length)) for edge in graph.edges
        ]
        self.nodes = sum(4 * count + 1 for count in coarse) + len(graph.lone_vertices())
        require_mesh(self.nodes)
        self.coarse = Discretisation(graph, coarse, hbar)
        self.fine = Discretisation(graph, [2 * count for count in coarse], hbar)


class Solver:
    """Finds a graph's levels, on a mesh that resolves their wavelengths, and their errors."""

    def __init__(self, graph: QuantumGraph, element_length: float, hbar: float) -> None:
        self._graph, self._longest, self._hbar = graph, element_length, hbar
        self._meshes = [_Meshes(graph, element_length, hbar)]
        self._constraints = Constraints(graph)

    @property
    def spinless_level(self) -> float:
        """The lowest level with no spin, isospin or sign, under which no other lies."""
        return self._meshes[0].fine.spinless_level

    def solve(self, sector: Sector, count: int) -> list[tuple[State, float]]:
        """The lowest states, each with an estimate of how far it lies above the exact level."""
        bases = None
        for halvings in itertools.count():
            meshes = self._halved(halvings)
            require_sector(sector.isospin, sector.spin, meshes.nodes, count, len(self._constraints))
            bases = bases or self._constraints.bases(sector)  # not before its size is checked
            states = meshes.fine.solve(sector, bases, count)
            if all(meshes.fine.phase_in_an_element(state) < _MOST_PHASE for state in states):
                break
        rough = meshes.coarse.energies_of(sector, states)
        return [
            (state, abs(energy - state.energy) / (2**ORDER - 1))
            for state, energy in zip(states, rough, strict=True)
        ]

    def _halved(self, times: int) -> _Meshes:
        """The meshes whose longest element has been halved so many times."""
        if times == len(self._meshes):
            self._meshes.append(_Meshes(self._graph, self._longest / 2**times, self._hbar))
        return self._meshes[times]
