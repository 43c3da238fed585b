"""Whole searches in one process. The campaign's rules deal the same steps out to jobs."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.minima import MinimumVerifier
from skyrmegraph.field.explore.proposals import in_turn, parts_of, round_starts
from skyrmegraph.field.explore.saddle_search import SaddleSearch, SaddleVerifier
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner
from skyrmegraph.field.explore.settling import settled_attempts
from skyrmegraph.field.field import Field
from skyrmegraph.field.space import Space
from skyrmegraph.field.tolerances import NEW_SADDLE
from skyrmegraph.model.streams import Random, random_stream
from skyrmegraph.settings.fields import PathSettings

PROPOSING, VERIFYING = "field_shard", "field_round"
"""The random streams of the search for minima, which are those of the rules that make it."""


class RandomSearch:
    """The search for minima from random starts, under the settings `fields`.

    Larger nuclei are built from the minima of smaller ones, so finished rounds are kept.
    """

    def __init__(self, space: Space, seed: int, settings: Mapping[str, Any]) -> None:
        self._space, self._seed, self._settings = space, seed, settings
        self._done: dict[tuple[int, int], list[Attempt]] = {}

    def attempts(self, baryons: int, rounds: int) -> list[Attempt]:
        """The verified attempts of this many rounds."""
        if rounds and (baryons, rounds) not in self._done:
            known = self.attempts(baryons, rounds - 1)
            self._done[baryons, rounds] = known + self._round(baryons, rounds, known)
        return self._done.get((baryons, rounds), [])

    def _round(self, baryons: int, number: int, known: list[Attempt]) -> list[Attempt]:
        space, settings = self._space, self._settings
        proposing, verifying = (
            partial(random_stream, self._seed, name, baryons) for name in (PROPOSING, VERIFYING)
        )
        parts: dict[int, list[Field]] = {
            smaller: parts_of(space, self.attempts(smaller, number))
            for smaller in range(2, baryons)
        }
        size, steps = settings["starts_per_skyrmion"] * baryons, settings["max_steps"]
        starts = round_starts(number, baryons, size, known, parts, proposing(number - 1))
        shares = (starts[first :: settings["shards"]] for first in range(settings["shards"]))
        shards = [
            list(settled_attempts(space, s, baryons, known, steps, proposing)) for s in shares
        ]
        verifier = MinimumVerifier(space, baryons, settings["vibrations"], steps)
        return list(verifier.run(in_turn(shards), known, verifying))


def search_for_saddles(
    space: Space,
    known: Sequence[Attempt],
    rounds: Iterable[tuple[int, int]],
    modes: int,
    settings: PathSettings,
    random: Random,
    chance: float = NEW_SADDLE,
) -> list[Attempt]:
    """The known attempts, and those of rounds of so many single- and double-ended searches."""
    known = list(known)
    for counts in rounds:
        planner = SaddlePlanner(space, known, modes)
        search = SaddleSearch(space, planner.baryons, modes, settings, random)
        tasks = planner.tasks(*counts, random, chance)
        candidates = [attempt for task in tasks for attempt in search.run(task)]
        verifier = SaddleVerifier(space, planner.baryons, known, planner.ceiling, settings, random)
        known += [
            attempt for group in verifier.alike(candidates) for attempt in verifier.run(group)
        ]
    return known
