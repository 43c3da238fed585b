"""All that is known of one B: verified minima, and verified saddles between them."""

from collections import Counter
from dataclasses import replace

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.structure import centred
from skyrmegraph.network.catalogue import Catalogue, Minimum, Saddle
from skyrmegraph.search.descent import Path, descend_both_sides, foot_of
from skyrmegraph.search.stationary import Point, converge, morse_index, softest_mode
from skyrmegraph.search.surface import Surface

# Keys of `Landscape.tally`.
QUENCHES, FAILED_QUENCHES = "quenches", "failed_quenches"
SADDLE_SEARCHES, FAILED_SADDLE_SEARCHES = "saddle_searches", "failed_saddle_searches"


class Landscape:
    """The stationary point database of one B. Each point is verified as it enters."""

    def __init__(self, surface: Surface) -> None:
        self.surface = surface
        self.minima: Catalogue[Minimum] = Catalogue()
        self.saddles: Catalogue[Saddle] = Catalogue()
        self.tally: Counter[str] = Counter()
        self._rejected: Catalogue[Point] = Catalogue()

    def add_minimum(self, candidate: Point) -> int | None:
        """Verify and add the minimum next to a centred candidate; return its index, or None."""
        index, new = self._look_up(self.minima, candidate, hessian_index=0)
        if new is None:
            return index
        return self.minima.append(
            Minimum(new.energy, new.coordinates, first_search=self.tally[QUENCHES])
        )

    def add_end_of(self, descent: Path) -> int | None:
        """Verify and add the minimum that a steepest-descent path reached; return its index."""
        return self.add_minimum(Point(float(descent.energies[-1]), centred(descent.images[-1])))

    def add_foot_of(self, x: Floats, direction: Floats | None = None) -> int | None:
        """Verify and add the minimum that steepest descent reaches from x; return its index."""
        foot = foot_of(self.surface, x, direction)
        return self.add_minimum(foot) if foot else None

    def add_saddle(self, candidate: Point) -> int | None:
        """Verify and add the transition state next to a centred candidate; return its index.

        None unless its Hessian index is 1 and steepest descent reaches a minimum on both sides.
        """
        index, new = self._look_up(self.saddles, candidate, hessian_index=1)
        if new is None:
            return index
        _, mode = softest_mode(self.surface, new.coordinates)
        first, second = (self.add_foot_of(new.coordinates, way * mode) for way in (1, -1))
        if first is None or second is None:
            self._rejected.append(new)
            return None
        return self.saddles.append(
            Saddle(
                new.energy,
                new.coordinates,
                ends=(first, second),
                first_search=self.tally[SADDLE_SEARCHES],
            )
        )

    def _look_up(
        self,
        catalogue: Catalogue[Minimum] | Catalogue[Saddle],
        candidate: Point,
        hessian_index: int,
    ) -> tuple[int | None, Point | None]:
        """(index, None) for a known candidate; (None, point) for a new one that is verified."""
        index = catalogue.find(candidate)
        if index is not None or (hessian_index and self._rejected.find(candidate) is not None):
            return index, None
        potential = self.surface.potential
        point = converge(potential, candidate.coordinates)
        if point is None or (index := catalogue.find(point)) is not None:
            return index, None
        return None, point if morse_index(potential, point.coordinates) == hessian_index else None

    def descents(self, saddle: Saddle) -> tuple[Path, Path]:
        """The steepest-descent paths from a saddle to its two minima, in the order of `ends`."""
        sides = descend_both_sides(self.surface, saddle.coordinates)
        reached = [self.add_end_of(side) for side in sides or ()]
        if sides is None or Counter(reached) != Counter(saddle.ends):
            raise RuntimeError(f"the saddle at energy {saddle.energy} does not descend to its ends")
        return sides if reached[0] == saddle.ends[0] else sides[::-1]

    def absorb(self, other: "Landscape") -> None:
        """Add another landscape's points and counts, as if its searches had come after these."""
        indices = [self._absorb_minimum(minimum) for minimum in other.minima]
        for saddle in other.saddles:
            index = self.saddles.find(saddle)
            if index is None:
                ends = indices[saddle.ends[0]], indices[saddle.ends[1]]
                first_search = saddle.first_search + self.tally[SADDLE_SEARCHES]
                self.saddles.append(replace(saddle, ends=ends, first_search=first_search))
            else:
                self.saddles[index].hits += saddle.hits
                self.saddles[index].band_hits += saddle.band_hits
        self.tally.update(other.tally)

    def _absorb_minimum(self, minimum: Minimum) -> int:
        index = self.minima.find(minimum)
        if index is None:
            first_search = minimum.first_search + self.tally[QUENCHES]
            return self.minima.append(replace(minimum, first_search=first_search))
        known = self.minima[index]
        known.hits += minimum.hits
        known.saddle_searches += minimum.saddle_searches
        known.published_name = known.published_name or minimum.published_name
        known.given_name = known.given_name or minimum.given_name
        return index

    def subset(self, minima: list[int], saddles: list[int]) -> "Landscape":
        """A copy of the points at these indices, in order. They include the saddles' ends."""
        result, indices = Landscape(self.surface), {old: new for new, old in enumerate(minima)}
        for index in minima:
            result.minima.append(replace(self.minima[index]))
        for index in saddles:
            first, second = sorted(indices[end] for end in self.saddles[index].ends)
            result.saddles.append(replace(self.saddles[index], ends=(first, second)))
        result.tally = self.tally.copy()
        return result

    def sorted_by_energy(self) -> "Landscape":
        """A copy in order of energy, in which a saddle's first end is the lower."""
        return self.subset(
            sorted(range(len(self.minima)), key=lambda index: self.minima[index].energy),
            sorted(range(len(self.saddles)), key=lambda index: self.saddles[index].energy),
        )

    def reset_counts(self) -> None:
        """Keep the points, but count the searches from zero."""
        self.tally.clear()
        for minimum in self.minima:
            minimum.hits = minimum.saddle_searches = minimum.first_search = 0
        for saddle in self.saddles:
            saddle.hits = saddle.band_hits = saddle.first_search = 0

    def counted_part(self) -> "Landscape":
        """A copy of the points that searches have reached or left from since `reset_counts`."""
        saddles = [i for i, saddle in enumerate(self.saddles) if saddle.hits or saddle.band_hits]
        minima = {
            i for i, minimum in enumerate(self.minima) if minimum.hits or minimum.saddle_searches
        }
        minima.update(end for index in saddles for end in self.saddles[index].ends)
        return self.subset(sorted(minima), saddles)
