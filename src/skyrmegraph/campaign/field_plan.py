"""What the settings ask of the field theory, and what its jobs need from a scheduler."""

import math
from dataclasses import dataclass, fields
from functools import cache
from typing import Any

from skyrmegraph.campaign.stamps import checksum
from skyrmegraph.errors import UserError
from skyrmegraph.field.search.settings import SPACING_IN_RADII, FieldSettings
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.config import Config, defaults

STANDARD_MODELS = ("standard", "massless")
"""Those of the target `standard`."""

_USUAL_B = range(2, 9)
_OF_THE_SPACE = ("alpha", "m", "spacing", "margin")


@dataclass(frozen=True)
class FieldPlan:
    """Each rule is given its own part of a model's settings, so that hbar reruns no band."""

    config: Config

    @property
    def baryons(self) -> list[int]:
        """The B of the fields. They cost more than particles, so their default stops sooner."""
        if self.end_points:
            return [self._end_point_baryons]
        own, of_particles = self.config["fields"]["B"], self.config["B"]
        return list(own or (_USUAL_B if of_particles == defaults()["B"] else of_particles))

    def space(self, model: str) -> dict[str, Any]:
        """The theory and the grid."""
        return {
            key: value
            for key, value in self.config["models"][model].items()
            if key in _OF_THE_SPACE
        }

    def starts(self, model: str) -> str:
        """Where the model's searches start."""
        return "end_points" if self.end_points else str(self.config["models"][model]["starts"])

    def shards(self, model: str) -> int:
        """How many jobs share the starts of one B, for a model without particles."""
        return int(self.config["fields"]["shards"]) if self.starts(model) == "random" else 1

    def ascents(self, model: str, baryons: int) -> int:
        """The most searches for saddles. One rational map gives one minimum, with none to join."""
        wanted = self.connected(baryons) and self.starts(model) != "rational_map"
        return int(self.config["fields"]["ascents"]) if wanted else 0

    def origins(self, model: str) -> dict[str, Any]:
        """All that decides those starts."""
        starts, settings = self.starts(model), self.config["fields"]
        if starts == "end_points":
            from skyrmegraph.inputs.fields.reading import field_source  # slow to import

            files = {name: checksum(field_source(name)[0]) for name in self.end_points}
            return {"starts": starts, "files": files, "spacing": settings["end_point_spacing"]}
        keys = ("starts_per_skyrmion", "shards") if starts == "random" else ()
        return {"starts": starts} | {key: settings[key] for key in keys}

    @property
    def end_points(self) -> list[str]:
        """The user's own fields."""
        return list(self.config["fields"]["end_points"])

    @property
    def _end_point_baryons(self) -> int:
        settings = self.config["fields"]
        space = tuple(self.space(settings["model"][0]).items())
        baryons = _degree(tuple(self.end_points), tuple(settings["end_point_spacing"]), space)
        if settings["B"] not in ([], [baryons]):
            raise UserError(f"fields.end_points have B = {baryons}, so leave fields.B empty")
        return baryons

    @property
    def searches(self) -> dict[str, Any]:
        """The settings of a band."""
        return {part.name: self.config["fields"][part.name] for part in fields(FieldSettings)}

    def connected(self, baryons: int) -> bool:
        """Whether this B gets bands."""
        return bool(baryons <= self.config["fields"]["connect_up_to"])

    def minutes(self, model: str, baryons: int, at_seven: float, attempt: int) -> int:
        """Three minutes to compile, and work that grows with the grid; doubled for each retry."""
        work = at_seven * self._size(model, baryons) * max(1, self.searches["images"] / 13)
        return int(2 ** (attempt - 1)) * math.ceil(3 + work)

    def memory_mb(self, model: str, baryons: int, attempt: int) -> int:
        """About twice what a band needs, and more for each retry."""
        per_size = 600 + 20 * self.searches["images"]
        return attempt * math.ceil(900 + per_size * self._size(model, baryons))

    def _size(self, model: str, baryons: int) -> float:
        """Roughly the nodes of a grid, as a share of those for a lightly bound B = 7 by default."""
        from skyrmegraph.field.hedgehog import hedgehog  # only field jobs should wait for scipy

        settings = self.space(model)
        usual = SPACING_IN_RADII * hedgehog(Theory(settings["alpha"], settings["m"])).radius
        return float((baryons + 5) / 12 * (usual / settings.get("spacing", usual)) ** 3)


@cache
def _degree(
    sources: tuple[str, ...], spacing: tuple[float, ...], space: tuple[tuple[str, Any], ...]
) -> int:
    from skyrmegraph.field.models import space_of  # slow to import
    from skyrmegraph.inputs.fields.end_points import read_end_points

    return read_end_points(sources, space_of(dict(space)), spacing)[1]
