"""The matrices H and M of one sector on a mesh, among the states that the symmetries allow.

A state is given by its values at the nodes. The unknowns are its components in the basis of each
vertex, which all the edges that end there share, and in that of each inner node of an edge.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.native.compiled import compiled, hot
from skyrmegraph.quantum.blocks import (
    Pattern,
    add_adjoint_product,
    add_product,
    add_scaled,
    eliminate,
    substitute,
)
from skyrmegraph.quantum.constraints import Bases
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.spin import Matrix

# The number of a node's basis, if that is the identity.
_PLAIN = -1


class Unknowns:
    """Which block of unknowns each node of a mesh has, and which pairs of nodes are coupled.

    Each edge's nodes begin at its entry of `first_nodes`, and the lone vertices come last. `pairs`
    indexes those entries of the `mass` matrix that fall in the unknowns' lower triangle. With their
    `multiplicities`, they stand for all.
    """

    def __init__(self, graph: QuantumGraph, first_nodes: Integers, mass: sparse.csr_array) -> None:
        vertices, edges, lone = len(graph.vertices), len(graph.edges), graph.lone_vertices()
        ends = np.column_stack([first_nodes[:-1], first_nodes[1:] - 1]).ravel()
        # Bases are numbered in the order of the fields of `Bases`.
        on_edges = vertices + np.repeat(np.arange(edges), np.diff(first_nodes))
        self.basis_of = np.append(on_edges, lone).astype(np.int64)
        self.basis_of[ends] = vertices + edges + np.arange(len(ends))
        owners = np.full(len(self.basis_of), -1)
        owners[ends] = [end.vertex for edge in graph.edges for end in (edge.start, edge.end)]
        owners[first_nodes[-1] :] = lone
        inner = np.flatnonzero(owners < 0)
        owners[inner] = vertices + np.arange(len(inner))
        rows, columns = (index.astype(np.int64) for index in mass.tocoo().coords)
        self.pattern = Pattern.of(owners[rows], owners[columns])
        self.places = places = self.pattern.places[owners]
        self.pairs = np.flatnonzero(places[rows] >= places[columns])
        self.mass, self.rows, self.columns = mass, rows[self.pairs], columns[self.pairs]
        self.slots = self.pattern.slots(places[self.rows], places[self.columns])
        self.multiplicities = 1 + (places[self.rows] > places[self.columns])


class Pencil:
    """The problem H v = E M v, given H's `blocks` for the coupled pairs of nodes.

    `size` counts the unknowns, and `length` the numbers in a state.
    """

    def __init__(self, unknowns: Unknowns, bases: Bases, blocks: Matrix) -> None:
        self._unknowns, self._blocks, components = unknowns, blocks, blocks.shape[-1]
        self._bases = np.concatenate([bases.at_vertices, bases.on_edges, bases.at_ends])
        self._bases = self._bases.astype(blocks.dtype, copy=False)
        is_plain = (self._bases == np.eye(components)).all(axis=(1, 2))
        self._basis_of = np.where(is_plain[unknowns.basis_of], _PLAIN, unknowns.basis_of)
        self._allowed = np.zeros((len(unknowns.pattern.places), components), bool)
        self._allowed[unknowns.places] = np.abs(self._bases).max(axis=1)[unknowns.basis_of] > 0
        self.size, self.length = int(self._allowed.sum()), len(unknowns.places) * components

    def weighted(self, states: Matrix) -> Matrix:
        """M times a state, or times each column."""
        mass = self._unknowns.mass
        return (mass @ states.reshape(mass.shape[0], -1)).reshape(states.shape)

    def dense(self) -> tuple[Matrix, Matrix, Matrix]:
        """H and M on the unknowns, and the matrix that takes those to a state."""
        unknowns, bases = self._unknowns, self._bases[self._unknowns.basis_of]
        # The components that are not allowed all go to a first column, which is dropped.
        numbers = self._allowed * self._allowed.cumsum().reshape(self._allowed.shape)
        padded = np.zeros((*bases.shape[:2], 1 + self.size), bases.dtype)
        np.put_along_axis(padded, numbers[unknowns.places, None], bases, axis=2)
        states = padded[..., 1:]
        bras = states[unknowns.rows] * unknowns.multiplicities[:, None, None]
        half = np.tensordot(bras.conj(), self._blocks @ states[unknowns.columns], ((0, 1), (0, 1)))
        states = states.reshape(self.length, -1)
        return (half + half.conj().T) / 2, states.conj().T @ self.weighted(states), states

    def factorised(self, shift: float) -> "Factors":
        """The factors of H - shift M."""
        pattern, blocks = self._unknowns.pattern, self._shifted(shift)
        place, component = np.nonzero(~self._allowed)
        blocks[pattern.starts[place], component, component] = 1  # no state has these components
        levels_under = eliminate(pattern.starts, pattern.rows, blocks)
        return Factors(self._unknowns, self._bases, self._basis_of, blocks, levels_under)

    def _shifted(self, shift: float) -> Matrix:
        unknowns = self._unknowns
        result = np.zeros((len(unknowns.pattern.rows), *self._blocks.shape[1:]), self._blocks.dtype)
        sides = self._basis_of[unknowns.rows], self._basis_of[unknowns.columns]
        shifts = shift * unknowns.mass.data[unknowns.pairs]
        _assemble(self._blocks, shifts, self._bases, *sides, unknowns.slots, result)
        return result


@dataclass(frozen=True, eq=False)
class Factors:
    """The factors of H - shift M, and the number of levels under that shift."""

    unknowns: Unknowns
    bases: Matrix
    basis_of: Integers
    blocks: Matrix
    levels_under: int

    def solve(self, force: Matrix) -> Matrix:
        """The allowed state v for which (H - shift M) v acts on allowed states as this force."""
        (_, starts, rows), blocks = self.unknowns.pattern, self.blocks
        state = force.astype(blocks.dtype).reshape(len(self.basis_of), -1)
        x = np.zeros((len(starts) - 1, state.shape[1]), blocks.dtype)
        _to_unknowns(self.bases, self.basis_of, self.unknowns.places, state, x)
        substitute(starts, rows, blocks, x, state[0])
        state.fill(0)
        _to_nodes(self.bases, self.basis_of, self.unknowns.places, x, state)
        return state.ravel()


@compiled
def _assemble(
    blocks: Matrix,
    shifts: Floats,
    bases: Matrix,
    left: Integers,
    right: Integers,
    slots: Integers,
    out: Matrix,
) -> None:
    """Add each block, less its shift and between the bases of its two nodes, to its slot."""
    block, other = np.empty_like(blocks[0]), np.empty_like(blocks[0])
    for pair in range(len(blocks)):
        for i in range(len(block)):
            for j in range(len(block)):
                block[i, j] = blocks[pair, i, j]
            block[i, i] -= shifts[pair]
        if right[pair] != _PLAIN:
            block, other = np.dot(block, bases[right[pair]], other), block
        if left[pair] != _PLAIN:
            block, other = np.dot(np.conj(bases[left[pair]]).T, block, other), block
        for i in range(len(block)):
            add_scaled(out[slots[pair], i], 1.0, block[i])


@hot
def _to_unknowns(
    bases: Matrix, basis_of: Integers, places: Integers, force: Matrix, out: Matrix
) -> None:
    for node in range(len(places)):
        if basis_of[node] == _PLAIN:
            add_scaled(out[places[node]], 1.0, force[node])
        else:
            add_adjoint_product(out[places[node]], 1.0, bases[basis_of[node]], force[node])


@hot
def _to_nodes(bases: Matrix, basis_of: Integers, places: Integers, x: Matrix, out: Matrix) -> None:
    for node in range(len(places)):
        if basis_of[node] == _PLAIN:
            add_scaled(out[node], 1.0, x[places[node]])
        else:
            add_product(out[node], 1.0, bases[basis_of[node]], x[places[node]])
