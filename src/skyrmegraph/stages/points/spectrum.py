"""The quantum tables of one B."""

import itertools
from collections.abc import Iterator

from skyrmegraph.errors import UserError
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Network
from skyrmegraph.network.vertices import minimum_names, saddle_names
from skyrmegraph.quantum.binding import free_nucleons, most_binding
from skyrmegraph.quantum.lowest import Listing
from skyrmegraph.quantum.pieces import GraphBuilder, Pieces
from skyrmegraph.quantum.region import Level, Region
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.levels import LevelTables
from skyrmegraph.tables.storage import Row


class SpectrumTables(LevelTables):
    """Collects the rows of the spectrum, ceilings, probabilities and densities tables.

    `binding` is their metadata: where B free nucleons lie, and how far under that a state can.
    """

    def __init__(
        self,
        ranked: Landscape,
        vertices: list[int],
        constants: Constants,
        settings: QuantumSettings,
    ) -> None:
        super().__init__(len(ranked.minima[0].coordinates), constants, settings)
        self._ranked, self._vertices = ranked, vertices
        self._threshold = free_nucleons(self._baryons, constants)
        depth = most_binding(ranked.surface.potential, self._baryons, constants)
        self.binding: Row = {
            "threshold": self._threshold,
            "hall_post_bound": self._threshold - depth,
            "most_binding_mev": depth * constants.energy_unit_mev,
        }
        self.rows["densities"] = []

    def add_rigid(self) -> None:
        """Add the rigid-body levels of every vertex."""
        builder, names = GraphBuilder(self._constants, with_parity=True), self._names()[0]
        ladders = self._rigid_ladders(
            builder.vertex(self._ranked.minima[i]) for i in self._vertices
        )
        for index, ladder in zip(self._vertices, ladders, strict=True):
            self._add_rigid(names[index], ladder)
        self._mark_complete("rigid", ladders)

    def add_graph(self) -> None:
        """Add the levels of the method `graph`, and each sector's lowest state along each edge."""
        network = Network(len(self._ranked.minima), self._ranked.saddles)
        region, wanted = self._graph(network, self._vertices)
        if region.lost_descents:
            raise UserError(
                f"B = {self._baryons}: a descent on the graph reaches no stationary point, so the "
                "graph cannot be quantized. Choose other vertices, or the other metric."
            )
        levels = self._add_graph(region, wanted)
        self.rows["densities"] += self._densities(region, [x for x in levels if not x.number])

    def _listings(self) -> list[Listing]:
        return [Listing(self._settings.lowest)]

    def _pieces(self, with_parity: bool) -> Pieces:
        return Pieces(self._ranked, self._constants, with_parity)

    def _names(self) -> tuple[list[str], list[str]]:
        """The names as they are now: a symmetric descent can reach a minimum that no search has."""
        return minimum_names(self._ranked), saddle_names(self._ranked)

    def _height(self, energy: float, mesh_error: float = 0.0) -> Row:
        above, unit = energy - self._threshold, self._constants.energy_unit_mev
        row = super()._height(energy, mesh_error)
        return row | {"above_threshold": above, "above_threshold_mev": above * unit}

    def _densities(self, region: Region, levels: list[Level]) -> Iterator[Row]:
        minima, saddles = self._names()
        for level, saddle in itertools.product(levels, region.saddles):
            fractions, density = region.density_along(saddle, level)
            source, target = (minima[end] for end in self._ranked.saddles[saddle].ends)
            yield {
                "source": source,
                "target": target,
                "saddle": saddles[saddle],
                "isospin": level.sector.isospin,
                "spin": level.sector.spin,
                "saddle_fraction": fractions[len(fractions) // 2],
                "volume_fraction": fractions,
                "density": density,
            }
