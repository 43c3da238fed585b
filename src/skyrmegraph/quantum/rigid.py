"""Rigid-body quantization: the rotor alone, on the states that a minimum's symmetries allow."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.cost import require_sector
from skyrmegraph.quantum.graph import Vertex, allowed_states
from skyrmegraph.quantum.spin import Matrix, Sector


class RigidState(NamedTuple):
    """A level, its sector with its parity, and its components."""

    energy: float
    sector: Sector
    vector: Matrix


def rigid_levels(vertex: Vertex, sector: Sector, hbar: float) -> Floats:
    """Every level of the sector, ascending; none if it is forbidden."""
    return np.array([state.energy for state in _states(vertex, sector, hbar)])


def rigid_states(
    vertex: Vertex, sector: Sector, hbar: float, vibration: Floats | None = None
) -> list[RigidState]:
    """Every state of (I, J) with its parity, for a vertex whose group includes its reflections.

    A chiral body has none: each level of its two hands together comes in both parities. With the
    matrices of a `vibration`, they are those that one quantum allows, without its own energy.
    """
    parities = (1, -1) if any(action.mirror for action in vertex.group) else (None,)
    sectors = (replace(sector, parity=parity) for parity in parities)
    states = [state for one in sectors for state in _states(vertex, one, hbar, vibration)]
    return sorted(states, key=lambda state: round(state.energy, 8))


def _states(
    vertex: Vertex, sector: Sector, hbar: float, vibration: Floats | None = None
) -> list[RigidState]:
    require_sector(sector.isospin, sector.spin, symmetries=len(vertex.group))
    basis = allowed_states(vertex.group, sector, vibration)
    rotor = np.kron(sector.rotor(vertex.inverse_inertia), np.eye(len(basis) // sector.size))
    levels, mixtures = np.linalg.eigh(basis.conj().T @ rotor @ basis)
    energies = (vertex.energy + hbar**2 / 2 * levels).tolist()
    return [RigidState(e, sector, v) for e, v in zip(energies, (basis @ mixtures).T, strict=True)]
