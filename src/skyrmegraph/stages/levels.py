"""The rows of a spectrum, which particles and fields fill alike."""

from collections.abc import Iterator
from dataclasses import asdict

from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.graph import Vertex
from skyrmegraph.quantum.rigid import rigid_levels_with_parity
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.tables.storage import Row


def state_row(sector: Sector, number: int) -> Row:
    """The columns that say which level it is."""
    return asdict(sector) | {"level": number}


def energy_row(baryons: int, constants: Constants, energy: float, mesh_error: float = 0.0) -> Row:
    """The columns that say where it lies."""
    total = constants.total_mev(baryons, energy)
    return {"energy": energy, "energy_mev": total, "mesh_error": mesh_error}


def rigid_rows(
    name: str, vertex: Vertex, baryons: int, constants: Constants, settings: QuantumSettings
) -> Iterator[Row]:
    """Every rigid-body level of a minimum, whose vertex has parity in its group."""
    for sector in sectors(baryons, settings.rigid_max_isospin, settings.rigid_max_spin):
        levels = rigid_levels_with_parity(vertex, sector, constants.hbar)
        for number, (energy, parity) in enumerate(levels):
            label = {"method": "rigid", "minimum": name, "rigid_parity": parity}
            yield label | state_row(sector, number) | energy_row(baryons, constants, energy)
