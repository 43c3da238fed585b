"""The quantum tables of one B."""

from collections.abc import Callable, Iterator, Sequence

import networkx as nx

from skyrmegraph.model.constants import Constants
from skyrmegraph.network.graph import graph_edges
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.routes import Network
from skyrmegraph.network.vertices import minimum_names, saddle_names
from skyrmegraph.quantum.build import Builder
from skyrmegraph.quantum.region import Level, Region, ceilings, network_under
from skyrmegraph.quantum.rigid import rigid_levels
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.quantum.spin import Sector, sectors
from skyrmegraph.tables.storage import Row

Watch = Callable[[Sequence[Sector], str], Iterator[Sector]]


class SpectrumTables:
    """Collects the rows of the spectrum, ceilings, probabilities and densities tables."""

    def __init__(
        self,
        ranked: Landscape,
        vertices: list[int],
        constants: Constants,
        settings: QuantumSettings,
    ) -> None:
        self._ranked, self._vertices, self._constants, self._settings = (
            ranked,
            vertices,
            constants,
            settings,
        )
        self._baryons = len(ranked.minima[0].coordinates)
        self._minimum_names, self._saddle_names = minimum_names(ranked), saddle_names(ranked)
        self.rows: dict[str, list[Row]] = {
            "spectrum": [],
            "ceilings": [],
            "probabilities": [],
            "densities": [],
        }

    def add_rigid(self) -> None:
        """Every rigid-body level of every vertex."""
        builder, settings = Builder(self._constants, with_parity=False), self._settings
        for place in self._vertices:
            vertex = builder.vertex(self._ranked.minima[place])
            label = {"method": "rigid", "minimum": self._minimum_names[place]}
            for sector in sectors(
                self._baryons, settings.rigid_max_isospin, settings.rigid_max_spin
            ):
                for number, energy in enumerate(rigid_levels(vertex, sector, self._constants.hbar)):
                    self.rows["spectrum"].append(
                        label | _state(sector, number) | self._energy(energy, 0.0)
                    )

    def add_graph(self) -> None:
        """The paper's scheme: the graph's edges, with no mirror copies."""
        edges = graph_edges(Network(len(self._ranked.minima), self._ranked.saddles), self._vertices)
        saddles = sorted({place for edge in edges for place in edge.saddles})
        region = Region(
            self._ranked,
            self._vertices,
            saddles,
            self._constants,
            False,
            self._settings.element_length,
        )
        for sector in self._sectors((None,)):
            levels = region.levels(sector, self._settings.levels)
            self._add_levels("graph", levels)
            self.rows["densities"] += [
                self._density(region, s, level) for level in levels[:1] for s in saddles
            ]

    def add_network(self, watch: Watch) -> None:
        """Everything under each ceiling, with parity. The highest goes into the spectrum."""
        ladder = ceilings(self._ranked, self._settings)
        for ceiling in ladder:
            region = network_under(
                self._ranked, ceiling, self._constants, self._settings.element_length
            )
            size = {
                "ceiling": ceiling,
                "minima": len(region.minima),
                "saddles": len(region.saddles),
            }
            main_piece = self._main_piece(region)
            for sector in watch(self._sectors((1, -1)), f"sectors under {ceiling:.3f}"):
                levels = region.levels(sector, self._settings.levels)
                self.rows["ceilings"] += [
                    size
                    | self._level(level)
                    | {"on_main_piece": sum(level.near_minima[m] for m in main_piece)}
                    for level in levels
                ]
                if ceiling == ladder[-1]:
                    self._add_levels("network", levels)

    def _sectors(self, parities: tuple[int | None, ...]) -> list[Sector]:
        return sectors(self._baryons, self._settings.max_isospin, self._settings.max_spin, parities)

    def _main_piece(self, region: Region) -> set[int]:
        """The connected piece with most minima; of equals, the one that lies lowest."""
        graph: nx.Graph[int] = nx.empty_graph(region.minima)
        graph.add_edges_from(self._ranked.saddles[place].ends for place in region.saddles)
        return max(nx.connected_components(graph), key=len)

    def _energy(self, energy: float, mesh_error: float) -> Row:
        return {
            "energy": energy,
            "energy_mev": self._constants.total_mev(self._baryons, energy),
            "mesh_error": mesh_error,
        }

    def _level(self, level: Level) -> Row:
        return _state(level.sector, level.number) | self._energy(level.energy, level.mesh_error)

    def _add_levels(self, method: str, levels: list[Level]) -> None:
        for level in levels:
            self.rows["spectrum"].append({"method": method} | self._level(level))
            state = {"method": method} | _state(level.sector, level.number)
            for kind, names, probabilities in (
                ("minimum", self._minimum_names, level.near_minima),
                ("saddle", self._saddle_names, level.on_saddles),
            ):
                self.rows["probabilities"] += [
                    state | {"kind": kind, "name": names[place], "probability": probability}
                    for place, probability in probabilities.items()
                ]

    def _density(self, region: Region, saddle: int, level: Level) -> Row:
        fractions, density = region.density_along(saddle, level)
        source, target = (self._minimum_names[end] for end in self._ranked.saddles[saddle].ends)
        return {
            "source": source,
            "target": target,
            "saddle": self._saddle_names[saddle],
            "isospin": level.sector.isospin,
            "spin": level.sector.spin,
            "saddle_fraction": fractions[len(fractions) // 2],
            "volume_fraction": fractions,
            "density": density,
        }


def _state(sector: Sector, number: int) -> Row:
    return {
        "isospin": sector.isospin,
        "spin": sector.spin,
        "parity": sector.parity,
        "level": number,
    }
