"""Fields' minima, saddles and failures as rows: what each job found, and the named landscape.

A minimum is a row of the kind "found". A transition state is one of the kind "saddle", and then for
each descent a "leg" for each segment, its "picture" rows and its "end".
"""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, fields, replace

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.attempts import KINDS, Attempt, Candidate
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownMinimum, KnownSaddle
from skyrmegraph.field.explore.saddle_tasks import SearchTask
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import DescentPath, Picture, TransitionState
from skyrmegraph.field.extrapolation import Body
from skyrmegraph.field.failure import Remark
from skyrmegraph.field.field import Field
from skyrmegraph.field.paths.segments import PathSegment
from skyrmegraph.files import PathLike
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.tables.fields.rows import field_of, field_row
from skyrmegraph.tables.storage import Row, read_rows

_MEASURES = [measure.name for measure in fields(StationaryPoint) if measure.type in (float, Floats)]


def attempt_rows(*attempts: Attempt) -> Iterator[Row]:
    """The attempts as the rows of a table of the kind "field_findings"."""
    return (row for attempt in attempts for row in _rows_of(attempt))


def _rows_of(attempt: Attempt) -> Iterator[Row]:
    label = {"kind": attempt.kind, "start": attempt.start}
    yield label | {"note": attempt.repeats, "undecided": attempt.undecided}
    for result in [] if attempt.repeats else attempt.results:
        if isinstance(result, Remark):
            yield {"kind": "remark"} | asdict(result)
        elif isinstance(result, Candidate):
            yield {"kind": "candidate"} | field_row(result.field)
        elif isinstance(result, StationaryPoint):
            yield _row_with_symmetries("found", result)
        else:
            yield _row_with_symmetries("saddle", result.saddle)
            for descent in result.descents:
                yield from descent_rows(descent)


def descent_rows(descent: DescentPath) -> Iterator[Row]:
    """The rows of a descent, which `next_descent` reads back."""
    yield from map(_segment_row, descent.segments)
    for picture in descent.pictures:
        where = {"distance": picture.distance, "energy": picture.energy}
        yield {"kind": "picture"} | where | field_row(picture.field)
    gluing = [asdict(descent.along_valley)] if descent.along_valley else []
    yield point_row("end", descent.end) | {"sign": descent.sign, "symmetries": gluing}


def read_attempts(paths: Iterable[PathLike], lazily: bool = True) -> list[Attempt]:
    """The attempts in these tables, in order. Their fields stay on disk if read `lazily`."""
    attempts: list[Attempt] = []
    by_start: dict[str, Attempt] = {}
    for path in paths:
        rows = iter(read_rows(path, lazily)[0])
        for row in rows:
            if row["kind"] in KINDS:
                shared = by_start[row["note"]].results if row["note"] in by_start else []
                about = row["kind"], row["start"], shared, row["note"], bool(row["undecided"])
                attempts.append(Attempt(*about))
                by_start[row["start"]] = attempts[-1]
            elif row["kind"] == "candidate":
                attempts[-1].results.append(Candidate(field_of(row)))
            elif row["kind"] == "remark":
                attempts[-1].results.append(Remark(row["status"], row["note"]))
            elif row["kind"] == "found":
                attempts[-1].results.append(_point_with_symmetries(row))
            else:
                descents = next_descent(rows), next_descent(rows)
                attempts[-1].results.append(TransitionState(_point_with_symmetries(row), descents))
    return attempts


def part_rows(parts: Iterable[Field]) -> Iterator[Row]:
    """The minima that larger starts are built from, as "fields". The metadata gives `baryons`."""
    return ({"name": str(rank), "image": 0} | field_row(part) for rank, part in enumerate(parts, 1))


def read_parts(paths: Iterable[PathLike]) -> dict[int, list[Field]]:
    """The fields in tables that `part_rows` filled, by B."""
    return {about["baryons"]: list(map(field_of, rows)) for rows, about in map(read_rows, paths)}


def task_rows(tasks: Iterable[SearchTask]) -> Iterator[Row]:
    """Search tasks as the rows of a table of the kind "field_aims": one for each end."""
    for task in tasks:
        yield from ({"start": task.name, "turn": task.turn} | field_row(end) for end in task.ends)


def read_tasks(path: PathLike) -> tuple[list[SearchTask], float]:
    """The search tasks in a table that `task_rows` filled, and the ceiling in its metadata."""
    rows, about = read_rows(path, lazily=True)
    ends = itertools.groupby(rows, lambda row: (row["start"], row["turn"]))
    tasks = [SearchTask(name, tuple(map(field_of, same)), turn) for (name, turn), same in ends]
    return tasks, float(about["ceiling"])


def measured_row(point: StationaryPoint) -> Row:
    """What was measured of a field, without the field."""
    names = *_MEASURES, "radius", "inertia", "coordinates"
    values = {name: getattr(point, name) for name in names}
    return {name: v.ravel() if isinstance(v, np.ndarray) else v for name, v in values.items()}


def point_row(kind: str, point: StationaryPoint) -> Row:
    """The row of a minimum or saddle, with its field."""
    bodies = [body.numbers for body in point.bodies]
    return (
        {"kind": kind, "bodies": bodies, "undecided": point.undecided}
        | measured_row(point)
        | field_row(point.field)
    )


