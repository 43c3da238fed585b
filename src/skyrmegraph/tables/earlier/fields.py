"""The minima and saddles of a finished folder, from whichever of its tables still hold them.

The public tables have each point's field and measures. Only work/ has the errors of its inertia
and the metric along its descents: in landscape.parquet, or for an earlier release among the
searches' own findings. There a point is known by its energy, which is stored to the last bit.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import DescentPath, Picture
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.space import MASSLESS_MARGIN, Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.fields.findings import next_descent, point_of
from skyrmegraph.tables.fields.rows import field_of
from skyrmegraph.tables.storage import Row, read_metadata, read_rows
from skyrmegraph.tables.unchanged import Unchanged


class StoredFields:
    """Reads the fields of a folder such as `results/fields/standard/B8`, each when it is used."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._images = folder, dict[str, list[Row]]()
        for row in sorted(_rows(folder / "fields.parquet")[0], key=lambda row: row["image"]):
            self._images.setdefault(row["name"], []).append(row)

    def point(self, listed: Row) -> StationaryPoint:
        """The minimum or saddle in a row of minima.parquet or saddles.parquet."""
        if rows := self._findings.get(listed["energy"]):
            return point_of(rows[0])
        (image,) = (row for row in self._images_of(listed) if row["image"] == 0)
        return point_of(listed | image)

    def images(self, saddle: Row) -> list[Picture]:
        """The fields along a saddle's path, at distances that are negative towards its source."""
        rows = self._images_of(saddle)
        return [Picture(row["distance"], row["energy"], field_of(row)) for row in rows]

    def descents(self, saddle: Row) -> tuple[DescentPath, DescentPath] | None:
        """A saddle's descents to its source and its target; None if work/ no longer has them."""
        if not (found := self._findings.get(saddle["energy"])):
            return None
        rows, at_source = iter(found[1:]), self._images_of(saddle)[0]
        first, second = next_descent(rows), next_descent(rows)
        in_order = first.pictures[-1].energy == at_source["energy"]
        return (first, second) if in_order else (second, first)

    @property
    def search_settings(self) -> dict[str, Any]:
        """The seed and the keys of `fields` that the searches record, if work/ still has them."""
        recorded: dict[str, Any] = {}
        for path in sorted(self._folder.glob("work/[!.]*.parquet")):
            with suppress(OSError, ValueError, KeyError, TypeError):  # it is named when it is used
                recorded |= read_metadata(path)["settings"]
        counts = {key: recorded[key] for key in ("modes", "vibrations") if key in recorded}
        return {"seed": recorded.get("seed", 0), "fields": recorded.get("fields", {}) | counts}

    @property
    def capped_margin(self) -> float | None:
        """The margin of fields whose box does not reach as far as the theory's usual one.

        Earlier releases gave no pion a wider margin than a massless one, and did not record it.
        """
        if not self._images:
            return None
        field = field_of(next(iter(self._images.values()))[0])
        reach = min(axis.reach for axis in field.grid.axes)
        cap = MASSLESS_MARGIN * hedgehog(field.theory).unit
        return cap if 0.99 * cap < reach < 0.99 * Space.of(field.theory).resolution.margin else None

    def _images_of(self, listed: Row) -> list[Row]:
        if listed["name"] not in self._images:
            raise UserError(f"{self._folder / 'fields.parquet'} has no field {listed['name']}")
        return self._images[listed["name"]]

    @cached_property
    def _findings(self) -> dict[float, list[Row]]:
        """By energy, the row of each minimum and saddle in work/, with the rows that follow it."""
        catalogued, work = self._folder / "work/landscape.parquet", self._folder / "work"
        paths = [catalogued] if catalogued.is_file() else sorted(work.glob("[!.]*.parquet"))
        findings: dict[float, list[Row]] = {}
        for rows, about in map(_rows, paths):
            for i, row in enumerate(rows if about["table"] == "field_findings" else []):
                if row["kind"] in ("found", "saddle"):
                    findings.setdefault(row["energy"], rows[i:])
        return findings


def _rows(path: Path) -> tuple[list[Row], dict[str, Any]]:
    """A table's rows, whose fields stay on disk, and its metadata."""
    as_opened, (rows, about) = Unchanged(path), read_rows(path, lazily=True)

    def checked(fetch: Callable[[], Floats]) -> Floats:
        as_opened.require()
        return fetch()

    return [row | {"coefficients": partial(checked, row["coefficients"])} for row in rows], about
