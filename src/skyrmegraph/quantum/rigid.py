"""Rigid-body quantization: the rotor alone, on the states that a minimum's symmetries allow."""

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import Vertex, allowed_states
from skyrmegraph.quantum.spin import Sector


def rigid_levels(vertex: Vertex, sector: Sector, hbar: float) -> Floats:
    """Every level of the sector, ascending; none if it is forbidden."""
    basis = allowed_states(vertex.group, sector)
    rotor = basis.conj().T @ sector.rotor(vertex.inverse_inertia) @ basis
    return vertex.energy + hbar**2 / 2 * np.linalg.eigvalsh(rotor)
