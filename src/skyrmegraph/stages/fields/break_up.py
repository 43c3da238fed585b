"""The rows of branches.parquet for a minimum whose two parts are drawn apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.failure import Remark
from skyrmegraph.field.field import Field
from skyrmegraph.field.paths.continuation import FAILED, Event, tried
from skyrmegraph.field.paths.separation import Parted, separated
from skyrmegraph.field.space import Space
from skyrmegraph.inputs.parameters import tidy
from skyrmegraph.settings.studies import DISTANCE
from skyrmegraph.stages.fields.branch_rows import HELD, MINIMUM, event_row, point_columns
from skyrmegraph.tables.storage import Row


@dataclass(frozen=True, eq=False)
class BreakUp:
    """The rows of one path to break-up, and its fields at the distances that were asked for."""

    rows: list[Row]
    fields: dict[float, Field]


def break_up(
    space: Space,
    name: str,
    minimum: StationaryPoint,
    distances: Sequence[float],
    part: int | None,
    max_steps: int,
    rng: np.random.Generator,
) -> BreakUp:
    """Follow a minimum out to these distances. Without a `part`, it is cut in half."""
    baryons = minimum.baryons
    start = Parted.of(space, minimum.field, baryons, part or baryons // 2)
    own, first = tidy(start.distance), point_columns(minimum)
    rows, fields = [first | {"kind": MINIMUM, "value": own, "listed": True}], {own: start.field}
    for distance in (d for d in distances if d < own):
        note = f"the parts are already {own:.3f} apart in the minimum"
        rows.append(event_row(Event(FAILED, distance, distance, note)))
    for step in separated(space, start, distances, max_steps, rng):
        if isinstance(step, Event):
            rows.append(event_row(step))
            continue
        value, parted = step
        total = energy_of(parted.field)
        row: Row = {"value": value, "total_energy": total}
        row["energy"] = space.interaction(total, baryons)
        rows.append(row)
        if value in distances:
            row["listed"], fields[value] = True, parted.field
            if isinstance(error := tried(partial(parted.energy_error, space, max_steps)), Remark):
                rows.append(event_row(Event(FAILED, value, value, error.note)))
            else:
                row["energy_error"] = error
    label = {"B": baryons, "name": name, "kind": HELD, "parameter": DISTANCE, "listed": False}
    return BreakUp([label | row for row in rows], fields)
