"""Rigid-body quantization: the rotor alone, on the states that a minimum's symmetries allow."""

from dataclasses import replace

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.cost import require_sector
from skyrmegraph.quantum.graph import Vertex, allowed_states
from skyrmegraph.quantum.spin import Sector


def rigid_levels(vertex: Vertex, sector: Sector, hbar: float) -> Floats:
    """Every level of the sector, ascending; none if it is forbidden."""
    require_sector(sector.isospin, sector.spin, symmetries=len(vertex.group))
    basis = allowed_states(vertex.group, sector)
    rotor = basis.conj().T @ sector.rotor(vertex.inverse_inertia) @ basis
    return vertex.energy + hbar**2 / 2 * np.linalg.eigvalsh(rotor)


def rigid_levels_with_parity(
    vertex: Vertex, sector: Sector, hbar: float
) -> list[tuple[float, int | None]]:
    """Every level of (I, J) and its parity, for a vertex whose group includes its reflections.

    A chiral body has none: each level of its two hands together comes in both parities.
    """
    parities = (1, -1) if any(action.mirror for action in vertex.group) else (None,)
    levels = [
        (float(energy), parity)
        for parity in parities
        for energy in rigid_levels(vertex, replace(sector, parity=parity), hbar)
    ]
    return sorted(levels, key=lambda level: round(level[0], 8))
