"""The rows of branches.parquet: each branch or break-up at each value, and the events they meet."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.explore.branch_following import Section
from skyrmegraph.field.explore.field_landscape import KnownPoint, KnownSaddle
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.failure import Remark
from skyrmegraph.field.field import Field
from skyrmegraph.field.paths.continuation import (
    FAILED,
    FOLD,
    MEETS_A_MINIMUM,
    Event,
    Stretch,
    tried,
)
from skyrmegraph.field.paths.separation import Parted, separated
from skyrmegraph.field.space import Space
from skyrmegraph.inputs.parameters import Parameter, tidy
from skyrmegraph.settings.studies import DISTANCE
from skyrmegraph.tables.storage import Row

MINIMUM, HELD = "minimum", "held"
CROSSING, ENDS_CHANGE, MERGER, NEW_MINIMUM = "crossing", "ends_change", "merger", "new_minimum"


@dataclass(frozen=True, eq=False)
class Branch:
    """A minimum or saddle, and its stretches by the value that each leads to."""

    name: str
    kind: str
    stretches: Mapping[float, Stretch]


def branch_rows(
    baryons: int,
    parameter: Parameter,
    branches: Sequence[Branch],
    sections: Mapping[float, Section],
) -> list[Row]:
    """The table of one B, from its branches and its landscapes at the listed values."""
    curves = {branch.name: _curve(branch, parameter, sections) for branch in branches}
    rows: list[Row] = []
    for branch in branches:
        label, curve = {"name": branch.name, "kind": branch.kind}, curves[branch.name]
        events = [*_along(branch, parameter, sections), *_in_sections(branch, sections)]
        events += _changes_of_ends(curve, parameter, sections)
        rows += [label | row for row in (*curve, *events)]
    minima = {b.name: curves[b.name] for b in branches if b.kind == MINIMUM}
    if parameter.changes_fields:
        rows += _crossings(minima)
    _pair_folds(rows, curves)
    for value, section in sections.items():
        for minimum in (m for m in section.landscape.minima if not m.starts):
            new = {"event": NEW_MINIMUM, "note": "no branch leads to it", "value_error": 0.0}
            place = {"name": minimum.name, "kind": MINIMUM, "value": value}
            rows.append(place | _measured(minimum, section) | new)
    return [{"B": baryons, "parameter": parameter.name, "listed": False} | row for row in rows]


def event_row(event: Event) -> Row:
    """The columns of an event, which is placed in the middle of the step that met it."""
    middle, half = (event.after + event.before) / 2, abs(event.before - event.after) / 2
    return {"event": event.kind, "value": middle, "value_error": half, "note": event.note}


def point_columns(point: StationaryPoint) -> Row:
    """The columns of a minimum or saddle that has been measured with its errors."""
    row = {name: getattr(point, name) for name in ("energy", "energy_error", "total_energy")}
    row |= {"symmetry_group": point.shape.group_name, "point_group": point.point_group}
    row |= {"lowest_frequency": point.frequencies[0]}
    return row


def _main_stops(parameter: Parameter, values: Sequence[float]) -> list[float]:
    """The stops on the ways to the outermost values. Other values lie on short side tracks."""
    if not parameter.changes_fields:
        return []
    ends = min(parameter.own, *values), max(parameter.own, *values)
    return list(dict.fromkeys(stop for end in ends for stop in parameter.way_to(end)))


def _curve(branch: Branch, parameter: Parameter, sections: Mapping[float, Section]) -> list[Row]:
    """A row for each verified step, in order of value, with errors at the listed values."""
    steps: dict[float, Row] = {}
    for stop in _main_stops(parameter, list(sections)):
        steps |= {step.value: asdict(step) for step in branch.stretches[stop].steps}
    for value, section in sections.items():
        own = branch.stretches[value].steps if branch.stretches else []
        steps |= {step.value: asdict(step) for step in own if step.value == value}
        for known in _arrivals(branch.name, section):
            steps[value] = _measured(known, section) | steps.get(value, {"value": value})
    return [steps[value] | {"listed": value in sections} for value in sorted(steps)]


def _arrivals(name: str, section: Section) -> list[KnownPoint]:
    points: list[KnownPoint] = [*section.landscape.minima, *section.landscape.saddles]
    return [known for known in points if name in known.starts]


def _measured(known: KnownPoint, section: Section) -> Row:
    row = point_columns(known.point)
    if isinstance(known, KnownSaddle):
        row["source"], row["target"] = (section.landscape.minima[end].name for end in known.ends)
    return row


def _along(
    branch: Branch, parameter: Parameter, sections: Mapping[float, Section]
) -> Iterator[Row]:
    """The events that the steps met. A side track adds only an end that the main way passed."""
    main = _main_stops(parameter, list(sections))
    passed = [step.value for stop in main for step in branch.stretches[stop].steps]
    for stop, stretch in branch.stretches.items():
        overtaken = bool(passed) and min(passed) < stop < max(passed)
        for event in stretch.events:
            if stop in main:
                yield event_row(event)
            elif overtaken and event.kind in (FOLD, FAILED):
                lost = "the search lost the branch on the way here, though it goes on beyond"
                note = lost if event.kind == FOLD else event.note
                yield event_row(Event(FAILED, stop, stop, note))


def _in_sections(branch: Branch, sections: Mapping[float, Section]) -> Iterator[Row]:
    for value, section in sections.items():
        if branch.name in section.failures:
            yield event_row(Event(FAILED, value, value, section.failures[branch.name]))
        for known in _arrivals(branch.name, section):
            if known.name != branch.name:
                same = Event(MERGER, value, value, f"here it is the same field as {known.name}")
                yield event_row(same) | {"other": known.name}


def _changes_of_ends(
    curve: Sequence[Row], parameter: Parameter, sections: Mapping[float, Section]
) -> Iterator[Row]:
    """Minima that are on no branch cannot be compared between values, and so count as one."""

    def ends(row: Row) -> list[str]:
        followed = {m.name for m in sections[row["value"]].landscape.minima if m.starts}
        names = row["source"], row["target"]
        return sorted(name if name in followed else "a new minimum" for name in names)

    for low, high in itertools.pairwise(row for row in curve if "source" in row):
        if ends(low) != ends(high):
            note = ", but ".join(
                f"{' and '.join(ends(row))} at {parameter.name} = {row['value']:g}"
                for row in (low, high)
            )
            yield event_row(Event(ENDS_CHANGE, low["value"], high["value"], f"it joins {note}"))


def _crossings(minima: Mapping[str, Sequence[Row]]) -> Iterator[Row]:
    """Where two minima change places, by interpolation. The errors of their energies blur that."""
    curves = {
        name: PchipInterpolator(*np.array([(row["value"], row["energy"]) for row in rows]).T)
        for name, rows in minima.items()
        if len(rows) > 1
    }
    for (name, one), (other_name, other) in itertools.combinations(curves.items(), 2):
        values = np.union1d(one.x, other.x)
        values = values[
            (values >= max(one.x[0], other.x[0])) & (values <= min(one.x[-1], other.x[-1]))
        ]
        gaps = one(values) - other(values)
        for i in np.flatnonzero(np.diff(gaps < 0)):
            place = brentq(lambda x, one=one, other=other: one(x) - other(x), *values[i : i + 2])
            slope = (gaps[i + 1] - gaps[i]) / (values[i + 1] - values[i])
            doubt = math.hypot(*(_error_near(minima[each], place) for each in (name, other_name)))
            error = abs(place - values[i] + gaps[i] / slope) + doubt / abs(slope)
            note = f"{name if slope < 0 else other_name} is the lower at larger values"
            yield {"name": name, "kind": MINIMUM, "other": other_name, "event": CROSSING} | {
                "value": place,
                "value_error": error,
                "energy": float(one(place)),
                "note": note,
            }


def _error_near(curve: Sequence[Row], value: float) -> float:
    known = [
        (abs(row["value"] - value), row["energy_error"]) for row in curve if "energy_error" in row
    ]
    return float(min(known)[1]) if known else 0.0


def _pair_folds(rows: Sequence[Row], curves: Mapping[str, Sequence[Row]]) -> None:
    """Name each other as `other`: a saddle and one of its minima that vanish together."""
    folds = [row for row in rows if row.get("event") == FOLD]
    for top, bottom in itertools.permutations(folds, 2):
        ends = {row.get(end) for row in curves[top["name"]] for end in ("source", "target")}
        # Near a fold the barrier is under the grid's ripples, so either may be lost a step sooner.
        near = 2 * (top["value_error"] + bottom["value_error"])
        meets = top["note"] == MEETS_A_MINIMUM and bottom["name"] in ends
        if meets and abs(top["value"] - bottom["value"]) <= near:
            top["other"], bottom["other"] = bottom["name"], top["name"]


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
