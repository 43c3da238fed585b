"""What a campaign stored for one B, as the library's own objects. Particles and fields share it."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from skyrmegraph.errors import UserError
from skyrmegraph.inputs import arguments
from skyrmegraph.library.common import Stop, warn_caller
from skyrmegraph.network.catalogue import Saddle
from skyrmegraph.network.routes import Network, Route
from skyrmegraph.tables.storage import Row, read_rows, read_sound_table
from skyrmegraph.tables.unchanged import Unchanged

Item = TypeVar("Item")
Joining = TypeVar("Joining")


class ByName(Mapping[str, Item]):
    """The minima or the saddles of a folder, the lowest first. Each is read when first used."""

    def __init__(self, kind: str, names: Iterable[str], read: Callable[[str], Item]) -> None:
        self._kind, self._read = kind, cache(read)
        self._indices = {name: index for index, name in enumerate(names)}

    def index(self, name: object) -> int:
        """The rank in energy of the one with this name, from 0."""
        if name not in self:
            raise _NoSuchNameError(f"{name!r} is not among the {self!r}")
        return self._indices[str(name)]

    def __getitem__(self, name: str) -> Item:
        self.index(name)
        return self._read(name)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._indices

    def __iter__(self) -> Iterator[str]:
        return iter(self._indices)

    def __len__(self) -> int:
        return len(self._indices)

    def __repr__(self) -> str:
        return f"{self._kind} {reprlib.repr(list(self))}"


class _NoSuchNameError(UserError, KeyError):
    """A wrong argument, which a mapping must also raise as a KeyError."""

    __str__ = UserError.__str__


class StoredResults(ABC, Generic[Stop, Joining]):
    """The `minima` and `saddles` of one B by name, the routes between them, and their levels."""

    minima: ByName[Stop]
    saddles: ByName[Stop]

    def __init__(self, folder: Path) -> None:
        self._folder, self._as_opened = folder, Unchanged(folder / "minima.parquet")
        minima, about = read_rows(folder / "minima.parquet")
        self._minimum_rows = {row["name"]: row for row in minima}
        self._saddle_rows = {row["name"]: row for row in read_rows(folder / "saddles.parquet")[0]}
        self._settings: dict[str, Any] = about["settings"]
        self.baryons: int = self._settings["B"]
        self.minima = ByName("minima", self._minimum_rows, self._minimum)
        self.saddles = ByName("saddles", self._saddle_rows, self._saddle)

    def __repr__(self) -> str:
        counts = f"{len(self.minima)} minima and {len(self.saddles)} saddles"
        return f"<results of B = {self.baryons} in {self._folder}: {counts}>"

    def table(self, name: str) -> pd.DataFrame:
        """One of the folder's tables, such as "spectrum" or "barriers".

        The graph and network levels of release 1.0 are left out.
        """
        table = read_sound_table(self._path_of(name))
        if reason := table.attrs.get("withheld"):
            warn_caller(reason)
        return table

    @property
    def levels(self) -> pd.DataFrame:
        """The levels that the campaign computed, by every method."""
        return self.table("spectrum")

    def route(self, source: str, target: str) -> Joining:
        """The lowest known route from one minimum to another."""
        ends = self.minima.index(source), self.minima.index(target)
        if source == target:
            raise UserError("the two are the same minimum")
        if (route := self._network.lowest_routes(ends).get(ends)) is None:
            raise UserError(f"no known saddles join {source} to {target}")
        return self._connection(route)

    def through(self, saddle: str) -> Joining:
        """The connection over one saddle, from the lower of its two minima."""
        index, row = self.saddles.index(saddle), self._saddle_rows[saddle]
        return self._connection(Route(self._ends(row), (index,), row["energy"]))

    def parts(self, method: str = "network") -> list[Stop | Joining]:
        """The minima and connections on which the campaign solved "graph" or "network"."""
        if method not in ("graph", "network"):
            raise arguments.wrong('method must be "graph" or "network"', method)
        # Which parts were used is sound in every release, unlike the probabilities on them.
        rows = read_rows(self._path_of("probabilities"))[0]
        used = dict.fromkeys((r["kind"], r["name"]) for r in rows if r["method"] == method)
        if not used:
            raise UserError(f"{self._folder} has no levels of the method {method}")
        minima = [name for kind, name in used if kind == "minimum"]
        saddles = [name for kind, name in used if kind == "saddle"]
        bodies: list[Stop | Joining] = [self.minima[name] for name in minima]
        return bodies + [self.through(name) for name in saddles]

    @abstractmethod
    def _minimum(self, name: str) -> Stop:
        """Read the minimum of this name."""

    @abstractmethod
    def _saddle(self, name: str) -> Stop:
        """Read the saddle of this name."""

    @abstractmethod
    def _connection(self, route: Route) -> Joining:
        """The connection along a route, whose indices are ranks in energy."""

    @cached_property
    def _network(self) -> Network:
        rows = self._saddle_rows.values()
        saddles = (Saddle(row["energy"], np.empty(0), ends=self._ends(row)) for row in rows)
        return Network(len(self.minima), saddles)

    def _ends(self, saddle: Row) -> tuple[int, int]:
        if lost := {saddle["source"], saddle["target"]} - self._minimum_rows.keys():
            raise UserError(
                f"{self._folder}: the saddle {saddle['name']} leads to {min(lost)}, which "
                "minima.parquet does not list, so the two tables are not of one whole campaign"
            )
        return self.minima.index(saddle["source"]), self.minima.index(saddle["target"])

    def _names_along(self, route: Route) -> tuple[list[str], list[str]]:
        minima, saddles = list(self.minima), list(self.saddles)
        return [minima[i] for i in route.minima], [saddles[i] for i in route.saddles]

    def _settings_of_levels(self) -> dict[str, Any]:
        """The settings `constants` and `quantum`, as far as the tables record them."""
        recorded = self._settings | self._about("spectrum").get("settings", {})
        settings = {key: dict(recorded[key]) for key in ("constants", "quantum") if key in recorded}
        # It follows from the other two units, which a stored one may contradict.
        settings.get("constants", {}).pop("length_unit_fm", None)
        return settings

    def _path_of(self, table: str) -> Path:
        self._as_opened.require()
        names = sorted(path.stem for path in self._folder.glob("[!.]*.parquet"))
        if table not in names:
            raise UserError(f"{self._folder} has no table {table!r}, only {', '.join(names)}")
        return self._folder / f"{table}.parquet"

    def _about(self, table: str) -> dict[str, Any]:
        """A table's metadata, which is empty if the campaign did not get as far as that table."""
        self._as_opened.require()
        path = self._folder / f"{table}.parquet"
        return read_rows(path)[1] if path.is_file() else {}
