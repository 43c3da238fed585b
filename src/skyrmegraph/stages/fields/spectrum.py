"""The quantum tables of one B in one field theory."""

from collections.abc import Sequence

from skyrmegraph.field.levels.graph import FieldRegion, network_under, rigid_vertex
from skyrmegraph.field.search.landscape import FieldLandscape
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.graph import graph_edges
from skyrmegraph.quantum.region import ceilings
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.quantum.spin import sectors
from skyrmegraph.stages.levels import LevelTables, Watch, rigid_rows


class FieldSpectrum(LevelTables):
    """Of a landscape whose minima and saddles have these names."""

    def __init__(
        self,
        landscape: FieldLandscape,
        names: tuple[Sequence[str], Sequence[str]],
        baryons: int,
        constants: Constants,
        settings: QuantumSettings,
    ) -> None:
        super().__init__(baryons, constants, settings)
        self._landscape, (self._minimum_names, self._saddle_names) = landscape, names

    def add_rigid(self, place: int) -> None:
        """Every rigid-body level of a minimum."""
        vertex = rigid_vertex(self._landscape.minima[place].found, with_parity=True)
        about = self._baryons, self._constants, self._settings
        self.rows["spectrum"] += rigid_rows(self._minimum_names[place], vertex, *about)

    def add_graph(self, vertices: Sequence[int]) -> None:
        """The paper's scheme: the graph's edges, if they join all, with no mirror copies."""
        network, settings = self._landscape.network, self._settings
        joined = len(network.lowest_routes(vertices)) == len(vertices) * (len(vertices) - 1) // 2
        saddles = sorted(
            {place for edge in graph_edges(network, vertices) for place in edge.saddles}
        )
        if not (joined and saddles):
            return
        region = FieldRegion(self._landscape, [], saddles, self._constants, settings.element_length)
        wanted = sectors(self._baryons, settings.max_isospin, settings.max_spin)
        levels = [level for sector in wanted for level in region.levels(sector, settings.levels)]
        self._add_levels("graph", levels)

    def add_network(self, watch: Watch) -> None:
        """The main piece under each ceiling, as far in spin as the rigid bodies go."""
        landscape, settings = self._landscape, self._settings
        if not landscape.saddles:
            return
        minima = [minimum.found.energy for minimum in landscape.minima]
        saddles = [saddle.found.energy for saddle in landscape.saddles]
        spin = max(settings.max_spin, settings.rigid_max_spin)
        wanted, levels = sectors(self._baryons, settings.max_isospin, spin, (1, -1)), []
        for ceiling in ceilings(minima[0], saddles, settings):
            region = network_under(landscape, ceiling, self._constants, settings.element_length)
            if region.saddles:
                under = sum(energy <= ceiling for energy in minima)
                levels = self._add_ceiling(ceiling, region, under, wanted, watch)
        self._add_levels("network", levels)
