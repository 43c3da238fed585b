"""How much a search has yet to see, judged from how lately it met something new."""

import itertools
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Discovery:
    """Of so many `searches` in a row, the numbers of those that met a point first.

    Counts of hits assume that all searches are alike, and so run low for starts that are steered.
    The rate at which the later half of the searches found something new does not assume that.
    """

    firsts: Sequence[int]
    searches: int

    @classmethod
    def of(cls, reached: Iterable[Hashable | None]) -> "Discovery":
        """From the point that each search reached, which is None if it is of no interest."""
        firsts: dict[Hashable, int] = {}
        number = 0
        for number, point in enumerate(reached, 1):
            firsts.setdefault(point, number)
        return cls([first for point, first in firsts.items() if point is not None], number)

    @property
    def lately_new(self) -> int:
        """The points that the later half found. Twice as long a search finds about as many more."""
        return sum(first > self.searches // 2 for first in self.firsts)

    @property
    def chance_of_new(self) -> float:
        """The chance that the next search finds a new point. Jeffreys's prior keeps it above 0."""
        return (self.lately_new + 0.5) / (self.searches - self.searches // 2 + 1)

    def searches_left(self, chance: float) -> int:
        """How many more searches, if none finds anything new, bring that chance down to this."""
        longer = (Discovery(self.firsts, self.searches + more) for more in itertools.count())
        return next(d for d in longer if d.chance_of_new <= chance).searches - self.searches


@dataclass(frozen=True)
class Completeness:
    """How many minima or saddles are known. `unseen` and `chance_of_new` are estimates."""

    known: int
    seen_once: int
    seen_twice: int
    unseen: float
    chance_of_new: float


def completeness(hits: Iterable[int], discovery: Discovery) -> Completeness:
    """Sum up a search, from how often it hit each known point and when it first met each."""
    counts = Counter(hits)
    return Completeness(
        known=counts.total(),
        seen_once=counts[1],
        seen_twice=counts[2],
        unseen=discovery.lately_new,
        chance_of_new=discovery.chance_of_new,
    )
