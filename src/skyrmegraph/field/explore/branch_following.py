"""Which points of a landscape are followed through a parameter, and what they make up elsewhere."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from skyrmegraph.field.explore.attempts import BAND, MINIMUM, Attempt
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.descending import descend_from
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownPoint
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import TransitionState, Verified
from skyrmegraph.field.failure import Remark
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.continuation import Stretch, begun, continued, tried
from skyrmegraph.field.space import Space
from skyrmegraph.model.streams import Random, Stream
from skyrmegraph.settings.fields import PathSettings


@dataclass(frozen=True, eq=False)
class Section:
    """The landscape at one value, and why any branch that came so far is missing from it.

    The `starts` of each point are the branches that arrive at it. It is named after the first, or
    as 8-new1 or 8-s-new1 if there is none.
    """

    landscape: FieldLandscape
    failures: dict[str, str]

    @property
    def points(self) -> dict[str, StationaryPoint]:
        """Its minima and saddles, under the name of each branch that arrives, or else their own."""
        points: list[KnownPoint] = [*self.landscape.minima, *self.landscape.saddles]
        return {name: known.point for known in points for name in known.starts or [known.name]}


class VariedParameter(Protocol):
    """One number of a model, through which its branches are followed."""

    @property
    def own(self) -> float:
        """The model's own value."""

    def space_at(self, value: float) -> Space:
        """The space of fields at a value."""

    def way_to(self, value: float) -> list[float]:
        """The values at which a branch stops, from the model's own to this one."""

    def shortest_step(self, value: float) -> float:
        """The step that is not halved again, on the last stretch to this value."""


@dataclass(frozen=True)
class BranchFollower:
    """Follows the branches of one B. A rule takes one stretch of one, and a notebook takes all.

    A branch's `number` picks its random numbers. Minima count first, and each kind by energy.
    """

    parameter: VariedParameter
    baryons: int
    seed: int

    def begin(self, number: int, point: ConvergedField | Verified) -> Stretch:
        """A branch at the model's own value, from its minimum or saddle there."""
        own, index = self.parameter.own, int(_is_saddle(point))
        field = (point.saddle if isinstance(point, TransitionState) else point).field
        rng = Stream.CONTINUATION.seeded(self.seed, self.baryons)(number, "own")
        return begun(self.parameter.space_at(own), own, field, self.baryons, index, rng)

    def advance(self, number: int, last: Stretch, stop: float, max_steps: int) -> Stretch:
        """The stretch of a branch from the end of its last one to the next stop."""
        shortest = self.parameter.shortest_step(stop)
        rng = Stream.CONTINUATION.seeded(self.seed, self.baryons)(number, repr(stop))
        return continued(self.parameter.space_at, last.end, stop, shortest, max_steps, rng)

    def all_stretches(
        self, number: int, point: ConvergedField | Verified, values: Iterable[float], max_steps: int
    ) -> dict[float, Stretch]:
        """The stretches of a branch on its ways to these values, by the stop that each leads to."""
        stretches = {self.parameter.own: self.begin(number, point)}
        for way in map(self.parameter.way_to, values):
            for before, stop in itertools.pairwise(way):
                if stop not in stretches:
                    stretches[stop] = self.advance(number, stretches[before], stop, max_steps)
        return stretches

    def section(
        self,
        value: float,
        stretches: Mapping[str, Stretch],
        settings: PathSettings,
        searched: FieldLandscape | None = None,
    ) -> Section:
        """The landscape at a value, from each branch's stretch to it and any fresh search there."""
        arrivals = {name: stretch.end.point for name, stretch in stretches.items() if stretch.end}
        return _section(
            self.parameter.space_at(value), arrivals, settings, self._descents, searched
        )

    def own_section(
        self, space: Space, points: Mapping[str, ConvergedField | Verified], settings: PathSettings
    ) -> Section:
        """The landscape of the points at which the branches begin, in the model's own space."""
        return _section(space, points, settings, self._descents)

    @property
    def _descents(self) -> Random:
        return Stream.DESCENTS_OF_BRANCHES.seeded(self.seed, self.baryons)


def branches_of(landscape: FieldLandscape) -> dict[str, Verified]:
    """By name: the vertices, and the minima and saddles on the lowest routes between them."""
    routes = landscape.network.lowest_routes(landscape.vertices).values()
    minima = sorted({*landscape.vertices, *(index for route in routes for index in route.minima)})
    saddles = sorted({index for route in routes for index in route.saddles})
    points: dict[str, Verified] = {}
    points |= {m.name: m.point for m in (landscape.minima[index] for index in minima)}
    for saddle in (landscape.saddles[index] for index in saddles):
        points[saddle.name] = TransitionState(saddle.point, saddle.descents)
    return points


def _section(
    space: Space,
    arrivals: Mapping[str, ConvergedField | Verified],
    settings: PathSettings,
    random: Random,
    searched: FieldLandscape | None = None,
) -> Section:
    """Measure the minima that have arrived at a value, and descend from the saddles.

    What a fresh search at that value has found, in `searched`, joins them.
    """
    minima: dict[str, StationaryPoint] = {}
    saddles: dict[str, TransitionState] = {}
    failures = {}
    for name in sorted(arrivals, key=lambda name: _is_saddle(arrivals[name])):
        point: ConvergedField | Verified | Remark = arrivals[name]
        if isinstance(point, ConvergedField) and _is_saddle(point):
            point = tried(
                partial(descend_from, space, point, settings, random(name), [*minima.values()])
            )
        elif isinstance(point, ConvergedField):
            point = tried(partial(StationaryPoint.of, space, point, settings.max_steps))
        if isinstance(point, StationaryPoint):
            minima[name] = point
        elif isinstance(point, TransitionState):
            saddles[name] = point
        elif isinstance(point, Remark):
            failures[name] = point.note
    attempts = [Attempt(MINIMUM, name, [point]) for name, point in minima.items()]
    attempts += [Attempt(BAND, name, [point]) for name, point in saddles.items()]
    if searched:
        attempts += [Attempt(BAND, "", [m.point]) for m in searched.minima]
        crossed = (TransitionState(s.point, s.descents) for s in searched.saddles)
        attempts += [Attempt(BAND, "", [transition]) for transition in crossed]
    return Section(_named_by_branch(Catalogue(attempts).landscape), failures)


def kind_of(point: ConvergedField | Verified) -> str:
    """Whether a branch is a "minimum" or a "saddle"."""
    return "saddle" if _is_saddle(point) else "minimum"


def _is_saddle(point: ConvergedField | Verified) -> bool:
    if isinstance(point, ConvergedField):
        return point.is_saddle
    return isinstance(point, TransitionState)


def _named_by_branch(landscape: FieldLandscape) -> FieldLandscape:
    for mark, points in (("new", landscape.minima), ("s-new", landscape.saddles)):
        new = 0
        for known in points:
            known.starts = list(filter(None, known.starts))
            new += not known.starts
            known.name = known.starts[0] if known.starts else f"{known.point.baryons}-{mark}{new}"
    for minimum in landscape.minima:
        minimum.vertex = bool(minimum.starts)
    return landscape
