"""From all that the searches verified to a landscape that holds each structure once."""

import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from skyrmegraph.field.explore.attempts import BAND, MINIMUM, Attempt
from skyrmegraph.field.explore.closed_valleys import ClosedValley
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownMinimum, KnownSaddle
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import DescentPath, TransitionState, Verified
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.shape.matching import length_of
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.quantum.graph import SymmetryOperation


class Catalogue:
    """Structures are told apart by shape, never by energy. The first copy met stands for all.

    `landscape` names them by B and rank, as 8-1 and 8-s1. `as_met` has the minima in the order in
    which they were met, which later attempts do not change. All that lies in one of the closed
    `valleys` is one minimum, and that valley's loops take the place of any saddles in it.
    """

    def __init__(self, attempts: Sequence[Attempt], valleys: Sequence[ClosedValley] = ()) -> None:
        self._valleys = valleys
        self.as_met: list[KnownMinimum] = []
        self._minima: dict[StationaryPoint, KnownMinimum] = {}
        self._saddles: dict[TransitionState, KnownSaddle] = {}
        self._along_valleys: dict[StationaryPoint, SymmetryOperation] = {}
        for valley in valleys:
            self._minima[valley.minimum] = KnownMinimum(valley.minimum, [], undecided=True)
            self.as_met.append(self._minima[valley.minimum])
        results = [(attempt, result) for attempt in attempts for result in attempt.results]
        for attempt, point in results:
            if isinstance(point, StationaryPoint):  # the dip of a band has no start of its own
                started = attempt.kind == MINIMUM
                minimum = self._add_minimum(point, distinct=started)
                if started:
                    minimum.starts.append(attempt.start)
                    minimum.undecided |= attempt.undecided
        transitions = [(a.start, r) for a, r in results if isinstance(r, TransitionState)]
        crossed = [each for _, each in transitions] + [x for v in valleys for x in v.loops]
        for descent in (descent for each in crossed for descent in each.descents):
            self._add_minimum(descent.end)
        self.landscape = FieldLandscape(sorted(self.as_met, key=lambda m: m.energy), [])
        for loop in (loop for valley in valleys for loop in valley.loops):
            self._saddles[loop] = self._add_saddle(loop)
        for start, transition in transitions:
            if transition not in self._saddles:
                self._saddles[transition] = self._add_saddle(transition)
            self._saddles[transition].starts.append(start)
        self.landscape.saddles.sort(key=lambda saddle: saddle.energy)
        for mark, points in (("", self.landscape.minima), ("s", self.landscape.saddles)):
            for rank, known in enumerate(points, 1):
                known.name = f"{known.point.baryons}-{mark}{rank}"

    @classmethod
    def of(cls, results: Iterable[Verified], valleys: Sequence[ClosedValley] = ()) -> "Catalogue":
        """The catalogue of some minima and transition states that no start is known for."""
        return cls([Attempt(BAND, "", list(results))], valleys)

    def entry(self, result: StationaryPoint | TransitionState) -> KnownMinimum | KnownSaddle:
        """The landscape's entry for a minimum or transition state that was given."""
        return (
            self._saddles[result] if isinstance(result, TransitionState) else self._minima[result]
        )

    def saddle_of(self, transition: TransitionState) -> KnownSaddle:
        """The landscape's entry for a transition state that was given."""
        return self._saddles[transition]

    def index_of(self, minimum: StationaryPoint) -> int:
        """The index in the landscape of a minimum that was given, or that a descent reached."""
        return self.landscape.minima.index(self._minima[minimum])

    def _add_minimum(self, point: StationaryPoint, distinct: bool = False) -> KnownMinimum:
        """The search for minima has told its own apart along their valleys: they are `distinct`."""
        if point not in self._minima:
            # A descent's copy of a known minimum was matched by shape, and has its very energy.
            copied = (known for known in self.as_met if known.energy == point.energy)
            same = (known for known in self.as_met if known.point.shape.onto(point.shape))
            known = self._in_a_closed_valley(point, glued=not distinct)
            known = known or next(itertools.chain(copied, same), None)
            known = known or (None if distinct else self._along_a_valley(point))
            if known is None:
                self.as_met.append(known := KnownMinimum(point, [], undecided=point.undecided))
            self._minima[point] = known
        return self._minima[point]

    def _in_a_closed_valley(self, point: StationaryPoint, glued: bool) -> KnownMinimum | None:
        for valley in self._valleys:
            if valley.holds(point):
                with suppress(FieldFailure):
                    if glued:
                        self._along_valleys[point] = valley.minimum.shape.gluing(point.shape)
                    return self._minima[valley.minimum]
        return None

    def _along_a_valley(self, point: StationaryPoint) -> KnownMinimum | None:
        system, shapes = system_of(point.field.theory), [m.point.shape for m in self.as_met]
        with suppress(FieldFailure):
            if match := system.along_a_valley(point.shape, shapes):
                which, self._along_valleys[point] = match
                return self.as_met[which]
        return None

    def _add_saddle(self, transition: TransitionState) -> KnownSaddle:
        first, second = (
            self._glued(descent)
            for descent in sorted(transition.descents, key=lambda path: self.index_of(path.end))
        )
        ends, saddles = (
            (self.index_of(first.end), self.index_of(second.end)),
            self.landscape.saddles,
        )
        top = transition.saddle
        for known in (saddle for saddle in saddles if saddle.ends == ends):
            same = known.point.shape.onto(top.shape) or self._is_hump(top, known)
            if same or (
                not known.point.closes_valley
                and known.point.has_valley_copy(top.shape, top.energy, same_ends=True)
            ):
                return known
        saddles.append(KnownSaddle(top, [], (first, second), ends))
        return saddles[-1]

    def _glued(self, descent: DescentPath) -> DescentPath:
        """A descent that ends elsewhere in its minimum's valley is unsure by the way between."""
        if (operation := self._along_valleys.get(descent.end)) is None:
            return descent
        minimum, end = (
            Shape(p.field, p.baryons) for p in (self._minima[descent.end].point, descent.end)
        )
        way = length_of(descent.end.field, end.baryons, minimum.fit_near(end, operation).mismatch)
        *upper, last = descent.segments
        last = replace(last, length_error=last.length_error + way)
        return replace(descent, segments=[*upper, last], along_valley=operation)

    def _is_hump(self, top: StationaryPoint, known: KnownSaddle) -> bool:
        """Whether a saddle merely lies in the closed valley of which the `known` one is a loop."""
        of_loop = (v for v in self._valleys if any(x.saddle is known.point for x in v.loops))
        return not top.closes_valley and any(valley.holds(top) for valley in of_loop)
