"""How the settings fan out into jobs, and what each job needs from a scheduler."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from skyrmegraph import published
from skyrmegraph.campaign.stamps import checksum
from skyrmegraph.inputs.particles import particle_constants
from skyrmegraph.settings.points import ConstantSettings
from skyrmegraph.settings.tree import PUBLISHED, Settings, potential_source

if TYPE_CHECKING:
    from skyrmegraph.model.potential import Potential

LAST_B_OF_PAPER = 10

# Small landscapes are exhausted quickly: the work shrinks by this factor for each particle fewer.
_SHRINKAGE = 1.6
# A smaller B makes as many searches for saddles as this one. They are cheap there, and a saddle
# that one search in a thousand finds can move the levels of a small network by an MeV.
_SMALLEST_B_FOR_SADDLES = 7

_SEARCH_SETTINGS = (
    "seed",
    "potential",
    "metric",
    "quaternion_order",
    "vertices",
    "discovery",
    "labellings",
    "bands",
    "search",
)


@dataclass(frozen=True)
class Plan:
    """The point model's jobs. They follow from the settings, so all are known before any runs."""

    config: Settings

    @property
    def has_own_potential(self) -> bool:
        """Whether the potential comes from a file of the user's."""
        return self.config.potential != PUBLISHED and not self.config.derived_from

    @property
    def potential_files(self) -> dict[str, str | None]:
        """The user's file that the potential comes from, if any, and its checksum."""
        return _checksums(
            [potential_source(self.config.potential)[0]] if self.has_own_potential else []
        )

    @property
    def structure_files(self) -> dict[str, str | None]:
        """The user's files of structures, and their checksums."""
        return _checksums(self.config.vertices.files)

    @cached_property
    def potential(self) -> "Potential | None":
        """The radial functions, sampled on their grid; None if jobs must first derive them."""
        from skyrmegraph.inputs.potentials import load_potential  # slow to import

        return None if self.config.derived_from else load_potential(self.config.potential)

    @cached_property
    def constants(self) -> ConstantSettings:
        """The particles' mass and moment of inertia, and the units."""
        return particle_constants(self.config)

    @property
    def orientation_weight(self) -> float:
        """The weight of dq^2 against dx^2 in the searches' metric."""
        return self.config.orientation_weight(self.constants)

    @cached_property
    def structure_counts(self) -> dict[int, int]:
        """How many structures the user gives for each B."""
        if not (files := self.config.vertices.files):
            return {}
        from skyrmegraph.inputs.structures import structures_by_baryons  # slow to import

        structures = structures_by_baryons(
            files, self.config.B, self.config.quaternion_order, self.potential
        )
        return {baryons: len(named) for baryons, named in structures.items()}

    @property
    def search_settings(self) -> dict[str, Any]:
        """The settings that a landscape depends on, to be kept with its tables."""
        return self.config.model_dump(include=set(_SEARCH_SETTINGS))

    def connected(self, baryons: int) -> bool:
        """Whether this B gets saddles, or minima only."""
        return baryons <= self.config.connect_up_to

    def vertices(self, baryons: int) -> dict[str, Any]:
        """The settings that choose this B's vertices, with "auto" decided."""
        settings = self.config.vertices.model_dump()
        files = settings.pop("files")
        if settings["choose"] == "auto":
            settings["choose"] = (
                "structures" if files else "published" if baryons <= LAST_B_OF_PAPER else "lowest"
            )
        return settings

    def most_pairs(self, baryons: int) -> int:
        """The largest number of pairs of vertices that this B can have."""
        settings = self.vertices(baryons)
        named = len(published.sites(baryons)) or settings["count"]
        most = {
            "published": named,
            "lowest": settings["count"],
            "window": settings["most"],
            "structures": self.structure_counts.get(baryons, 0),
        }
        return math.comb(most[settings["choose"]], 2)

    def batches(self, baryons: int) -> int:
        """The number of jobs that share this B's pairs."""
        pairs = self.most_pairs(baryons) if self.connected(baryons) else 0
        return math.ceil(pairs / self.config.labellings.pairs_per_job)

    def shards(self, baryons: int) -> int:
        """The number of jobs that share a round of searches."""
        return math.ceil(self.config.search.shards * _share(baryons))

    def discovery_effort(self, baryons: int) -> dict[str, int]:
        """The starts of the first search for minima. A small B runs out of clusters by itself."""
        effort = self.config.discovery.model_dump()
        return _scaled(effort, _share(baryons)) | {"lattice_clusters": effort["lattice_clusters"]}

    def shard_effort(self, baryons: int) -> dict[str, int]:
        """The starts of one shard in one round."""
        search, shards = self.config.search, self.shards(baryons)
        quenches = {"random_starts": search.random_starts, "hops": search.hops}
        effort = _scaled(quenches, _share(baryons) / shards)
        if self.connected(baryons):
            share = _share(max(baryons, _SMALLEST_B_FOR_SADDLES)) / shards
            effort["saddle_searches"] = math.ceil(search.saddle_searches * share)
        return effort

    def saddle_searches(self, baryons: int) -> int:
        """The single-ended searches of all shards and rounds."""
        jobs = self.shards(baryons) * self.config.search.rounds
        return jobs * self.shard_effort(baryons).get("saddle_searches", 0)


def _checksums(paths: list[str]) -> dict[str, str | None]:
    """Each file's checksum, for a parameter. As an input, an exported file would make a cycle."""
    return {path: checksum(path) for path in paths}


def _share(baryons: int) -> float:
    return min(1.0, _SHRINKAGE ** (baryons - LAST_B_OF_PAPER))


def _scaled(effort: dict[str, int], share: float) -> dict[str, int]:
    return {kind: math.ceil(count * share) for kind, count in effort.items()}


def memory_mb(baryons: int, attempt: int) -> int:
    """A job's memory: twice what the heaviest needs at the default effort, and more on a retry."""
    return attempt * (800 + 60 * baryons + baryons**2 // 2)


def runtime_minutes(minutes_at_ten: float, baryons: int, attempt: int) -> int:
    """A time limit for work that grows as B^3."""
    return time_limit(minutes_at_ten * (baryons / 10) ** 3, attempt)


def time_limit(minutes: float, attempt: int) -> int:
    """A job's minutes: three to compile and those of its work, doubled for each retry."""
    return int(2 ** (attempt - 1)) * math.ceil(3 + minutes)
