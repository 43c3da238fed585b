"""`open_results`: what the reader of a folder hands out, as the library's own objects."""

import re
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from skyrmegraph.errors import UserError, warn_caller
from skyrmegraph.files import PathLike
from skyrmegraph.inputs import arguments
from skyrmegraph.inputs.models import entry_of_stored
from skyrmegraph.inputs.units import PLAIN_UNITS, UNIT_KEYS
from skyrmegraph.library.common import NamedPoint, Stop
from skyrmegraph.library.fields.connection import FieldConnection, connection_over, curve_over
from skyrmegraph.library.fields.model import FieldModel
from skyrmegraph.library.fields.skyrme_field import SkyrmeField, Vibrations
from skyrmegraph.library.model import Connection, Model
from skyrmegraph.model.constants import Constants
from skyrmegraph.native.threads import using_threads
from skyrmegraph.network.catalogue import Saddle
from skyrmegraph.network.profiles import RouteTracer
from skyrmegraph.network.routes import Network, Route
from skyrmegraph.search.stationary import Point
from skyrmegraph.tables.earlier.points import consistent_units
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.points.findings import coordinates_of
from skyrmegraph.tables.points.results import PointResults
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_checked_metadata

Item = TypeVar("Item")
Joining = TypeVar("Joining")

_UNKNOWN_UNITS = (
    "these results record no units for their model. Let the campaign run as far as "
    "spectrum.parquet, or hand their minima and connections to a model that has units"
)


def open_results(
    folder: PathLike, baryons: int | None = None, *, threads: int | None = None
) -> "OpenedPoints | OpenedFields":
    """The minima, saddles, routes and levels that a campaign stored, and the model that made them.

    The folder is that of one B, such as `results/B7` or `results/fields/standard/B8`, or the one
    above it, in which `baryons` chooses if there are several. `threads` is as in `FieldModel`.
    """
    wanted = None if baryons is None else arguments.number(baryons, "baryons")
    given = Path(arguments.path(folder)).expanduser()
    chosen = (given if (given / "minima.parquet").is_file() else _below(given, wanted)).resolve()
    about = read_checked_metadata(chosen / "minima.parquet")
    if about["table"] not in ("minima", "field_minima") or "B" not in about.get("settings", {}):
        raise UserError(f"{chosen / 'minima.parquet'} is not a campaign's table of minima")
    if wanted not in (None, about["settings"]["B"]):
        raise UserError(f"{given} holds B = {about['settings']['B']}, not {wanted:g}")
    return OpenedPoints(chosen) if about["table"] == "minima" else OpenedFields(chosen, threads)


def _below(folder: Path, baryons: float | None) -> Path:
    """The folder of this B, or of the only one, among those that have their minima."""
    if not folder.is_dir():
        raise UserError(f"{folder} is no folder; give one such as results/B7")
    finished = sorted(table.parent for table in folder.rglob("minima.parquet"))
    here = {int(p.name[1:]): p for p in finished if p.parent == folder and _is_of_one_b(p)}
    if not here:
        deeper = ", ".join(dict.fromkeys(str(path.parent) for path in finished))
        advice = f"there are some in {deeper}" if deeper else "run a campaign first"
        raise UserError(f"{folder} holds no results of its own; {advice}")
    if baryons is None and len(here) == 1:
        return next(iter(here.values()))
    if baryons not in here:
        listed = ", ".join(map(str, sorted(here)))
        raise UserError(f"{folder} holds B = {listed}; give one of these as the second argument")
    return here[int(baryons)]


def _is_of_one_b(folder: Path) -> bool:
    return bool(re.fullmatch(r"B[0-9]+", folder.name))


