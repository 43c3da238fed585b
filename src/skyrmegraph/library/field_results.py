"""The stored results of a field theory."""

import math
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from skyrmegraph.field.explore.transition_states import Picture, TransitionState
from skyrmegraph.inputs.units import PLAIN_UNITS, UNIT_KEYS
from skyrmegraph.library.field_connection import FieldConnection, connection_over, curve_over
from skyrmegraph.library.field_model import FieldModel
from skyrmegraph.library.results import StoredResults
from skyrmegraph.library.skyrme_field import SkyrmeField
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import using_threads
from skyrmegraph.network.routes import Route
from skyrmegraph.tables.earlier.fields import StoredFields
from skyrmegraph.tables.storage import Row, read_rows


class FieldResults(StoredResults[SkyrmeField, FieldConnection]):
    """The results in a folder such as `results/fields/standard/B8`, with their `FieldModel`."""

    def __init__(self, folder: Path, threads: int | None) -> None:
        super().__init__(folder)
        self._stored = StoredFields(folder)
        name = self._settings["model"].partition("/")[0]  # a study follows its model's name
        self.model = FieldModel(name, threads=threads, **self._model_settings(name))

    def _model_settings(self, name: str) -> dict[str, Any]:
        """The settings that the tables record. The units are those that the levels came out in."""
        about = self._about("spectrum")
        quantized, units = about.get("settings", {}), about.get("constants", {})
        entry = quantized.get("model_settings", {}) | self._settings["space"]
        entry = {key: value for key, value in entry.items() if key not in UNIT_KEYS}
        if "margin" not in entry and (margin := self._stored.capped_margin):
            entry["margin"] = margin
        entry |= {k: units[k] for k in PLAIN_UNITS if units.get(k, math.nan) > 0}
        return self._stored.search_settings | self._settings_of_levels() | {"models": {name: entry}}

    def _minimum(self, name: str) -> SkyrmeField:
        return self._field(self._minimum_rows[name])

    def _saddle(self, name: str) -> SkyrmeField:
        return self._field(self._saddle_rows[name])

    def _field(self, row: Row) -> SkyrmeField:
        with using_threads(self.model._setting.threads):
            point = self._stored.point(row)
        return replace(SkyrmeField._measured(point, self.model._setting), name=row["name"])

    def _connection(self, route: Route) -> FieldConnection:
        names, tops = self._names_along(route)
        minima, saddles = [self.minima[n] for n in names], [self.saddles[n] for n in tops]
        images, curves, transitions = [], [], []
        for start, saddle, name in zip(names, saddles, tops, strict=False):
            row = self._saddle_rows[name]
            way = 1 if row["source"] == start else -1
            kept = self._stored.images(row)[::way]
            images.append([replace(image, distance=way * image.distance) for image in kept])
            with using_threads(self.model._setting.threads):
                descents = self._stored.descents(row)
            if descents:
                transitions.append(
                    TransitionState(saddle._point, descents if way > 0 else descents[::-1])
                )
                curves.append(curve_over(transitions[-1]))
            else:
                curves.append(self._curve(start, name, images[-1]))
        whole = len(transitions) == len(saddles)
        return connection_over(minima, saddles, images, curves, transitions if whole else None)

    def _curve(self, start: str, saddle: str, images: list[Picture]) -> Floats:
        """Distances and energies (2, n) over a saddle: from paths.parquet, or else its images."""
        rows = self._paths
        stops = [i for i, row in enumerate(rows) if row["point"]]
        for before, top, after in zip(stops, stops[1:], stops[2:], strict=False):
            if rows[top]["point"] == saddle:
                way = 1 if rows[before]["point"] == start else -1
                piece = rows[before : after + 1][::way]
                return np.array([(way * row["distance"], row["energy"]) for row in piece]).T
        return np.array([(image.distance, image.energy) for image in images]).T

    @cached_property
    def _paths(self) -> list[Row]:
        self._as_opened.require()
        path = self._folder / "paths.parquet"
        return read_rows(path)[0] if path.is_file() else []
