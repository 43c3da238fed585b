"""What the reader of a folder adds for particles. It needs nothing under work/."""

from skyrmegraph.errors import UserError
from skyrmegraph.model.energy import energy_of
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.network.catalogue import Minimum, Saddle
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.surface import Surface
from skyrmegraph.tables.earlier.points import potential_of_version_1
from skyrmegraph.tables.points.findings import coordinates_of
from skyrmegraph.tables.points.potential import read_potential
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_checked_metadata

# Another processor rounds an energy differently, by far less than this.
_SAME_ENERGY = 1e-8


class PointResults(Results):
    """The tables of a folder such as `results/B7`, with their potential and their landscape."""

    def surface(self) -> Surface:
        """The potential and the metric under which these minima and saddles were found."""
        return Surface(self._potential(), self.settings["orientation_weight"])

    def landscape(self, surface: Surface) -> Landscape:
        """The minima and saddles in order of energy, on their `surface`."""
        landscape = Landscape(surface)
        for name, row in self.minima.items():
            minimum = Minimum(row["energy"], coordinates_of(row), given_name=row["given_name"])
            minimum.published_name = name if row["published"] else None
            landscape.minima.append(minimum)
        for name, row in self.saddles.items():
            saddle = Saddle(row["energy"], coordinates_of(row), ends=self.ends[name])
            saddle.hits, saddle.band_hits = row["hits"], row["band_hits"]
            landscape.saddles.append(saddle)
        return landscape

    def _potential(self) -> Potential:
        path = self.folder.parent / "potential.parquet"
        wanted = self.about("minima")["potential_hash"]
        if path.is_file() and read_checked_metadata(path)["potential_hash"] == wanted:
            return read_potential(path)
        for shipped in (published_potential(), potential_of_version_1()):
            misses = (
                energy_of(shipped, coordinates_of(row)) - row["energy"]
                for row in self.minima.values()
            )
            if all(abs(miss) < _SAME_ENERGY for miss in misses):
                return shipped
        raise UserError(
            f"the model of {self.folder} needs the potential that made it, and {path} is missing "
            "or holds another; bring back that campaign's file"
        )