def point_of(row: Row) -> StationaryPoint:
    """The minimum or saddle in a row."""
    field = field_of(row)
    stored = [Body(np.array(numbers)) for numbers in row.get("bodies", [])]
    return StationaryPoint(
        field,
        **{name: row[name] for name in _MEASURES},
        bodies=stored or [Body.of(field)],  # the public tables hold no errors of a body
        coordinates=_particles(row["coordinates"], -1, 7),
        undecided=bool(row.get("undecided")),
    )


def _row_with_symmetries(kind: str, point: StationaryPoint) -> Row:
    """A point's row with its group and signs, which many later jobs would each find again."""
    row = point_row(kind, point)
    with suppress(UserError):  # a job that needs the signs will meet this trouble, and report it
        row["symmetries"] = list(map(asdict, point.stored_symmetries or point.symmetries))
    return row


def _point_with_symmetries(row: Row) -> StationaryPoint:
    point = point_of(row)
    point.stored_symmetries.extend(group_of(row["symmetries"] or []))
    return point


def _segment_row(segment: PathSegment) -> Row:
    return {
        "kind": "leg",
        "distances": segment.distances,
        "energies": segment.energies,
        "kinetic": segment.kinetic.ravel(),
        "coordinates": None if segment.coordinates is None else segment.coordinates.ravel(),
        "multipoles": np.ascontiguousarray(segment.multipoles).view(float).ravel(),
        "charges": None if segment.charges is None else segment.charges.ravel(),
        "shells": None if segment.shells is None else segment.shells.ravel(),
        "symmetries": list(map(asdict, segment.start)),
        "fixing": list(map(asdict, segment.stabiliser)),
        "length_error": segment.length_error,
        "sign": segment.sign,
    } | (field_row(segment.top) if segment.top else {})


def next_descent(rows: Iterator[Row]) -> DescentPath:
    """Read one descent from these rows."""
    segments, pictures = [], []
    while (row := next(rows))["kind"] != "end":
        if row["kind"] == "picture":
            pictures.append(Picture(row["distance"], row["energy"], field_of(row)))
            continue
        start, stabiliser = group_of(row["symmetries"]), group_of(row["fixing"])
        kinetic = row["kinetic"].reshape(-1, 7, 7)
        particles = _particles(row["coordinates"], len(kinetic), -1, 7)
        along = row["distances"], row["energies"], kinetic, particles
        multipoles = np.array(row["multipoles"]).view(complex).reshape(-1, 1, 16, 8)
        charges, shells = row["charges"], row["shells"]
        charges = None if charges is None else np.float32(charges).reshape(len(kinetic), -1)
        shells = None if shells is None else shells.reshape(len(kinetic), -1)
        electric = multipoles, charges, shells
        top = row["length_error"], None if row["cells"] is None else field_of(row), row["sign"]
        segments.append(PathSegment(*along, start, stabiliser, *electric, *top))
    gluing = group_of(row["symmetries"] or [])
    return DescentPath(segments, point_of(row), pictures, row["sign"], *gluing)


def group_of(cell: Iterable[Row]) -> list[SymmetryOperation]:
    """The symmetry operations that are stored in one cell of a table."""
    return [
        SymmetryOperation(np.array(k["g"]), np.array(k["h"]), k["sign"], k["mirror"]) for k in cell
    ]


def _particles(cell: Floats | None, *shape: int) -> Floats | None:
    return None if cell is None else np.array(cell).reshape(shape)


def landscape_rows(landscape: FieldLandscape) -> Iterator[Row]:
    """A landscape as rows of "field_findings". Each descent keeps only its last two pictures."""
    for minimum in landscape.minima:
        label = {"name": minimum.name, "starts": minimum.starts, "vertex": minimum.vertex}
        yield (
            _row_with_symmetries("found", minimum.point) | label | {"undecided": minimum.undecided}
        )
    for saddle in landscape.saddles:
        source, target = (landscape.minima[end].name for end in saddle.ends)
        label = {"name": saddle.name, "starts": saddle.starts, "source": source, "target": target}
        yield _row_with_symmetries("saddle", saddle.point) | label
        for descent in saddle.descents:
            yield from descent_rows(replace(descent, pictures=descent.pictures[-2:]))


def read_field_landscape(path: PathLike) -> FieldLandscape:
    """The landscape in a table that a rule hands on. Its fields stay on disk."""
    return landscape_of(read_rows(path, lazily=True)[0])


def landscape_of(stored: Iterable[Row]) -> FieldLandscape:
    """The landscape that `landscape_rows` stored."""
    landscape, rows = FieldLandscape([], []), iter(stored)
    indices: dict[str, int] = {}
    for row in rows:
        known, name = (_point_with_symmetries(row), row["starts"]), row["name"]
        if row["kind"] == "found":
            indices[name] = len(landscape.minima)
            flags = row["vertex"], bool(row["undecided"])
            landscape.minima.append(KnownMinimum(*known, *flags, name=name))
        else:
            descents = next_descent(rows), next_descent(rows)
            ends = indices[row["source"]], indices[row["target"]]
            landscape.saddles.append(KnownSaddle(*known, descents, ends, name=name))
    return landscape
