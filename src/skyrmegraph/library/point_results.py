"""The stored results of the point model. They need nothing under work/."""

from functools import cached_property

from skyrmegraph import published
from skyrmegraph.errors import UserError
from skyrmegraph.library.common import NamedPoint
from skyrmegraph.library.model import Connection, Model
from skyrmegraph.library.results import StoredResults
from skyrmegraph.model.energy import energy_of
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.network.catalogue import Minimum, Saddle
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.profiles import RouteTracer
from skyrmegraph.network.routes import Route
from skyrmegraph.search.stationary import Point
from skyrmegraph.search.surface import Surface
from skyrmegraph.tables.points.potential import read_potential
from skyrmegraph.tables.storage import Row, read_rows

# Another processor rounds an energy differently, by far less than this.
_SAME_ENERGY = 1e-8
# The default of versions 1.x, whose folders open even without their potential.parquet.
_POTENTIAL_OF_VERSION_1 = published.DATA / "potential_of_version_1.parquet"


class PointResults(StoredResults[Point, Connection]):
    """The results in a folder such as `results/B7`, with the `Model` that made them."""

    @cached_property
    def model(self) -> Model:
        """The model with the campaign's potential, metric and settings, as its tables say."""
        made = self._settings
        settings = made.get("campaign", {}) | self._settings_of_levels()
        settings.pop("potential", None)  # the user's file may have changed since
        return Model._on(Surface(self._potential(), made["orientation_weight"]), settings)

    def _potential(self) -> Potential:
        path = self._folder.parent / "potential.parquet"
        wanted = self._about("minima")["potential_hash"]
        if path.is_file() and read_rows(path)[1]["potential_hash"] == wanted:
            return read_potential(path)
        for shipped in (published_potential(), read_potential(_POTENTIAL_OF_VERSION_1)):
            misses = (energy_of(shipped, p.coordinates) - p.energy for p in self.minima.values())
            if all(abs(miss) < _SAME_ENERGY for miss in misses):
                return shipped
        raise UserError(
            f"the model of {self._folder} needs the potential that made it, and {path} is missing "
            "or holds another; bring back that campaign's file"
        )

    def _minimum(self, name: str) -> Point:
        return _point(self._minimum_rows[name])

    def _saddle(self, name: str) -> Point:
        return _point(self._saddle_rows[name])

    def _connection(self, route: Route) -> Connection:
        profile, (minima, saddles) = self._tracer.profile(route), self._names_along(route)
        return Connection(
            tuple(self.minima[name] for name in minima),
            tuple(self.saddles[name] for name in saddles),
            profile.path.images,
            profile.distances,
            profile.path.energies,
        )

    @cached_property
    def _tracer(self) -> RouteTracer:
        landscape = Landscape(self.model._surface)
        for point in map(_point, self._minimum_rows.values()):
            landscape.minima.append(Minimum(point.energy, point.coordinates))
        for row in self._saddle_rows.values():
            saddle = Saddle(row["energy"], _point(row).coordinates, ends=self._ends(row))
            landscape.saddles.append(saddle)
        return RouteTracer(landscape)


def _point(row: Row) -> NamedPoint:
    return NamedPoint(row["energy"], row["coordinates"].reshape(-1, 7).copy(), row["name"])
