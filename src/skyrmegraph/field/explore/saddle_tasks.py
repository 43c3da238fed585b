"""Which searches for saddles a round makes, from what is known. They need no particles."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.attempts import DOUBLE_ENDED, SINGLE_ENDED, Attempt
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.coarse import coarse_space
from skyrmegraph.field.explore.field_landscape import KnownPoint
from skyrmegraph.field.explore.recycling import carried_push
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import TransitionState
from skyrmegraph.field.failure import CONVERGED, Remark
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space
from skyrmegraph.model.streams import Random
from skyrmegraph.network.completeness import Discovery

# Shares of E1 that steer the search: the handicap for past tries, and that for a radius of
# difference in size.
_PATIENCE, _UNLIKE = 0.01, 0.01
_MOST_ALIGNMENTS = 3
# One push in this many is carried over from a neighbour.
_CARRIED = 4

PUSH = "push"
"""Names the single-ended searches that push one part of a minimum, where an ascent takes a mode."""

_Ends = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class SearchTask:
    """A search from one minimum, or between two. `turn` counts the earlier ones of its series.

    A push may have a second end, which gives its direction.
    """

    name: str
    ends: tuple[Field, ...]
    turn: int

    @property
    def kind(self) -> str:
        """SINGLE_ENDED or DOUBLE_ENDED."""
        return DOUBLE_ENDED if self.name.startswith(DOUBLE_ENDED) else SINGLE_ENDED

    @property
    def series(self) -> str:
        """The name that all searches with these ends share."""
        return self.name.rpartition("-")[0]


class SaddlePlanner:
    """Chooses searches that could lower a barrier between the minima that some starts reached.

    The minimax energy of two such vertices is the height of their lowest route, and the superbasin
    of each is all that it reaches under that. A lower route needs a new saddle out of a superbasin.
    So its minima are left both ways along each of their lowest `modes`, the softest first, and are
    paired with those of the other superbasin. While vertices are still apart, random mixtures of
    the modes follow. A lone minimum is left along its very soft modes only.

    Then the minima of each smaller superbasin are pushed at random until a new way out under its
    barrier is unlikely. That barrier is then `settled`. A vertex is pushed until a new way out
    under the `ceiling` is unlikely too, since its levels feel them all.
    """

    def __init__(
        self, space: Space, attempts: Sequence[Attempt], modes: int, count: int | None = None
    ) -> None:
        """The vertices are the minima that starts reached, or the lowest `count` of them."""
        self._space, self._modes, self._single = space, modes, hedgehog(space.theory)
        self.catalogue = catalogue = Catalogue(attempts)
        landscape, self._tried = catalogue.landscape, {a.start: a for a in attempts}
        self._minima = landscape.minima
        self.baryons = self._minima[0].point.baryons if self._minima else 0
        vertices = [index for index, minimum in enumerate(self._minima) if minimum.starts][:count]
        saddles = (r for a in attempts for r in a.results if isinstance(r, TransitionState))
        reached = (catalogue.index_of(d.end) for saddle in saddles for d in saddle.descents)
        first = sorted(vertices, key=lambda index: catalogue.as_met.index(self._minima[index]))
        self._as_met = list(dict.fromkeys([*first, *reached]))
        self._levels = {vertex: landscape.network.minimax_energies(vertex) for vertex in vertices}
        pairs = itertools.combinations(vertices, 2)
        self._minimax = {(a, b): self._levels[a].get(b, math.inf) for a, b in pairs}

    @property
    def minimax_energy(self) -> float:
        """The least energy at which all the vertices are joined; infinite if they are not."""
        return max(self._minimax.values(), default=-math.inf)

    @property
    def ceiling(self) -> float:
        """The highest saddle of a push or a double-ended search that is worth following down."""
        lowest = min((minimum.energy for minimum in self._minima), default=-math.inf)
        return max(
            self.minimax_energy + tolerances.WORTH_FOLLOWING * self._single.energy,
            lowest + tolerances.NETWORK_CEILING * self._single.energy,
        )

    def settled(self, first: StationaryPoint, second: StationaryPoint) -> bool:
        """Whether the search has met its stopping rule for the barrier between two vertices."""
        a, b = sorted(map(self.catalogue.index_of, (first, second)))
        level, side = self._minimax[a, b], self._smaller_superbasin(a, b)
        chances = (self._ways_found(index, level).chance_of_new for index in side)
        return level < math.inf and max(chances) <= tolerances.NEW_SADDLE

    def tasks(
        self, ascents: int, pairs: int, random: Random, chance: float = tolerances.NEW_SADDLE
    ) -> list[SearchTask]:
        """Up to this many single- and double-ended searches, the latter first, on their grids.

        The pushes from a vertex end at this `chance` that the next one finds a new way out.
        """
        chosen = [(DOUBLE_ENDED, *task) for task in itertools.islice(self._pairs(), pairs)]
        single = [(SINGLE_ENDED, *task) for task in itertools.islice(self._ascents(), ascents)]
        pushes = self._pushes(Counter(ends for _, ends, _ in single), chance)
        chosen += single + [(PUSH, *t) for t in itertools.islice(pushes, ascents - len(single))]
        coarse, landscape = coarse_space(self._space), self.catalogue.landscape
        indices = {index for _, ends, _ in chosen for index in ends}
        fields = {index: coarse.upright(self._minima[index].point.field) for index in indices}
        tasks = []
        for kind, ends, turn in chosen:
            name, carried = self._name(kind, ends, turn), None
            if kind == PUSH and (turn + 1) % _CARRIED == 0:
                carried = carried_push(coarse, landscape, ends[0], self.ceiling, random(name))
            tasks.append(SearchTask(name, carried or tuple(fields[i] for i in ends), turn))
        return tasks

    def _pushes(self, planned: Counter[_Ends], chance: float) -> Iterator[tuple[_Ends, int]]:
        """As many from each minimum as it lacks, beside those planned. Barriers come first."""
        of_barriers = self._searched_under()
        of_levels = dict.fromkeys(self._levels if self._minimax else (), self.ceiling)
        made = Counter[int]()
        for levels, goal in ((of_barriers, tolerances.NEW_SADDLE), (of_levels, chance)):
            lacking = {
                i: self._ways_found(i, top).searches_left(goal) - planned[i,]
                for i, top in levels.items()
            }
            while indices := [index for index in sorted(lacking) if made[index] < lacking[index]]:
                yield from (((i,), self._first_untried(PUSH, (i,)) + made[i]) for i in indices)
                made.update(indices)

    def _searched_under(self) -> dict[int, float]:
        """Each minimum of a smaller superbasin, with the highest barrier that it could lower."""
        rising = sorted(self._minimax.items(), key=lambda entry: entry[1])
        return {index: level for gap, level in rising for index in self._smaller_superbasin(*gap)}

    def _ways_found(self, index: int, level: float) -> Discovery:
        """Which of the searches from a minimum found a new way out of it under a level."""
        firsts: list[KnownPoint | None] = []
        for kind in (SINGLE_ENDED, PUSH):
            for turn in range(self._first_untried(kind, (index,))):
                result = self._tried[name := self._name(kind, (index,), turn)].results[0]
                if isinstance(result, TransitionState):
                    saddle = self.catalogue.saddle_of(result)
                    new = saddle.starts[0] == name and index in saddle.ends
                    firsts.append(saddle if new and saddle.energy < level else None)
                elif isinstance(result, Remark) and result.status == CONVERGED:
                    firsts.append(None)  # its saddle was too high; a failure shows nothing
        return Discovery.of(firsts)

    def _smaller_superbasin(self, first: int, second: int) -> dict[int, float]:
        """Of two that are as large, that of the higher vertex."""
        level = self._minimax[first, second]
        return min((self._superbasin(vertex, level) for vertex in (second, first)), key=len)

    def _ascents(self) -> Iterator[tuple[_Ends, int]]:
        if len(self._as_met) == 1:
            (lone,), softest = self._as_met, tolerances.VERY_SOFT / self._single.radius
            soft = self._minima[lone].point.frequencies < softest
            return self._in_turn(SINGLE_ENDED, [{(lone,): 0.0}], 2 * int(soft.sum()))
        level, heights = self.minimax_energy, dict[_Ends, float]()
        for vertex in self._levels:
            for index, height in self._superbasin(vertex, level).items():
                heights[index,] = min(height, heights.get((index,), math.inf))
        most = math.inf if level == math.inf else 2 * self._modes
        return self._in_turn(SINGLE_ENDED, [heights], most)

    def _pairs(self) -> Iterator[tuple[_Ends, int]]:
        """Pairs for each two vertices in turn, by falling minimax energy; unjoined ones alone."""
        gaps = sorted(self._minimax, key=lambda pair: -self._minimax[pair])
        if self.minimax_energy == math.inf:
            gaps = [pair for pair in gaps if self._minimax[pair] == math.inf]
        return self._in_turn(DOUBLE_ENDED, [self._across(*gap) for gap in gaps], _MOST_ALIGNMENTS)

    def _across(self, first: int, second: int) -> dict[_Ends, float]:
        """The cost of each pair across two superbasins: its higher end, and how unlike they are."""
        near, far = (
            self._superbasin(vertex, self._minimax[first, second]) for vertex in (first, second)
        )
        costs: dict[_Ends, float] = {}
        for a, b in itertools.product(near, far):
            one, other = self._outlines[a], self._outlines[b]
            unlike = _UNLIKE * self._single.energy * one.gap_in_extents(other)
            costs[min(a, b), max(a, b)] = max(near[a], far[b]) + unlike
        return costs

    @cached_property
    def _outlines(self) -> list[Shape]:
        return [Shape(minimum.point.field, self.baryons) for minimum in self._minima]

    def _superbasin(self, vertex: int, level: float) -> dict[int, float]:
        """The minima that a vertex reaches under a level, and at what height it does."""
        reached = {p: h for p, h in self._levels[vertex].items() if h < level or p == vertex}
        return {p: max(height, self._minima[p].energy) for p, height in reached.items()}

    def _in_turn(
        self, kind: str, groups: list[dict[_Ends, float]], most: float
    ) -> Iterator[tuple[_Ends, int]]:
        """Draw the cheapest ends from each group in turn, with a handicap for past tries."""
        turns = {ends: self._first_untried(kind, ends) for group in groups for ends in group}
        patience = _PATIENCE * self._single.energy
        while any(turn < most for turn in turns.values()):
            for group in groups:
                left = [ends for ends in group if turns[ends] < most]
                costs = {ends: group[ends] + patience * math.log1p(turns[ends]) for ends in left}
                if costs:
                    ends = min(costs, key=costs.__getitem__)
                    yield ends, turns[ends]
                    turns[ends] += 1

    def _first_untried(self, kind: str, ends: _Ends) -> int:
        return next(n for n in itertools.count() if self._name(kind, ends, n) not in self._tried)

    def _name(self, kind: str, ends: _Ends, turn: int) -> str:
        """Name a task by the order in which its ends were met, which later rounds do not change."""
        numbers = sorted(self._as_met.index(index) + 1 for index in ends)
        return "-".join(map(str, [kind, *numbers, turn]))
