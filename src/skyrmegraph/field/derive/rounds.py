"""The rounds in which a point model is derived: pairs, then its own clusters, and then a test.

Each round fits all that has been held so far, and holds the low minima and saddles of that fit.
So wherever a fit binds too much, the next round finds out.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.derive.bond import bond_of, pair
from skyrmegraph.field.derive.fit import FARTHEST, NEAREST, fitted_potential
from skyrmegraph.field.derive.samples import MINIMUM, PAIR, SADDLE, SHAKEN, Sample
from skyrmegraph.field.space import Space
from skyrmegraph.model.energy import displaced, energy_of
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.streams import Stream
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import DerivationSettings, VertexSettings

SETTLED = 0.005
"""A fit has settled once a round moves its minima's energies by less than this share, in rms."""

_PAIRS = 72
_QUENCHES, _SADDLE_SEARCHES = 20, 60  # for each particle
# In bond lengths for a position, and in radians for a turn.
_SHAKE = np.array([0.025] * 3 + [0.1] * 3)
_TESTED = 5
# If more of a round's clusters than this share slip out of their hold, they are no particles.
_MOST_SLIPPING = 0.25


@dataclass(frozen=True)
class Derivation:
    """Chooses what each round holds. Round 0 has pairs, and the last one is the test."""

    space: Space
    seed: int
    settings: DerivationSettings

    @property
    def test_round(self) -> int:
        """The number of the round whose clusters are larger, and are left out of the fit."""
        return self.settings.rounds + 1

    def to_hold(self, number: int, earlier: Sequence[Sample]) -> list[Sample]:
        """The samples of one round. There are none between the round that settles and the test."""
        random = partial(Stream.DERIVATION.seeded(self.seed, 0), number)
        if not number:
            return list(self._pairs(random()))
        self._require_particles(earlier)
        settled, largest = self.last_change(earlier) < SETTLED, self.settings.largest_B
        if number == self.test_round and not settled:
            raise UserError(
                f"the point model of {self.space.theory} has not settled: the last round moved its "
                f"minima by {self.last_change(earlier):.1%}; raise derivation.rounds"
            )
        if number < self.test_round and settled:
            return []
        sizes = (largest + 1, largest + 2) if settled else range(3, largest + 1)
        choose = partial(_own_clusters, self.potential(earlier), number, for_test=settled)
        return [sample for size in sizes for sample in choose(size, random(size))]

    def all_rounds(self) -> list[Sample]:
        """Every round's samples, held."""
        samples: list[Sample] = []
        for number in range(self.test_round + 1):
            wanted = self.to_hold(number, samples)
            samples += sorted(in_parallel(lambda x: x.held(self.space), wanted), key=Sample.place)
        return samples

    def potential(self, samples: Sequence[Sample]) -> Potential:
        """The fit to the samples of every round but the test."""
        fitted = [sample for sample in samples if sample.round < self.test_round]
        return fitted_potential(bond_of(self.space), fitted)

    def last_change(self, samples: Sequence[Sample]) -> float:
        """The rms share by which the last round of the fit moved the energies of its minima."""
        last = max(sample.round for sample in samples if sample.round < self.test_round)
        minima = [x.coordinates for x in samples if x.round == last and x.kind == MINIMUM]
        if not minima:
            return np.inf
        fits = self.potential([x for x in samples if x.round < last]), self.potential(samples)
        before, after = (np.array([energy_of(fit, x) for x in minima]) for fit in fits)
        return float(np.sqrt(np.mean((before / after - 1) ** 2)))

    def _pairs(self, rng: np.random.Generator) -> Iterator[Sample]:
        """Pairs in each channel and between them. The nearer two are, the more they attract."""
        length = bond_of(self.space).length
        for number, step in enumerate((np.arange(_PAIRS) + 0.5) / _PAIRS):
            r = NEAREST * (FARTHEST / NEAREST) ** step**1.3
            # The shares of same, parallel and attractive.
            shares = np.vstack([np.eye(3), rng.dirichlet(np.ones(3))])[number % 4]
            same, parallel = shares[:2] * np.clip((r - 0.6) / 0.4, 0, 1) ** 2
            turn = np.sqrt([same, max(1 - same - parallel, 0), 0, parallel])
            yield Sample(PAIR, 0, pair(r * length, turn))

    def _require_particles(self, samples: Sequence[Sample]) -> None:
        for size in sorted({sample.baryons for sample in samples}):
            slipped = [sample.energy is None for sample in samples if sample.baryons == size]
            if np.mean(slipped) > _MOST_SLIPPING:
                raise UserError(
                    f"{self.space.theory} has no point model, since its Skyrmions merge: "
                    f"{sum(slipped)} of {len(slipped)} clusters of B = {size} would not stay apart"
                )


def _own_clusters(
    potential: Potential, number: int, baryons: int, rng: np.random.Generator, for_test: bool
) -> Iterator[Sample]:
    """A fit's lowest minima and saddles of one B and, unless they are for the test, some shaken."""
    landscape, starts = Landscape(Surface(potential)), _QUENCHES * baryons
    deque(find_minima(landscape, baryons, Effort(starts, starts, starts), rng), 0)
    lowest = VertexSettings(choose="lowest")
    deque(find_saddles(landscape, lowest, _SADDLE_SEARCHES * baryons, [], rng), 0)
    ranked, count = landscape.sorted_by_energy(), _TESTED if for_test else 2 * baryons - 3
    minima, saddles = (
        [point.coordinates for point in kind][:count] for kind in (ranked.minima, ranked.saddles)
    )
    yield from (Sample(MINIMUM, number, x) for x in minima)
    yield from (Sample(SADDLE, number, x) for x in saddles)
    sizes = _SHAKE * ([potential.bond_length] * 3 + [1] * 3)
    for x in [] if for_test else (minima + saddles)[::3]:
        yield Sample(SHAKEN, number, displaced(x, rng.normal(0, sizes, (baryons, 6)).ravel()))
