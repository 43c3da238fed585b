"""What the reader of a folder adds for fields: each minimum and saddle, whole, by its name.

fields.parquet has the fields that are drawn. work/landscape.parquet has, under the same names, what
quantization needs beside them: the errors of each inertia, and the metric along each descent.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownPoint, KnownSaddle
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import Picture, TransitionState
from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.tables.earlier.fields import UncataloguedFindings, unrecorded_settings
from skyrmegraph.tables.fields.findings import landscape_of, point_of
from skyrmegraph.tables.fields.multiplets import read_multiplets
from skyrmegraph.tables.fields.rows import field_of, field_row
from skyrmegraph.tables.results import LANDSCAPE, Results
from skyrmegraph.tables.storage import Row


@dataclass(frozen=True, eq=False)
class Image(Picture):
    """A stored field. `number` is 0 for a minimum or saddle, and negative towards a source."""

    number: int


class FieldResults(Results):
    """The tables of a folder such as `results/fields/standard/B8`. Its fields stay on disk."""

    @cached_property
    def landscape(self) -> FieldLandscape:
        """The minima and saddles with their descents, as they are quantized. It needs work/."""
        return landscape_of(self.rows(LANDSCAPE, lazily=True))

    @cached_property
    def model_and_searches(self) -> dict[str, Any]:
        """`model_settings` and, as far as they are recorded, `seed`, `fields` and `vibrations`."""
        if "model_settings" in self.settings:
            return self.settings
        any_field = next((images[0].field for images in self.images.values()), None)
        return unrecorded_settings(self, any_field)

    def point(self, name: str) -> StationaryPoint:
        """The minimum or saddle of this name. Without work/, its inertia has no errors."""
        if known := self._known.get(name):
            return known.point
        listed = self.minima.get(name) or self.saddles[name]
        if self._uncatalogued and (point := self._uncatalogued.point(listed)):
            return point
        return point_of(listed | field_row(self.stationary(name).field))

    def transition_state(self, saddle: str, start: str) -> TransitionState | None:
        """A saddle with its descents, that to the minimum `start` first; None without work/."""
        descents = None
        if isinstance(known := self._known.get(saddle), KnownSaddle):
            descents = known.descents
        elif self._uncatalogued:
            at_source = self._images_of(saddle)[0].energy
            descents = self._uncatalogued.descents(self.saddles[saddle], at_source)
        if descents is None:
            return None
        from_source = self.saddles[saddle]["source"] == start
        return TransitionState(self.point(saddle), descents if from_source else descents[::-1])

    @cached_property
    def multiplets(self) -> dict[str, tuple[list[SymmetryOperation], list[Multiplet]]]:
        """By name, each vertex's group and its multiplets, without their modes or barriers.

        Those of an earlier release are left out if they lack a Coriolis coupling.
        """
        stored = (
            read_multiplets(self.path_of("work/multiplets")) if "work/multiplets" in self else {}
        )
        return {
            name: (group, [replace(one, barrier=None) for one in own])
            for name, (group, own) in stored.items()
            if all(one.coriolis is not None for one in own)
        }

    @cached_property
    def _known(self) -> dict[str, KnownPoint]:
        if LANDSCAPE not in self:
            return {}
        return {known.name: known for known in (*self.landscape.minima, *self.landscape.saddles)}

    @cached_property
    def _uncatalogued(self) -> UncataloguedFindings | None:
        return None if self.landscape_hash else UncataloguedFindings(self.folder)

    @cached_property
    def images(self) -> dict[str, list[Image]]:
        """The stored fields by name: a minimum alone, or a saddle among its descents' images."""
        return self._images_in("fields")

    @cached_property
    def displacements(self) -> dict[str, list[Image]]:
        """Minima displaced both ways along some of their modes, by the labels of those modes."""
        return (
            self._images_in("work/mode_displacements") if "work/mode_displacements" in self else {}
        )

    def stationary(self, name: str) -> Image:
        """The image that is the minimum or saddle of this name."""
        return next(image for image in self._images_of(name) if image.number == 0)

    def images_from(self, start: str, saddle: str) -> list[Image]:
        """The images over a saddle, from the minimum `start` to its other one."""
        images = self._images_of(saddle)
        if self.saddles[saddle]["source"] == start:
            return images
        return [replace(image, distance=-image.distance) for image in images[::-1]]

    def curve_from(self, start: str, saddle: str) -> Floats:
        """Distances and energies (2, n) over a saddle: from paths.parquet, or else its images."""
        rows = self._paths
        stops = [i for i, row in enumerate(rows) if row["point"]]
        for before, top, after in zip(stops, stops[1:], stops[2:], strict=False):
            if rows[top]["point"] == saddle:
                way = 1 if rows[before]["point"] == start else -1
                piece = rows[before : after + 1][::way]
                return np.array([(way * row["distance"], row["energy"]) for row in piece]).T
        return np.array([(x.distance, x.energy) for x in self.images_from(start, saddle)]).T

    def steps_along(self, route: Any) -> list[tuple[str, str, str, list[Image]]]:
        """Each step of a route, in order: its minimum, saddle and next minimum, and its images."""
        minima = [route.source, *route.via, route.target]
        return [
            (start, saddle, end, self.images_from(start, saddle))
            for (start, end), saddle in zip(pairwise(minima), route.saddles, strict=True)
        ]

    def saddles_by_interest(self) -> pd.DataFrame:
        """The saddles: first those on the graph's edges, then on lowest routes, then the rest."""
        names = [
            name for kind in ("edges", "barriers") for on in self[kind]["saddles"] for name in on
        ]
        saddles = self["saddles"].sort_values("energy").set_index("name", drop=False)
        return saddles.loc[list(dict.fromkeys([*names, *saddles["name"]]))]

    @cached_property
    def _paths(self) -> list[Row]:
        return self.rows("paths") if "paths" in self else []

    def _images_of(self, name: str) -> list[Image]:
        if name not in self.images:
            raise UserError(f"{self.path_of('fields')} has no field {name}")
        return self.images[name]

    def _images_in(self, table: str) -> dict[str, list[Image]]:
        by_name: dict[str, list[Image]] = {}
        for row in sorted(self.rows(table, lazily=True), key=lambda row: row["image"]):
            image = Image(row["distance"] or 0.0, row["energy"], field_of(row), row["image"])
            by_name.setdefault(row["name"], []).append(image)
        return by_name
