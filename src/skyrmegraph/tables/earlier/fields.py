"""What the folders of fields of release 1.2 and before lack, recovered from what they hold."""

from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import DescentPath
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.space import MASSLESS_MARGIN, Space
from skyrmegraph.tables.fields.findings import next_descent, point_of
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row, read_metadata, read_rows


class UncataloguedFindings:
    """The searches' own findings, where release 1.1 kept the descents and the errors of inertia.

    They have no names. A point is known by its energy, which is stored to the last bit.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def point(self, listed: Row) -> StationaryPoint | None:
        """The point in a row of minima.parquet or saddles.parquet, if work/ still has it."""
        rows = self._by_energy.get(listed["energy"])
        return point_of(rows[0]) if rows else None

    def descents(self, saddle: Row, at_source: float) -> tuple[DescentPath, DescentPath] | None:
        """A saddle's descents, that to its source first. `at_source` is the energy at that end."""
        if not (found := self._by_energy.get(saddle["energy"])):
            return None
        rows = iter(found[1:])
        first, second = next_descent(rows), next_descent(rows)
        return (first, second) if first.pictures[-1].energy == at_source else (second, first)

    @cached_property
    def _by_energy(self) -> dict[float, list[Row]]:
        """The row of each minimum and saddle, with the rows that follow it."""
        findings: dict[float, list[Row]] = {}
        for path in sorted(self._folder.glob("work/[!.]*.parquet")):
            rows, about = read_rows(path, lazily=True)
            for i, row in enumerate(rows if about["table"] == "field_findings" else []):
                if row["kind"] in ("found", "saddle"):
                    findings.setdefault(row["energy"], rows[i:])
        return findings


def unrecorded_settings(results: Results, stored_field: Field | None) -> dict[str, Any]:
    """The settings that now stand with the minima, as far as the other tables have them."""
    recorded: dict[str, Any] = {}
    for path in sorted(results.folder.glob("work/[!.]*.parquet")):
        with suppress(OSError, ValueError, KeyError, TypeError):  # it is named when it is used
            recorded |= read_metadata(path)["settings"]
    quantized = results.about("spectrum").get("settings", {}) if "spectrum" in results else {}
    model = quantized.get("model_settings", {}) | results.settings["space"]
    if "margin" not in model and stored_field and (margin := _capped_margin(stored_field)):
        model["margin"] = margin
    searches = {key: recorded[key] for key in ("seed", "fields", "vibrations") if key in recorded}
    return searches | {"model_settings": model}


def _capped_margin(field: Field) -> float | None:
    """The margin of a field whose box does not reach as far as the theory's usual one.

    No pion got a wider margin than a massless one, and that margin was not recorded.
    """
    reach = min(axis.reach for axis in field.grid.axes)
    cap = MASSLESS_MARGIN * hedgehog(field.theory).unit
    return cap if 0.99 * cap < reach < 0.99 * Space.of(field.theory).resolution.margin else None
