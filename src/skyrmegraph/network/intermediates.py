"""The stationary points along a relaxed band, and bands restarted from relabelled end points."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.streams import Stream
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.align import search_labellings, superposed
from skyrmegraph.search.band import CONVERGED, Band, relax_band, straight_band
from skyrmegraph.search.descent import foot_of
from skyrmegraph.settings.points import BandSettings, LabellingSettings

END_POINT, VERTEX, OTHER = "end_point", "vertex", "other"


@dataclass(frozen=True, eq=False)
class ExaminedBand:
    """A band, how many restarts led to it, and the indices of the saddles that it found.

    `intermediates` holds END_POINT, VERTEX or OTHER for each minimum along it.
    """

    band: Band
    restart: int
    saddles: list[int]
    intermediates: list[str]


class PairExaminer:
    """Adds to a landscape the minima and saddles on the bands between two of its vertices."""

    def __init__(
        self,
        landscape: Landscape,
        pair: tuple[int, int],
        vertices: list[int],
        settings: BandSettings,
        rng: np.random.Generator,
    ) -> None:
        self._landscape, self._pair, self._settings, self._rng = landscape, pair, settings, rng
        self._kinds = dict.fromkeys(vertices, VERTEX) | dict.fromkeys(pair, END_POINT)
        self._restarted: set[float] = set()

    def examine(self, band: Band, restart: int = 0) -> Iterator[ExaminedBand]:
        """Yield what a band and its restarts found. An unconverged band finds nothing."""
        if band.status != CONVERGED:
            yield ExaminedBand(band, restart, [], [])
            return
        landscape = self._landscape
        refined = map(landscape.add_saddle, band.saddles(landscape.surface.potential))
        saddles = [index for index in refined if index is not None]
        for index in set(saddles):
            landscape.saddles[index].band_hits += 1
        stops = list(self._intermediate_minima(band))
        yield ExaminedBand(
            band, restart, saddles, [self._kinds.get(index, OTHER) for index, _ in stops]
        )
        if restart < self._settings.restarts and (shorter := self._restart(band, stops)):
            yield from self.examine(shorter, restart + 1)

    def _intermediate_minima(self, band: Band) -> Iterator[tuple[int, Floats]]:
        """Descend from each local minimum of the band; yield the index and coordinates reached."""
        for image in band.minima():
            foot = foot_of(self._landscape.surface, band.images[image])
            if foot and (index := self._landscape.add_minimum(foot)) is not None:
                yield index, foot.coordinates

    def _restart(self, band: Band, stops: list[tuple[int, Floats]]) -> Band | None:
        """A band from the last copy of the source to the next of the target, if that is new."""
        source, target = self._pair
        stops = [(source, band.images[0]), *stops, (target, band.images[-1])]
        indices = [index for index, _ in stops]
        first = len(indices) - 1 - indices[::-1].index(source)
        last = indices.index(target, first)
        if (first, last) == (0, len(indices) - 1):
            return None
        surface = self._landscape.surface
        distance, start, end = superposed(
            stops[first][1], stops[last][1], surface.orientation_weight
        )
        if round(distance, 5) in self._restarted:
            return None
        self._restarted.add(round(distance, 5))
        images = straight_band(start, end, self._settings.images, self._rng)
        return relax_band(surface, images, self._settings)


def join_by_bands(
    landscape: Landscape,
    pair: tuple[int, int],
    vertices: list[int],
    labellings: LabellingSettings,
    bands: BandSettings,
    seed: int,
) -> Counter[str]:
    """Add to a landscape what the bands between two minima find. Returns how the bands ended."""
    surface, (start, end) = landscape.surface, (landscape.minima[i].coordinates for i in pair)

    def random(stream: Stream, *name: int) -> np.random.Generator:
        return stream.seeded(seed, len(start))(*pair, *name)

    examiner = PairExaminer(landscape, pair, vertices, bands, random(Stream.INTERMEDIATES))
    closest = search_labellings(surface, start, end, labellings, random(Stream.LABELLINGS))
    statuses: Counter[str] = Counter()
    for rank, labelling in enumerate(closest):
        images = straight_band(
            start, labelling.coordinates, bands.images, random(Stream.BANDS, rank)
        )
        examined = examiner.examine(relax_band(surface, images, bands))
        statuses.update(result.band.status for result in examined)
    return statuses
