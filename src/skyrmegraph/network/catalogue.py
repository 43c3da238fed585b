"""A collection of stationary points, each kept once whatever symmetry it is met under."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from skyrmegraph.model.symmetry import same_centred_structure
from skyrmegraph.search.stationary import Point

_ENERGY_BIN = 1e-6


@dataclass(eq=False, kw_only=True)
class CountedPoint(Point):
    """A stationary point. `hits` searches ended on it, the first after `first_search` searches."""

    hits: int = 0
    first_search: int = 0


@dataclass(eq=False, kw_only=True)
class Minimum(CountedPoint):
    """A local minimum. `saddle_searches` counts the single-ended searches that started from it."""

    saddle_searches: int = 0
    published_name: str | None = None
    given_name: str | None = None


@dataclass(eq=False, kw_only=True)
class Saddle(CountedPoint):
    """A transition state. `ends` index the two minima that steepest descent reaches from it."""

    ends: tuple[int, int]
    band_hits: int = 0


Entry = TypeVar("Entry", bound=Point)


class Catalogue(Generic[Entry]):
    """Distinct stationary points, centred, in the order in which they were added.

    Energy only picks the few candidates, which keeps a look-up's cost independent of the size
    of the catalogue. An explicit symmetry decides.
    """

    def __init__(self) -> None:
        self._entries: list[Entry] = []
        self._by_energy: defaultdict[int, list[int]] = defaultdict(list)

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)

    def __getitem__(self, index: int) -> Entry:
        return self._entries[index]

    def find(self, point: Point) -> int | None:
        """The index of the entry that is the same structure as this centred point, if any."""
        centre = round(point.energy / _ENERGY_BIN)
        for energy_bin in (centre, centre - 1, centre + 1):
            for index in self._by_energy.get(energy_bin, ()):
                if same_centred_structure(point.coordinates, self[index].coordinates):
                    return index
        return None

    def append(self, entry: Entry) -> int:
        """Add an entry known to be new, and return its index."""
        self._by_energy[round(entry.energy / _ENERGY_BIN)].append(len(self))
        self._entries.append(entry)
        return len(self) - 1
