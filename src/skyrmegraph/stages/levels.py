"""The rows of a spectrum, which particles and fields fill alike."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import Protocol

from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.graph import Vertex
from skyrmegraph.quantum.region import Level
from skyrmegraph.quantum.rigid import rigid_states
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.tables.storage import Row

Watch = Callable[[Sequence[Sector], str], Iterator[Sector]]


class AnyRegion(Protocol):
    """Some minima and saddles, by their places, as a quantum graph."""

    minima: list[int]
    saddles: list[int]
    lost_descents: int

    def levels(self, sector: Sector, count: int) -> list[Level]: ...


class LevelTables:
    """Collects the rows of the tables spectrum, ceilings and probabilities."""

    _minimum_names: Sequence[str]
    _saddle_names: Sequence[str]

    def __init__(self, baryons: int, constants: Constants, settings: QuantumSettings) -> None:
        self._baryons, self._constants, self._settings = baryons, constants, settings
        self.rows: dict[str, list[Row]] = {"spectrum": [], "ceilings": [], "probabilities": []}

    def _add_ceiling(
        self, ceiling: float, region: AnyRegion, under: int, wanted: list[Sector], watch: Watch
    ) -> list[Level]:
        """The levels of the network under a ceiling, which this many minima are `under`."""
        size = {
            "ceiling": ceiling,
            "minima": len(region.minima),
            "saddles": len(region.saddles),
            "minima_left_out": under - len(region.minima),
            "lost_descents": region.lost_descents,
            "on_main_piece": 1.0,
        }
        sectors = watch(wanted, f"sectors under {ceiling:.3f}")
        levels = [one for sector in sectors for one in region.levels(sector, self._settings.levels)]
        self.rows["ceilings"] += [size | self._level(level) for level in levels]
        return levels

    def _add_levels(self, method: str, levels: list[Level]) -> None:
        for level in levels:
            self.rows["spectrum"].append({"method": method} | self._level(level))
            state = {"method": method} | state_row(level.sector, level.number)
            for kind, names, probabilities in (
                ("minimum", self._minimum_names, level.near_minima),
                ("saddle", self._saddle_names, level.on_saddles),
            ):
                self.rows["probabilities"] += [
                    state | {"kind": kind, "name": names[place], "probability": probability}
                    for place, probability in probabilities.items()
                ]

    def _level(self, level: Level) -> Row:
        height = energy_row(self._baryons, self._constants, level.energy, level.mesh_error)
        return state_row(level.sector, level.number) | height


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
        for number, (energy, own, _) in enumerate(rigid_states(vertex, sector, constants.hbar)):
            label = {"method": "rigid", "minimum": name, "rigid_parity": own.parity}
            yield label | state_row(sector, number) | energy_row(baryons, constants, energy)