class ByName(Mapping[str, Item]):
    """The minima or the saddles of a folder, the lowest first. Each is read when first used."""

    def __init__(self, kind: str, names: Iterable[str], read: Callable[[str], Item]) -> None:
        self._kind, self._read, self._known = kind, read, dict[str, Item]()
        self._indices = {name: index for index, name in enumerate(names)}

    def index(self, name: object) -> int:
        """The rank in energy of the one with this name, from 0."""
        if name not in self:
            raise _NoSuchNameError(f"{name!r} is not among the {self!r}")
        return self._indices[str(name)]

    def __getitem__(self, name: str) -> Item:
        self.index(name)
        if name not in self._known:
            self._known[name] = self._read(name)
        return self._known[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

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


class OpenedResults(ABC, Generic[Stop, Joining]):
    """The `minima` and `saddles` of one B by name, the routes between them, and their levels."""

    def __init__(self, stored: Results) -> None:
        self._stored, self.baryons = stored, stored.baryons
        self.minima: ByName[Stop] = ByName("minima", stored.minima, self._point)
        self.saddles: ByName[Stop] = ByName("saddles", stored.saddles, self._point)

    def __repr__(self) -> str:
        counts = f"{len(self.minima)} minima and {len(self.saddles)} saddles"
        return f"<results of B = {self.baryons} in {self._stored.folder}: {counts}>"

    def table(self, name: str) -> pd.DataFrame:
        """One of the folder's tables, such as "spectrum" or "barriers".

        A table from another run than the minima is refused, and spurious levels are left out.
        """
        table = self._stored.table(self._known(name))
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
        index, energy = self.saddles.index(saddle), self._stored.saddles[saddle]["energy"]
        return self._connection(Route(self._stored.ends[saddle], (index,), energy))

    def parts(self, method: str = "network") -> list[Stop | Joining]:
        """The minima and connections on which the campaign solved "graph" or "network"."""
        if method not in ("graph", "network"):
            raise arguments.wrong('method must be "graph" or "network"', method)
        rows = self._stored.rows(self._known("probabilities"))
        used = dict.fromkeys((r["kind"], r["name"]) for r in rows if r["method"] == method)
        if not used:
            raise UserError(f"{self._stored.folder} has no levels of the method {method}")
        minima = [name for kind, name in used if kind == "minimum"]
        saddles = [name for kind, name in used if kind == "saddle"]
        bodies: list[Stop | Joining] = [self.minima[name] for name in minima]
        return bodies + [self.through(name) for name in saddles]

    @abstractmethod
    def _point(self, name: str) -> Stop:
        """Read the minimum or saddle of this name."""

    @abstractmethod
    def _connection(self, route: Route) -> Joining:
        """The connection along a route, whose indices are ranks in energy."""

    @cached_property
    def _network(self) -> Network:
        rows, ends = self._stored.saddles.items(), self._stored.ends
        saddles = (Saddle(row["energy"], np.empty(0), ends=ends[name]) for name, row in rows)
        return Network(len(self.minima), saddles)

    def _names_along(self, route: Route) -> tuple[list[str], list[str]]:
        minima, saddles = list(self.minima), list(self.saddles)
        return [minima[i] for i in route.minima], [saddles[i] for i in route.saddles]

    def _settings_of_levels(self) -> dict[str, Any]:
        """The setting `quantum`, if the folder has levels."""
        if "spectrum" not in self._stored:
            return {}
        recorded = self._stored.about("spectrum").get("settings", {})
        return {"quantum": recorded["quantum"]} if "quantum" in recorded else {}

    def _known(self, table: str) -> str:
        folder = self._stored.folder
        names = sorted(path.stem for path in folder.glob("[!.]*.parquet"))
        if table not in names:
            raise UserError(f"{folder} has no table {table!r}, only {', '.join(names)}")
        return table


class OpenedPoints(OpenedResults[Point, Connection]):
    """The results in a folder such as `results/B7`, with the `Model` that made them."""

    _stored: PointResults

    def __init__(self, folder: Path) -> None:
        super().__init__(PointResults(folder))

    def __reduce__(self) -> tuple[Any, ...]:
        return OpenedPoints, (self._stored.folder,)

    @cached_property
    def model(self) -> Model:
        """The model with the campaign's potential, metric and settings, as its tables say."""
        settings = self._stored.settings.get("campaign", {}) | self._settings_of_levels()
        settings.pop("potential", None)  # the user's file may have changed since
        if not (constants := self._stored.constants):
            return _ModelWithoutUnits._on(self._stored.surface(), settings)
        settings["constants"] = consistent_units(constants)
        return Model._on(self._stored.surface(), settings)

    def _point(self, name: str) -> Point:
        row = self._stored.minima.get(name) or self._stored.saddles[name]
        return NamedPoint(row["energy"], coordinates_of(row), name)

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
        return RouteTracer(self._stored.landscape(self.model._surface))


class OpenedFields(OpenedResults[SkyrmeField, FieldConnection]):
    """The results in a folder such as `results/fields/standard/B8`, with their `FieldModel`."""

    _stored: FieldResults

    def __init__(self, folder: Path, threads: int | None) -> None:
        super().__init__(FieldResults(folder))
        name = self._stored.settings["model"].partition("/")[0]  # a study follows its model's name
        kind = FieldModel if self._stored.constants else _FieldModelWithoutUnits
        self.model = kind(name, threads=threads, **self._model_settings(name))

    def __reduce__(self) -> tuple[Any, ...]:
        return OpenedFields, (self._stored.folder, self.model._setting.threads)

    def _model_settings(self, name: str) -> dict[str, Any]:
        """The settings that the tables record, with the units as hbar and MeV."""
        stored, recorded = self._stored, self._stored.model_and_searches
        model = {k: v for k, v in recorded["model_settings"].items() if k not in UNIT_KEYS}
        units = stored.constants or {}
        model |= {key: units[key] for key in PLAIN_UNITS if units.get(key, 0) > 0}
        searches = dict(recorded.get("fields", {}))
        if "vibrations" in recorded:
            searches["vibrations"] = recorded["vibrations"]
        vibrated = stored.about("work/multiplets") if "work/multiplets" in stored else {}
        if "modes" in vibrated.get("settings", {}):
            searches["modes"] = vibrated["settings"]["modes"]
        models = {name: entry_of_stored(name, model)}
        settings = {"seed": recorded.get("seed", 0), "fields": searches, "models": models}
        return settings | self._settings_of_levels()

    def _point(self, name: str) -> SkyrmeField:
        with using_threads(self.model._setting.threads):
            point = self._stored.point(name)
        stored = self._stored.multiplets.get(name)
        known: dict[int, Vibrations] = {self.model._config.fields.modes: stored} if stored else {}
        field = SkyrmeField._measured(point, self.model._setting)
        return replace(field, name=name, _vibrations=known)

    def _connection(self, route: Route) -> FieldConnection:
        minima, saddles = self._names_along(route)
        images, curves, transitions = [], [], []
        for start, name in zip(minima, saddles, strict=False):
            images.append(self._stored.images_from(start, name))
            with using_threads(self.model._setting.threads):
                transition = self._stored.transition_state(name, start)
            if transition:
                transitions.append(replace(transition, saddle=self.saddles[name]._point))
                curves.append(curve_over(transition))
            else:
                curves.append(self._stored.curve_from(start, name))
        return connection_over(
            [self.minima[name] for name in minima],
            [self.saddles[name] for name in saddles],
            images,
            curves,
            transitions if len(transitions) == len(saddles) else None,
        )


class _ModelWithoutUnits(Model):
    """The model of results that do not say which units it had. It never takes the defaults."""

    @property
    def _constants(self) -> Constants:
        raise UserError(_UNKNOWN_UNITS)


class _FieldModelWithoutUnits(FieldModel):
    """The same for fields. `calibrated` still gives it units."""

    @property
    def _has_units(self) -> bool:
        return False

    @property
    def _constants(self) -> Constants:
        raise UserError(_UNKNOWN_UNITS)
