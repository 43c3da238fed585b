"""The search for saddles, round by round. A rule takes one step of it, and a notebook takes all."""

from collections.abc import Sequence
from dataclasses import dataclass

from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.saddle_search import SaddleSearch, SaddleVerifier
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner, SearchTask
from skyrmegraph.field.explore.shards import dealt_out
from skyrmegraph.field.space import Space
from skyrmegraph.model.streams import Stream
from skyrmegraph.settings.fields import FieldSettings, PathSettings


@dataclass(frozen=True)
class SaddleSteps:
    """The three steps of every round: to plan its searches, make them and verify their saddles."""

    space: Space
    baryons: int
    seed: int

    def plan(
        self, planner: SaddlePlanner, ascents: int, pairs: int, chance: float
    ) -> list[SearchTask]:
        """The round's single- and double-ended searches, as in `SaddlePlanner.tasks`."""
        random = Stream.PLANNING_SADDLES.seeded(self.seed, self.baryons)
        return planner.tasks(ascents, pairs, random, chance)

    def search(self, modes: int, settings: PathSettings) -> SaddleSearch:
        """What makes those searches on the coarser grid, along this many `modes` of a minimum."""
        random = Stream.SEEKING_SADDLES.seeded(self.seed, self.baryons)
        return SaddleSearch(self.space, self.baryons, modes, settings, random)

    def verifier(
        self, known: Sequence[Attempt], ceiling: float, settings: PathSettings
    ) -> SaddleVerifier:
        """What verifies their candidates, given the `known` attempts and the planner's ceiling."""
        random = Stream.VERIFYING_SADDLES.seeded(self.seed, self.baryons)
        return SaddleVerifier(self.space, self.baryons, known, ceiling, settings, random)

    def all_rounds(self, known: Sequence[Attempt], settings: FieldSettings) -> list[Attempt]:
        """The known attempts and those of every round, in one process.

        The first copy of a saddle stands for all, so the work is done in the order of the shards.
        """
        known, modes = list(known), settings.vibrations
        for ascents, pairs in settings.saddle_rounds:
            planner = SaddlePlanner(self.space, known, modes)
            tasks = self.plan(planner, ascents, pairs, settings.new_saddle_chance)
            search, candidates = self.search(modes, settings.paths), list[Attempt]()
            for share in dealt_out(tasks, settings.shards):
                candidates += [attempt for task in share for attempt in search.run(task)]
            verifier = self.verifier(known, planner.ceiling, settings.paths)
            for groups in dealt_out(verifier.alike(candidates), settings.shards):
                known += [attempt for group in groups for attempt in verifier.run(group)]
        return known
