"""The rows of a spectrum, which particles and fields fill alike."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

from skyrmegraph.model.constants import Constants
from skyrmegraph.network.routes import Network, graph_edges
from skyrmegraph.quantum.graph import Vertex
from skyrmegraph.quantum.lowest import AnyLevel, Ladder, Listing, body_ladder, region_ladder
from skyrmegraph.quantum.region import AnyPieces, Level, Region, ceilings, network_under
from skyrmegraph.quantum.rigid import RigidState
from skyrmegraph.quantum.search_errors import Evidence, search_errors
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.tables.storage import Row

Watch = Callable[[list[Any], str], Iterable[Any]]
"""Goes through some items, and reports its progress under their name."""


def unwatched(items: list[Any], _: str) -> Iterable[Any]:
    """The `Watch` that reports nothing."""
    return items


class LevelTables(ABC):
    """Collects the rows of the tables spectrum, ceilings and probabilities.

    Each method has the sectors that the settings name, and any other that holds a level of one of
    the `_listings`.
    """

    def __init__(self, baryons: int, constants: Constants, settings: QuantumSettings) -> None:
        self._baryons, self._constants, self._settings = baryons, constants, settings
        self.rows: dict[str, list[Row]] = {"spectrum": [], "ceilings": [], "probabilities": []}

    @abstractmethod
    def _pieces(self, with_parity: bool) -> AnyPieces:
        """The landscape's vertices and edges."""

    @abstractmethod
    def _names(self) -> tuple[Sequence[str], Sequence[str]]:
        """The names of the landscape's minima and of its saddles."""

    @abstractmethod
    def _listings(self) -> list[Listing]:
        """The lists of lowest levels that tables and figures make of each method."""

    def add_network(
        self, watch: Watch = unwatched, evidence: Sequence[Evidence] | None = None
    ) -> None:
        """Solve the network under each ceiling. The levels of the highest go into the spectrum.

        They get search errors if there is `evidence` for the landscape's saddles.
        """
        pieces, settings = self._pieces(with_parity=True), self._settings
        minima, networks = pieces.landscape.minima, []
        for ceiling in ceilings(pieces.landscape, settings):
            region = network_under(pieces, ceiling, settings.element_length)
            size = {
                "ceiling": ceiling,
                "minima": len(region.minima),
                "saddles": len(region.saddles),
                "minima_left_out": sum(m.energy <= ceiling for m in minima) - len(region.minima),
                "lost_descents": region.lost_descents,
            }
            if self._network_sectors(region):
                networks.append((size, region))
        if not networks:
            return
        largest, whole = networks.pop()
        wanted = watch(self._network_sectors(whole), f"sectors under {largest['ceiling']:.3f}")
        ladder = self._region_ladder(whole, wanted, (1, -1))
        levels, errors = ladder.levels, list[float]()
        if evidence is not None:
            errors += search_errors(
                pieces, whole, levels, evidence, largest["ceiling"], settings.element_length
            ).tolist()
        self._add_levels("network", whole, levels, errors)
        self._mark_complete("network", [ladder])
        counts = Counter(level.sector for level in levels)
        while networks:  # each is let go once it is solved, since its solver is large
            size, region = networks.pop(0)
            for sector in watch(list(counts), f"sectors under {size['ceiling']:.3f}"):
                lower = region.levels(sector, counts[sector])
                self.rows["ceilings"] += [size | self._level(level) for level in lower]
        self.rows["ceilings"] += [largest | self._level(level) for level in levels]

    def _network_sectors(self, region: Region) -> list[Sector]:
        return sectors(self._baryons, self._settings.max_isospin, self._settings.max_spin, (1, -1))

    def _graph(self, network: Network, vertices: Sequence[int]) -> tuple[Region, list[Sector]]:
        """The region and the sectors of the method `graph`: the edges, without mirror copies."""
        settings, edges = self._settings, graph_edges(network, vertices)
        saddles = sorted({index for edge in edges for index in edge.saddles})
        region = Region(self._pieces(with_parity=False), vertices, saddles, settings.element_length)
        return region, sectors(self._baryons, settings.max_isospin, settings.max_spin)

    def _add_graph(self, region: Region, wanted: Iterable[Sector]) -> list[Level]:
        """Add and return the levels of the method `graph`."""
        ladder = self._region_ladder(region, wanted, (None,))
        self._add_levels("graph", region, ladder.levels)
        self._mark_complete("graph", [ladder])
        return ladder.levels

    def _region_ladder(
        self, region: Region, wanted: Iterable[Sector], parities: Sequence[int | None]
    ) -> Ladder[Level]:
        """A region's levels in the `wanted` sectors, and its lowest in any other."""
        hbar, count = self._constants.hbar, self._settings.levels
        ladder = region_ladder(self._baryons, region, hbar, count, parities)
        ladder.keep(wanted)
        self._complete([ladder])
        return ladder

    def _complete(self, ladders: Sequence[Ladder[AnyLevel]]) -> None:
        for listing in self._listings():
            listing.complete(ladders)

    def _mark_complete(
        self, method: str, ladders: Sequence[Ladder[AnyLevel]], most: float = math.inf
    ) -> None:
        """Say of each of a method's levels whether the spectrum has every one under it.

        Levels of other bodies may be missing above the energy `most`.
        """
        top = min([most, *(ladder.complete_up_to() for ladder in ladders)])
        for row in self.rows["spectrum"]:
            if row["method"] == method:
                row["complete"] = row["energy"] <= top

    @property
    def _rigid_sectors(self) -> list[Sector]:
        settings = self._settings
        return sectors(self._baryons, settings.rigid_max_isospin, settings.rigid_max_spin)

    def _rigid_ladders(self, bodies: Iterable[Vertex]) -> list[Ladder[RigidState]]:
        """The rigid-body states of vertices whose groups have parity."""
        ladders = [body_ladder(self._baryons, body, self._constants.hbar) for body in bodies]
        for ladder in ladders:
            ladder.keep(self._rigid_sectors)
        self._complete(ladders)
        return ladders

    def _add_rigid(self, name: str, ladder: Ladder[RigidState]) -> list[Row]:
        """Add the rows of a minimum's rigid-body states to the spectrum, and return them."""
        rows = [
            {"method": "rigid", "minimum": name, "rigid_parity": state.sector.parity}
            | state_row(replace(state.sector, parity=None), number)
            | self._height(state.energy)
            for sector in ladder.sectors
            for number, state in enumerate(ladder.of_sector(sector))
        ]
        self.rows["spectrum"] += rows
        return rows

    def _add_levels(
        self, method: str, region: Region, levels: list[Level], of_search: Sequence[float] = ()
    ) -> list[Row]:
        """Add a region's levels and their probabilities, and return their rows of the spectrum.

        `of_search` has the levels' search errors, if any.
        """
        rows = [{"method": method} | self._level(level) for level in levels]
        for row, error in zip(rows, of_search, strict=False):
            if not math.isnan(error):
                row["search_error_mev"] = error * self._constants.energy_unit_mev
        minima, saddles = self._names()
        self.rows["spectrum"] += rows
        for level in levels:
            state = {"method": method} | state_row(level.sector, level.number)
            for kind, names, probabilities in (
                ("minimum", minima, level.near_minima),
                ("saddle", saddles, level.on_saddles),
            ):
                self.rows["probabilities"] += [
                    state | {"kind": kind, "name": names[index], "probability": probability}
                    for index, probability in probabilities.items()
                ]
        return rows

    def _level(self, level: Level) -> Row:
        return state_row(level.sector, level.number) | self._height(level.energy, level.mesh_error)

    def _height(self, energy: float, mesh_error: float = 0.0) -> Row:
        """The columns that say where a level lies."""
        total = self._constants.total_mev(self._baryons, energy)
        return {"energy": energy, "energy_mev": total, "mesh_error": mesh_error}


def state_row(sector: Sector, number: int) -> Row:
    """The columns that say which level it is."""
    return asdict(sector) | {"level": number}
