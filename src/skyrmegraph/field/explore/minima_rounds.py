"""The search for minima, round by round. A rule takes one step of it, and a notebook takes all."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.minima import MinimumVerifier, Start, quenched_attempts
from skyrmegraph.field.explore.proposals import parts_of, round_starts
from skyrmegraph.field.explore.shards import dealt_out, in_turn
from skyrmegraph.field.field import Field
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.placing import cluster_start
from skyrmegraph.field.starts.rational_maps import best_map, rational_start
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.streams import Stream
from skyrmegraph.settings.fields import FieldSearchSettings


@dataclass(frozen=True, eq=False)
class MinimaRound:
    """The steps of one round, given the attempts that are `known` from the earlier ones."""

    space: Space
    baryons: int
    seed: int
    max_steps: int
    known: Sequence[Attempt] = ()

    def starts(
        self, number: int, per_skyrmion: int, parts: Mapping[int, Sequence[Field]]
    ) -> list[Start]:
        """The random starts of the round with this number, which counts from 1.

        `parts` are the lowest minima of each smaller B, after as many rounds.
        """
        rng = Stream.STARTING_FIELDS.seeded(self.seed, self.baryons)(number - 1)
        first_size = per_skyrmion * self.baryons
        return round_starts(number, self.baryons, first_size, self.known, parts, rng)

    def quench(self, starts: Sequence[Start]) -> Iterator[Attempt]:
        """What one shard's starts reach on the coarser grids: known minima, or candidates."""
        random = Stream.STARTING_FIELDS.seeded(self.seed, self.baryons)
        return quenched_attempts(
            self.space, starts, self.baryons, self.known, self.max_steps, random
        )

    def verify(
        self, shards: Sequence[Sequence[Attempt]], modes: int, quenched: bool
    ) -> Iterator[Attempt]:
        """What the candidates of all shards turn out to be, with so many `modes` of each minimum.

        They are `quenched` unless they are given fields, which no coarser grid has seen.
        """
        verifier = MinimumVerifier(self.space, self.baryons, modes, self.max_steps, quenched)
        random = Stream.VERIFYING_MINIMA.seeded(self.seed, self.baryons)
        return verifier.run(in_turn(shards), self.known, random)


class RandomSearch:
    """Whole rounds from random starts, in one process.

    Larger nuclei are built from the minima of smaller ones, so finished rounds are kept.
    """

    def __init__(self, space: Space, seed: int, settings: FieldSearchSettings) -> None:
        self._space, self._seed, self._settings = space, seed, settings
        self._done: dict[tuple[int, int], list[Attempt]] = {}

    def attempts(self, baryons: int, rounds: int) -> list[Attempt]:
        """The verified attempts of this many rounds."""
        if rounds and (baryons, rounds) not in self._done:
            known = self.attempts(baryons, rounds - 1)
            self._done[baryons, rounds] = known + self._round(baryons, rounds, known)
        return self._done.get((baryons, rounds), [])

    def _round(self, baryons: int, number: int, known: list[Attempt]) -> list[Attempt]:
        settings = self._settings
        parts = {
            smaller: parts_of(self._space, self.attempts(smaller, number))
            for smaller in range(2, baryons)
        }
        steps = MinimaRound(self._space, baryons, self._seed, settings.max_steps, known)
        starts = steps.starts(number, settings.starts_per_skyrmion, parts)
        shards = [list(steps.quench(share)) for share in dealt_out(starts, settings.shards)]
        return list(steps.verify(shards, settings.vibrations, quenched=True))


def rational_map_candidate(space: Space, baryons: int, seed: int) -> Attempt:
    """The field of the best rational map, which stands in for a round's random starts."""
    name = "rational-map"
    rng = Stream.STARTING_FIELDS.seeded(seed, baryons)(name)
    return Attempt.proposing(name, rational_start(space, best_map(baryons, rng)))


def minimum_from_particles(
    space: Space, name: str, cluster: Floats, seed: int, max_steps: int
) -> Attempt:
    """What a cluster (B, 7) of the point model relaxes to as a field. It needs no rounds."""
    candidate = Attempt.proposing(name, cluster_start(space, cluster))
    verifier = MinimumVerifier(space, len(cluster), 0, max_steps, quenched=False)
    return next(
        verifier.run([candidate], [], Stream.MINIMA_FROM_PARTICLES.seeded(seed, len(cluster)))
    )
