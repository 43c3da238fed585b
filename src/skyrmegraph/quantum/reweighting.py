"""The levels of a graph whose edges are removed or doubled, from the states of the graph as it is.

The energy is a sum of integrals over the edges, and the conditions on the flux at the vertices are
not imposed. So a state is still a valid trial function if an edge counts twice, or not at all, and
the Rayleigh-Ritz method gives upper bounds on the altered levels without another solution.
"""

from collections.abc import Sequence

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import QuantumGraph
from skyrmegraph.quantum.mesh import integrate
from skyrmegraph.quantum.solver import State
from skyrmegraph.quantum.spin import Matrix, Sector

# A state that keeps less of its probability than this has gone with the edges that were removed.
_GONE = 1e-8


def reweighted_levels(
    graph: QuantumGraph, sector: Sector, states: Sequence[State], weights: Floats, hbar: float
) -> Floats:
    """A sector's levels (n, states) under each row of `weights` (n, edges); infinite if gone."""
    overlaps, energies = (
        np.tensordot(weights, part, 1) for part in _on_edges(graph, sector, states, hbar)
    )
    norms, mixtures = np.linalg.eigh(overlaps)
    levels = np.full(norms.shape, np.inf)
    remaining = (norms > _GONE).sum(axis=1)
    for count in set(remaining.tolist()) - {0}:
        rows = remaining == count
        basis = mixtures[rows, :, -count:] / np.sqrt(norms[rows, None, -count:])
        levels[rows, :count] = np.linalg.eigvalsh(
            basis.conj().swapaxes(1, 2) @ energies[rows] @ basis
        )
    return levels


def _on_edges(
    graph: QuantumGraph, sector: Sector, states: Sequence[State], hbar: float
) -> tuple[Matrix, Matrix]:
    """Each edge's part (edges, states, states) of the states' overlaps and of the Hamiltonian.

    The states solve Schroedinger's equation inside an edge. So its part of H - E is the flux
    through its ends, for which its first and last elements are enough.
    """
    counts = np.array([len(nodes) // 2 for nodes in states[0].values])
    parts = [integrate(edge, int(count)) for edge, count in zip(graph.edges, counts, strict=True)]
    values = np.stack([np.concatenate(state.values) for state in states], axis=-1)
    firsts = np.cumsum(counts) - counts
    starts = 2 * np.arange(counts.sum()) + np.repeat(np.arange(len(counts)), counts)
    on_elements = values[starts[:, None] + np.arange(3)]
    weighted = np.einsum("nab,nbik->naik", np.concatenate([p.mass for p in parts]), on_elements)
    bras, kets = (x.reshape(len(starts), -1, len(states)) for x in (on_elements.conj(), weighted))
    overlaps = np.add.reduceat(bras.swapaxes(1, 2) @ kets, firsts)

    levels, kinetic = np.array([state.energy for state in states]), hbar**2 / 2
    energies = overlaps * levels
    for end, elements in ((0, firsts), (-1, firsts + counts - 1)):
        near = on_elements[elements]
        scalar = np.array([kinetic * p.stiffness[end, end] + p.potential[end, end] for p in parts])
        rotor = sector.rotor(kinetic * np.concatenate([p.rotor[end, end] for p in parts]))
        flux = (rotor.reshape(-1, 3, sector.size, sector.size) @ near).sum(axis=1)
        flux += np.einsum("nb,nbik->nik", scalar, near) - weighted[elements, end] * levels
        energies = energies + near[:, end].conj().swapaxes(1, 2) @ flux
    return overlaps, (energies + energies.conj().swapaxes(1, 2)) / 2
