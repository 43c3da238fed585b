"""The part of `FieldModel` that combines fields and follows them, and what `follow` returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skyrmegraph.errors import UserError
from skyrmegraph.field.cost import require_memory
from skyrmegraph.field.explore.branch_following import BranchFollower, kind_of
from skyrmegraph.field.explore.field_landscape import FieldLandscape
from skyrmegraph.field.explore.transition_states import TransitionState, Verified
from skyrmegraph.field.field import Field
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.continuation import BranchPoint
from skyrmegraph.field.starts.arranging import combined, shifted
from skyrmegraph.files import PathLike
from skyrmegraph.inputs import arguments
from skyrmegraph.inputs.parameters import Parameter, tidy
from skyrmegraph.library.fields.classical import _AT_REST, ClassicalModel
from skyrmegraph.library.fields.connection import FieldConnection
from skyrmegraph.library.fields.skyrme_field import Setting, SkyrmeField, plotted
from skyrmegraph.model.streams import Stream
from skyrmegraph.model.structure import real_array
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.studies import DISTANCE, Vary
from skyrmegraph.stages.fields.branch_levels import level_rows
from skyrmegraph.stages.fields.branch_rows import Branch, branch_rows, break_up
from skyrmegraph.stages.fields.units import constants_of
from skyrmegraph.tables.storage import Row, as_frame

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class FieldBranches:
    """Minima and saddles against a parameter. `table` has the columns of branches.parquet."""

    table: pd.DataFrame
    _fields: Mapping[tuple[str, float], SkyrmeField]
    _level_rows: Callable[[], list[Row]]

    def __repr__(self) -> str:
        names, parameter = ", ".join(self.table["name"].unique()), self.table["parameter"].iloc[0]
        return f"<branches {names} against {parameter}, with {len(self.events)} events>"

    @property
    def events(self) -> pd.DataFrame:
        """The rows of the table that are events, with the columns that describe them."""
        columns = ["name", "event", "value", "value_error", "other", "note"]
        return self.table.dropna(subset="event")[columns].reset_index(drop=True)

    @cached_property
    def levels(self) -> pd.DataFrame:
        """The levels at each listed value: of each rigid body, and over the followed saddles."""
        return as_frame("branch_levels", self._level_rows())

    def field(self, name: str, value: float) -> SkyrmeField:
        """A branch's field at one of the listed values. It belongs to the model of that value."""
        key = str(name), tidy(arguments.number(value, "value"))
        if near := [k for k in self._fields if k[0] == key[0] and f"{k[1]:g}" == f"{key[1]:g}"]:
            key = min(near, key=lambda k: abs(k[1] - key[1]))  # as the message below rounds it
        else:
            reached = ", ".join(f"{at:g}" for each, at in self._fields if each == key[0])
            rest = f"only at {reached}" if reached else "or at any value"
            raise UserError(f"no branch {name} has a field at {key[1]:g}, {rest}; see the events")
        return self._fields[key]

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the energies with the events marked, and save the figure if given a path."""
        from skyrmegraph.figures.fields.against_parameter import draw_branches

        return plotted(partial(draw_branches, self.table), path)


class FollowingModel(ClassicalModel):
    """Combines the fields of one model, and follows them to other models or to their break-up."""

    def shift(self, field: SkyrmeField, by: ArrayLike) -> SkyrmeField:
        """The field moved by a vector (3,), to be combined with others."""
        if not isinstance(field, SkyrmeField):
            raise arguments.wrong("expected a field", field)
        if (vector := real_array(by, "the shift")).shape != (3,):
            raise arguments.wrong("the shift must be a vector (3,)", by)
        with using_threads(self._setting.threads):
            moved = shifted(self._space, self._adopted(field), field.baryons, vector)
        return SkyrmeField(moved, self._setting, field.baryons)

    def combine(self, *fields: SkyrmeField) -> SkyrmeField:
        """One field from several, each where it stands, as a start for `relax`. It is centred."""
        if len(fields) < 2 or not all(isinstance(field, SkyrmeField) for field in fields):
            raise arguments.wrong("expected two or more fields", fields)
        baryons = sum(field.baryons for field in fields)
        with using_threads(self._setting.threads):
            whole = combined(self._space, [field._field for field in fields], baryons)
        return SkyrmeField(whole, self._setting, baryons)

    def follow(
        self, *points: SkyrmeField | FieldConnection, part: int | None = None, **vary: ArrayLike
    ) -> FieldBranches:
        """Follow minima, saddles and connections to other values of one parameter, as in m=[1, 2].

        It is a number of the model, an entry v1, v2, ... of its potential, or the `distance` of a
        `part` of so many baryons from the rest. Unnamed ones become 1, 2, ... and s1, s2, ...
        """
        name, values = _one_parameter(vary)
        if part is not None and name != DISTANCE:
            raise UserError("part is for following the distance between two parts")
        fields = [
            field
            for point in points
            for field in (
                (*point.minima, *point.saddles) if isinstance(point, FieldConnection) else [point]
            )
        ]
        if not fields or not all(isinstance(field, SkyrmeField) for field in fields):
            raise arguments.wrong("expected minima, saddles or connections", points)
        if len({field.baryons for field in fields}) > 1:
            raise UserError("the fields must have one baryon number")
        parameter = Parameter.of(self._config, self._name, name)
        for value in values:
            parameter.check(value, fields[0].baryons)
        if name == DISTANCE:
            return self._broken_up(fields, values, part)
        for value in values:
            require_memory(parameter.space_at(value).placing(fields[0]._field)[1].shape)
        ways = (p for p in points if isinstance(p, FieldConnection))
        known = {state.saddle: state for way in ways for state in way._transition_states}
        with using_threads(self._setting.threads):
            origins = self._origins(fields, known)
            return self._followed(parameter, values, fields[0].baryons, origins)

    def _adopted(self, field: SkyrmeField) -> Field:
        """A field of any model as one of this theory, where it stands."""
        return Field(self._space.theory, field._field.grid, field._field.coefficients)

    def _origins(
        self, fields: list[SkyrmeField], known: Mapping[Any, TransitionState]
    ) -> dict[str, ConvergedField | Verified]:
        """Each distinct minimum or saddle by the name of its branch, in a campaign's order."""
        points: dict[str, ConvergedField | Verified] = {}
        by_kind: dict[str, dict[str, SkyrmeField]] = {"minimum": {}, "saddle": {}}
        for given in fields:
            field, point = self._stationary(given, known)
            alike, mark = by_kind[kind_of(point)], "s" if kind_of(point) == "saddle" else ""
            if not any(map(field.same_shape, alike.values())):
                number = f"{mark}{len(alike) + 1}"
                name = field.name if field.name and field.name not in points else number
                alike[name], points[name] = field, point
        return {
            name: points[name]
            for alike in by_kind.values()
            for name, _ in sorted(alike.items(), key=lambda entry: entry[1].energy)
        }

    def _stationary(
        self, given: SkyrmeField, known: Mapping[Any, TransitionState]
    ) -> tuple[SkyrmeField, ConvergedField | Verified]:
        """A field as a minimum or saddle of this model. It is relaxed if it is neither."""
        ours = given._setting.space == self._space
        if ours and given._at_rest in known:
            return given, known[given._at_rest]
        if not (ours and given.is_minimum):
            field = given if ours else self.start(given)
            first = BranchPoint.of(0.0, field._field, field.baryons, self._rng())
            if first.index <= 1 and (first.point.residual < _AT_REST or (ours and given._at_rest)):
                return field, first.point
        minimum = self._as_minimum(given)
        return minimum, minimum._point

    def _followed(
        self,
        parameter: Parameter,
        values: list[float],
        baryons: int,
        origins: Mapping[str, ConvergedField | Verified],
    ) -> FieldBranches:
        follower = BranchFollower(parameter, baryons, self._seed)
        search, moves = self._setting.search, parameter.changes_fields
        branches = [
            Branch(
                name,
                kind_of(point),
                follower.all_stretches(number, point, values, search.max_steps) if moves else {},
            )
            for number, (name, point) in enumerate(origins.items())
        ]
        listed = sorted({*values, parameter.own}) if moves else values
        sections = dict.fromkeys(listed, follower.own_section(self._space, origins, search))
        for value in listed:
            if moves and value != parameter.own:
                stretches = {branch.name: branch.stretches[value] for branch in branches}
                sections[value] = follower.section(value, stretches, search)
        fields = {
            (name, value): SkyrmeField._measured(point, self._setting_at(parameter, value))
            for value, section in sections.items()
            for name, point in section.points.items()
        }
        landscapes = {value: section.landscape for value, section in sections.items()}
        levels = partial(self._level_rows, parameter, landscapes)
        rows = branch_rows(baryons, parameter, branches, sections)
        return FieldBranches(as_frame("branches", rows), fields, levels)

    def _level_rows(
        self, parameter: Parameter, landscapes: Mapping[float, FieldLandscape]
    ) -> list[Row]:
        _ = self._constants  # says why, if the model has no units
        with using_threads(self._setting.threads):
            return [
                row
                for value, landscape in landscapes.items()
                for row in level_rows(landscape, parameter, value, self._config.quantum)
            ]

    def _setting_at(self, parameter: Parameter, value: float) -> Setting:
        model, own = parameter.model_at(value), self._setting
        units = constants_of(model) if self._has_units else None
        return Setting(parameter.space_at(value), own.threads, own.search, units)

    def _broken_up(
        self, fields: list[SkyrmeField], distances: list[float], part: int | None
    ) -> FieldBranches:
        baryons, steps = fields[0].baryons, self._setting.search.max_steps
        if part is not None and (isinstance(part, bool) or part not in range(1, baryons)):
            raise arguments.wrong(f"part must be a whole number from 1 to {baryons - 1}", part)
        rows, held = [], {}
        names = [given.name or str(number) for number, given in enumerate(fields, 1)]
        named = zip(names, (field._point for field in self._verified(fields)), strict=True)
        for number, (name, minimum) in enumerate(sorted(named, key=lambda pair: pair[1].energy)):
            rng = Stream.BREAK_UP.seeded(self._seed, baryons)(number)
            with using_threads(self._setting.threads):
                way = break_up(self._space, name, minimum, distances, part, steps, rng)
            rows += way.rows
            for value, field in way.fields.items():
                held[name, value] = SkyrmeField(field, self._setting, baryons)
        return FieldBranches(as_frame("branches", rows), held, list)


def _one_parameter(vary: dict[str, ArrayLike]) -> tuple[str, list[float]]:
    if len(vary) != 1 or not vary.keys() <= Vary.model_fields.keys():
        names = [name for name in Vary.model_fields if not name.startswith("v")]
        raise arguments.wrong(f"give the values of one of {', '.join(names)}, v1, v2, ...", [*vary])
    ((name, given),) = vary.items()
    values = np.atleast_1d(real_array(given, name))
    if values.ndim != 1 or not len(values):
        raise arguments.wrong(f"{name} must list one or more values", given)
    return name, sorted(set(map(tidy, values)))
