"""What the jobs that follow a parameter hand on: a stretch of one branch, or all at one value."""

from dataclasses import asdict
from typing import Any

import numpy as np

from skyrmegraph.field.explore.branch_following import Section
from skyrmegraph.field.field import FREE, Field
from skyrmegraph.field.optimize.modes import Modes
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.continuation import BranchPoint, Event, Step, Stretch, Symmetry
from skyrmegraph.files import PathLike
from skyrmegraph.tables.fields.findings import read_field_landscape
from skyrmegraph.tables.fields.rows import field_of, field_row
from skyrmegraph.tables.storage import Row, read_metadata, read_rows

_MEASURES = ("total_energy", "degree", "residual")


def stretch_table(stretch: Stretch) -> tuple[list[Row], dict[str, Any]]:
    """The rows of "fields" for a stretch's last field and its modes, and the rest as metadata."""
    about: dict[str, Any] = {
        "steps": list(map(asdict, stretch.steps)),
        "events": list(map(asdict, stretch.events)),
    }
    if not stretch.end:
        return [], about
    point = stretch.end.point
    field, modes = point.field, point.modes
    rows = [{"name": "end", "image": 0} | field_row(field)]
    vectors = field.at_all_nodes(np.array([*modes.vectors, *modes.buffer]))
    for number, vector in enumerate(vectors, 1):
        mode = Field(field.theory, field.grid, vector.astype(float))
        rows.append({"name": "mode", "image": number} | field_row(mode))
    about |= {"value": stretch.end.value, "curvatures": modes.curvatures.tolist()}
    if stretch.end.earlier:
        about["earlier"] = asdict(stretch.end.earlier)
    return rows, about | {name: float(getattr(point, name)) for name in _MEASURES}


def read_stretch(path: PathLike, with_end: bool = True) -> Stretch:
    """The stretch that `stretch_table` stored; without its last field unless that is wanted."""
    about = read_metadata(path)
    steps, events = [Step(**s) for s in about["steps"]], [Event(**e) for e in about["events"]]
    if not (with_end and "value" in about):
        return Stretch(steps, events, None)
    end, *others = read_rows(path)[0]
    vectors = np.array([field_of(row).coefficients[FREE].ravel() for row in others], np.float32)
    count = len(about["curvatures"])
    modes = Modes(np.array(about["curvatures"]), vectors[:count], vectors[count:])
    point = ConvergedField(field_of(end), modes=modes, **{name: about[name] for name in _MEASURES})
    earlier = Symmetry(**about["earlier"]) if "earlier" in about else None
    return Stretch(steps, events, BranchPoint(about["value"], point, earlier))


def read_section(path: PathLike) -> Section:
    """A stored landscape, with the `failures` in its metadata."""
    return Section(read_field_landscape(path), read_metadata(path)["failures"])


def branch_field_row(name: str, value: float, field: Field) -> Row:
    """A row of "fields" for a branch at one value, which is named as 8-1@0.5."""
    return {"name": f"{name}@{value:.12g}", "image": 0} | field_row(field)


def read_branch_fields(path: PathLike) -> dict[tuple[str, float], Field]:
    """The fields that `branch_field_row` stored, by branch and value. They stay on disk."""
    rows = ((row["name"].rpartition("@"), row) for row in read_rows(path, lazily=True)[0])
    return {(name, float(value)): field_of(row) for (name, _, value), row in rows}
