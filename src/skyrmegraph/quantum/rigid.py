"""Rigid-body quantization: the rotor alone, on the states that a minimum's symmetries allow."""

from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.cost import require_sector
from skyrmegraph.quantum.graph import Vertex, allowed_states
from skyrmegraph.quantum.spin import Matrix, Sector


class RigidState(NamedTuple):
    """A rigid body's state: its energy, its sector with its parity, and its components."""

    energy: float
    sector: Sector
    vector: Matrix


class Vibration(Protocol):
    """A multiplet of d modes: a group's `matrices` on it, and its Coriolis coupling (6, d, d)."""

    @property
    def matrices(self) -> Floats: ...
    @property
    def coriolis(self) -> Floats | None: ...


def rigid_states(
    vertex: Vertex, sector: Sector, hbar: float, vibration: Vibration | None = None
) -> list[RigidState]:
    """Every state of (I, J) with its parity, for a vertex whose group includes its reflections.

    A chiral body has none: each level of its two hands together comes in both parities. With a
    `vibration`, they are those that one quantum allows, without its own energy.
    """
    parities = (1, -1) if any(operation.mirror for operation in vertex.group) else (None,)
    sectors = (replace(sector, parity=parity) for parity in parities)
    states = [state for one in sectors for state in _states(vertex, one, hbar, vibration)]
    return sorted(states, key=lambda state: round(state.energy, 8))


def rotor_momenta(sector: Sector, vibration: Vibration | None = None) -> Matrix:
    """The rotor's six momenta, i (L - l) / hbar: the total L less the l of one vibration."""
    if vibration is None:
        return sector.theta
    modes = vibration.matrices.shape[-1]
    momenta = np.einsum("kij,ab->kiajb", sector.theta, np.eye(modes))
    if vibration.coriolis is not None:
        momenta -= np.einsum("ij,kab->kiajb", np.eye(sector.size), vibration.coriolis)
    return momenta.reshape(6, sector.size * modes, -1)


def _states(
    vertex: Vertex, sector: Sector, hbar: float, vibration: Vibration | None
) -> list[RigidState]:
    require_sector(sector.isospin, sector.spin, symmetries=len(vertex.group))
    basis = allowed_states(vertex.group, sector, vibration.matrices if vibration else None)
    momenta = rotor_momenta(sector, vibration) @ basis
    velocities = np.tensordot(vertex.inverse_inertia, momenta, 1)
    levels, mixtures = np.linalg.eigh(np.tensordot(momenta.conj(), velocities, ((0, 1), (0, 1))))
    energies = (vertex.energy + hbar**2 / 2 * levels).tolist()
    return [RigidState(e, sector, v) for e, v in zip(energies, (basis @ mixtures).T, strict=True)]
