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
from skyrmegraph.quantum.constraints import Bases, Constraints
from skyrmegraph.quantum.cost import require_mesh, require_sector
from skyrmegraph.quantum.eigen import lowest_states
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.mesh import ORDER, integrate, locate, shape_functions, shape_slopes
from skyrmegraph.quantum.pencil import Pencil, Unknowns
from skyrmegraph.quantum.spin import Matrix, Sector

# A level can equal the least potential, so the eigensolver's shift lies this far below it.
_MARGIN = 0.01
_LIKELY_NODES = 40
# The estimate of the mesh error holds while a state's phase turns less than this in one element.
_MOST_PHASE = 0.7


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
        starts = np.searchsorted(keys, self._nodes * np.arange(self._nodes + 1))
        self._mass = sparse.csr_array((merge @ mass, keys % self._nodes, starts))
        self._stiffness = sparse.csr_array((merge @ stiffness, keys % self._nodes, starts))
        self._element_lengths = np.array([e.profile.lengths.sum() for e in graph.edges]) / elements
        self._unknowns = Unknowns(graph, self._first_nodes, self._mass)
        merge = merge[self._unknowns.pairs]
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
        blocks = self._hamiltonian(sector)
        pencil = Pencil(self._unknowns, bases, blocks)
        levels, states = lowest_states(pencil, count, self._floor, lambda: self._estimate(sector))
        values = states.reshape(self._nodes, sector.size, len(levels))
        energies = self._at_nodes(blocks, values)
        return [
            self._state(level, values[..., n].copy(), energies[:, n])
            for n, level in enumerate(levels)
        ]

    def _estimate(self, sector: Sector) -> float:
        """A guess just under a sector's lowest level: the least motion plus the least rotor."""
        energy, inverse_inertias, weights = self._spinless
        least = np.linalg.eigvalsh(sector.rotor(inverse_inertias))[:, 0]
        return float(energy + self._kinetic * weights @ least)

    @cached_property
    def _spinless(self) -> tuple[float, Floats, Floats]:
        """The lowest level with no spin or sign; Lambda^-1 and weights of its likeliest nodes."""
        unknowns = self._unknowns
        pencil = Pencil(unknowns, Bases.spinless(self._graph), self._scalar.reshape(-1, 1, 1))
        levels, states = lowest_states(pencil, 1, self._floor)
        values, masses = states[:, 0], self._mass.diagonal()
        likely = np.argsort(masses * values**2)[-_LIKELY_NODES:]
        inverse_inertias = self._rotor[unknowns.rows == unknowns.columns] / masses[:, None, None]
        weights = (masses * values**2)[likely]
        return float(levels[0]), inverse_inertias[likely], weights / weights.sum()

    @property
    def spinless_level(self) -> float:
        """The lowest level with no spin, isospin or sign."""
        return self._spinless[0]

    def energies_of(self, sector: Sector, finer: list[State]) -> list[float]:
        """The energies of states from a mesh twice as fine, interpolated on this one."""
        if not finer:
            return []
        parts = ([*(nodes[::2] for nodes in state.values), state.lone_values] for state in finer)
        values = np.stack(list(map(np.concatenate, parts)), axis=-1)
        weighted = (self._mass @ values.reshape(self._nodes, -1)).reshape(values.shape)
        norms = np.einsum("nik,nik->k", values.conj(), weighted).real
        return list(self._at_nodes(self._hamiltonian(sector), values).sum(axis=0) / norms)

    def phase_in_an_element(self, state: State) -> float:
        """A state's wavenumber times the element length, as a root mean square over the graph."""
        values = np.concatenate([*state.values, state.lone_values])
        slopes = self._on_edges(values, self._stiffness @ values)
        return math.sqrt(abs(slopes @ self._element_lengths**2))

    def _hamiltonian(self, sector: Sector) -> Matrix:
        """The blocks of H for the coupled pairs of nodes."""
        blocks = sector.rotor(self._kinetic * self._rotor)
        np.einsum("nii->ni", blocks)[...] += self._scalar[:, None]
        return blocks

    def _at_nodes(self, blocks: Matrix, values: Matrix) -> Floats:
        """The energies of states (nodes, size, n), with each term given to a node of its edge."""
        unknowns, energies = self._unknowns, np.zeros((self._nodes, values.shape[-1]))
        bras, kets = values[unknowns.rows].conj(), blocks @ values[unknowns.columns]
        terms = np.einsum("nik,nik->nk", bras, kets).real * unknowns.multiplicities[:, None]
        np.add.at(energies, unknowns.rows, terms)
        return energies

    def _state(self, energy: float, values: Matrix, at_nodes: Floats) -> State:
        firsts, last = self._first_nodes.tolist(), self._first_nodes[-1]
        along_edges, lone_values = (
            [values[a:b] for a, b in itertools.pairwise(firsts)],
            values[last:],
        )
        on_vertices = np.zeros(len(self._graph.vertices))
        on_vertices[self._lone] = (np.abs(lone_values) ** 2).sum(axis=1)
        on_edges = self._on_edges(values, self._mass @ values)
        # By Hellmann and Feynman: a longer edge weighs more, and its slopes are gentler.
        energies = self._summed_by_edge(at_nodes)
        along = self._kinetic * self._on_edges(values, self._stiffness @ values)
        stretching = energies - energy * on_edges - 2 * along
        return State(float(energy), on_edges, on_vertices, along_edges, lone_values, stretching)

    def _on_edges(self, bra: Matrix, ket: Matrix) -> Floats:
        """Each edge's part of the product of two functions of the nodes."""
        return self._summed_by_edge(np.einsum("ni,ni->n", bra.conj(), ket).real)

    def _summed_by_edge(self, at_nodes: Floats) -> Floats:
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
