"""What the settings ask of the field theory and of its studies, and what their jobs need."""

import json
import math
import sys
import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skyrmegraph.campaign.plan import time_limit
from skyrmegraph.campaign.stamps import checksum, digest
from skyrmegraph.errors import UserError, located_in
from skyrmegraph.field.theory import LIGHTLY_BOUND, Theory
from skyrmegraph.inputs.models import whole_model
from skyrmegraph.inputs.parameters import OWN, Parameter, fresh_search, tidy
from skyrmegraph.inputs.particles import particle_constants, skyrmion_constants
from skyrmegraph.inputs.units import nucleus_of
from skyrmegraph.settings.fields import FieldSettings, SaddleRound
from skyrmegraph.settings.models import THEORY_KEYS
from skyrmegraph.settings.points import ConstantSettings
from skyrmegraph.settings.studies import StudySettings
from skyrmegraph.settings.tree import PUBLISHED, Settings

if TYPE_CHECKING:
    from skyrmegraph.field.space import Space

_USUAL_B = range(2, 9)
_LAST_B_WITH_ONE_MINIMUM = 4
_NODES_AT_SEVEN = 40**3
_OF_THE_SPACE = (*THEORY_KEYS, "spacing", "margin")


class FieldPlan:
    """Each rule is given its own part of the settings, so that hbar reruns no search.

    `model` is the rules' wildcard, a folder under results/fields: `<model>` or `<model>/<study>`.
    """

    def __init__(self, config: Settings) -> None:
        self.config = config
        # Snakemake asks for these thousands of times as it plans.
        self._of_study = cache(config.of_study)
        self._whole_model = cache(partial(whole_model, config))
        self._skyrmion_constants = cache(partial(skyrmion_constants, config))
        self._parameter = cache(partial(Parameter.of, config))

    def base(self, model: str) -> str:
        """The name of the model alone."""
        return model.partition("/")[0]

    def config_of(self, model: str) -> Settings:
        """All the settings, with those of the study laid over them if there is one."""
        study = model.partition("/")[2]
        return self._of_study(study) if study else self.config

    def fields(self, model: str) -> FieldSettings:
        """The section `fields` of those settings."""
        return self.config_of(model).fields

    def setting(self, model: str, key: str) -> Any:
        """`seed`, `quantum` or a key of `fields`, as a rule's parameter."""
        config = self.config_of(model)
        section = config if key in ("seed", "quantum") else config.fields
        return section.model_dump(include={key})[key]

    @property
    def studies(self) -> dict[str, str]:
        """For the name of each study, the `model` that stands for it."""
        return {name: f"{study.model}/{name}" for name, study in self.config.studies.items()}

    def baryons(self, model: str) -> list[int]:
        """The B in its report. Fields cost more than particles, so their default stops sooner."""
        settings = self.fields(model)
        if files := settings.end_points:
            spaces = tuple(json.dumps(self.space(name)) for name in settings.model)
            baryons = _degree(tuple(files), tuple(settings.end_point_spacing), spaces)
            if settings.B not in ([], [baryons]):
                raise UserError(f"fields.end_points have B = {baryons}, so leave fields.B empty")
            return [baryons]
        return list(settings.B or self.config.given.get("B", _USUAL_B))

    def settings(self, model: str) -> dict[str, Any]:
        """The model's entry under `models`, with all that follows from it."""
        return dict(self._whole_model(self.base(model)))

    def parameter(self, model: str) -> Parameter:
        """The parameter that a study varies."""
        name, _, study = model.partition("/")
        return self._parameter(name, self.config.studies[study].parameter)

    def space(self, model: str) -> dict[str, Any]:
        """The settings of the theory and the grid."""
        return space_keys(self.settings(model))

    def starts(self, model: str) -> str:
        """Where searches for minima start: particles, random, rational_map or end_points."""
        return "end_points" if self.fields(model).end_points else self.settings(model)["starts"]

    def has_own_particles(self, model: str) -> bool:
        """Whether it starts from its own derived point model, and not from `potential`."""
        from skyrmegraph.field.hedgehog import has_particles  # slow to import

        return self.starts(model) == "particles" and has_particles(self._theory(model))

    def is_of_the_paper(self, model: str) -> bool:
        """Whether the point campaign has the published potential, which is this model's."""
        published = self.config.potential == PUBLISHED and self._theory(model) == LIGHTLY_BOUND
        return published and self.starts(model) == "particles"

    def particle_constants(self, model: str) -> ConstantSettings:
        """The constants of the point model from which it starts."""
        if self.has_own_particles(model):
            return self._skyrmion_constants(self.base(model))
        return particle_constants(self.config)

    def orientation_weight(self, model: str) -> float:
        """The weight of dq^2 against dx^2 in the searches among those particles."""
        return self.config.orientation_weight(self.particle_constants(model))

    def _theory(self, model: str) -> Theory:
        return Theory.named_by(self.settings(model))

    def origins(self, model: str) -> dict[str, Any]:
        """All the settings that decide those starting fields."""
        starts, settings = self.starts(model), self.fields(model)
        if starts == "end_points":
            files = {name: _field_checksum(name) for name in settings.end_points}
            return {"starts": starts, "files": files, "spacing": settings.end_point_spacing}
        keys = {"starts_per_skyrmion", "shards"} if starts == "random" else set()
        return {"starts": starts} | settings.model_dump(include=keys)

    def rounds(self, model: str) -> int:
        """The number of rounds of the search for minima. Only random starts need several."""
        return self.fields(model).rounds if self.starts(model) == "random" else 1

    def vertices(self, model: str) -> int | None:
        """How many of the lowest minima are vertices; None if all that were started from are."""
        return self.fields(model).vertices if self.starts(model) == "random" else None

    def searches(self, model: str) -> dict[str, Any]:
        """The settings of an NEB."""
        return self.fields(model).paths.model_dump()

    def saddle_rounds(self, model: str) -> list[SaddleRound]:
        """The numbers of single-ended and double-ended searches in each round.

        One rational map gives no minima to join, and so no rounds.
        """
        return [] if self.starts(model) == "rational_map" else self.fields(model).saddle_rounds

    def connected(self, model: str, baryons: int) -> bool:
        """Whether transition states and vibrations are sought for this B."""
        return baryons <= self.fields(model).connect_up_to

    def modes(self, model: str, baryons: int) -> int:
        """How many vibrations of each vertex are sought."""
        return self.fields(model).modes if self.connected(model, baryons) else 0

    def vibration_shards(self, model: str, baryons: int) -> int:
        """The number of jobs that share those. A small B has too few minima to share."""
        several = baryons > _LAST_B_WITH_ONE_MINIMUM and self.modes(model, baryons)
        return self.fields(model).shards if several and self.starts(model) != "rational_map" else 1

    def calibrating(self, model: str) -> int | None:
        """The B whose lowest minimum fixes the model's units, if any does."""
        nucleus, given = nucleus_of(self.settings(model)), self.starts(model) == "end_points"
        if nucleus and given and [nucleus.baryons] != self.baryons(model):
            name = self.base(model)
            raise UserError(f"models.{name}.nucleus must have the B of fields.end_points")
        return nucleus.baryons if nucleus else None

    def minima_folder(self, model: str) -> str:
        """Where its search for minima is stored: with its model's, if that is the same search."""
        return self._shared(model, self._of_minima)

    def saddles_folder(self, model: str, rounds: int = 0) -> str:
        """Where its NEB paths from particles, or its first `rounds` of saddle searches, go."""

        def of_saddles(one: str) -> list[Any]:
            common = [self._of_minima(one), self.searches(one)]
            fields = self.fields(one)
            dealing = [fields.shards, fields.new_saddle_chance, self.saddle_rounds(one)[:rounds]]
            return common + ([self.rounds(one), self.vertices(one), *dealing] if rounds else [])

        return self._shared(model, of_saddles)

    def _of_minima(self, model: str) -> list[Any]:
        fields = self.fields(model)
        vibrations = None if self.starts(model) == "particles" else fields.vibrations
        return [self.config_of(model).seed, self.origins(model), fields.max_steps, vibrations]

    def _shared(self, model: str, settings_of: Callable[[str], object]) -> str:
        base = self.base(model)
        return base if model == base or settings_of(model) == settings_of(base) else model

    def minutes(self, model: str, baryons: int, at_seven: float, attempt: int) -> int:
        """A job's time limit: `at_seven`, that of a default B = 7, scaled by grid and images."""
        images = self.fields(model).images
        nodes = math.prod(self._grids(model, baryons)[-1][0]) * max(1, images / 13)
        return time_limit(at_seven * nodes / _NODES_AT_SEVEN, attempt)

    def memory_mb(self, model: str, baryons: int, attempt: int) -> int:
        """A job's memory: twice what one search needs, room for its finds, and more on a retry."""
        from skyrmegraph.field.cost import memory_needed  # slow to import

        grids = self._grids(model, baryons)
        most = max(memory_needed(shape, baryons, images) for shape, images in grids)
        return attempt * math.ceil(500 + 2 * most / 1e6)

    def require_memory(self, model: str, baryons: int, available: float | None) -> None:
        """Refuse a model that no grid suits, or whose grids need more bytes than are available."""
        from skyrmegraph.field.cost import require_memory

        with located_in(f"models.{self.base(model)}"):
            for shape, images in self._grids(model, baryons):
                require_memory(shape, baryons, images, available)

    def _grids(self, model: str, baryons: int) -> list[tuple[tuple[int, ...], int]]:
        images = 2 * self.fields(model).images if self.connected(model, baryons) else 0
        return _typical_grids(json.dumps(self.space(model)), baryons, images)


def space_keys(model: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a model that describe its theory and its grid."""
    return {key: value for key, value in model.items() if key in _OF_THE_SPACE}


@cache
def _typical_grids(space: str, baryons: int, images: int) -> list[tuple[tuple[int, ...], int]]:
    from skyrmegraph.field.cost import typical_grids  # slow to import

    return typical_grids(_space_of(space), baryons, images)


@cache
def _space_of(settings: str) -> "Space":
    """The space of fields that this JSON describes. A doubt about it is printed here, once."""
    from skyrmegraph.field.models import space_of  # slow to import

    with warnings.catch_warnings(record=True) as doubts:
        space = space_of(json.loads(settings))
    for doubt in doubts:
        print(f"Warning: {doubt.message}.", file=sys.stderr)
    return space


def files_of(source: str) -> list[Path]:
    """The files that are read for one end point. Others in its folder rerun nothing."""
    from skyrmegraph.inputs.fields.reading import field_files  # slow to import

    return field_files(source)


def _field_checksum(source: str) -> str | None:
    sums = [checksum(file) for file in files_of(source)]
    return sums[0] if len(sums) == 1 else digest(sums)


@cache
def _degree(sources: tuple[str, ...], spacing: tuple[float, ...], spaces: tuple[str, ...]) -> int:
    """The baryon number of the user's fields. They are read once, and warned of here."""
    from skyrmegraph.inputs.fields.reading import read_end_points  # slow to import
    from skyrmegraph.inputs.fields.skyrmions3d import other_theory

    first, *others = map(_space_of, spaces)
    baryons = read_end_points(sources, first, spacing, _warn)[1]
    for space in others:
        for path in map(Path, sources):
            if remark := other_theory(path, space.theory):
                _warn(f"{path}: {remark}")
    return baryons


def _warn(message: str) -> None:
    print(f"Warning, fields.end_points: {message}.", file=sys.stderr)


@dataclass(frozen=True)
class BranchPlan:
    """The parameter and the values of the study for which the rules' wildcard `model` stands."""

    plan: FieldPlan
    model: str

    @property
    def study(self) -> StudySettings:
        """The study's entry in the settings; empty for a model itself."""
        return self.plan.config.studies.get(self.model.partition("/")[2], StudySettings())

    @property
    def name(self) -> str | None:
        """The parameter's name, if the study varies one."""
        return self.study.parameter

    def parameter(self, with_units: bool = False) -> dict[str, Any]:
        """The arguments of its `Parameter`. Relaxations are given no units, and so outlast them."""
        arguments = asdict(self._parameter)
        return arguments if with_units else arguments | {"model": space_keys(arguments["model"])}

    @property
    def values(self) -> list[float]:
        """The listed values in order. Those of a fresh search, and the model's own, are added."""
        given = [*self.study.vary[str(self.name)], *self.study.search_at]
        return sorted({*map(tidy, given), *([self._parameter.own] if self.moves else [])})

    @property
    def moves(self) -> bool:
        """Whether the parameter takes the fields to other models."""
        return self._parameter.changes_minima

    def place(self, value: float) -> str:
        """The wildcard `value` of the jobs that make the fields at this value."""
        return repr(value) if self.moves and value != self._parameter.own else OWN

    @property
    def stops(self) -> list[float]:
        """Every value at which a branch stops, listed or not."""
        ways = map(self._parameter.way_to, self.values) if self.moves else []
        return sorted({stop for way in ways for stop in way})

    def before(self, place: str) -> str:
        """The stop from which this one is reached."""
        return self.place(self._parameter.way_to(float(place))[-2])

    def searched(self, place: str) -> list[str]:
        """The wildcard `model` of the fresh search at this value, if the study asks for one."""
        if place == OWN or float(place) not in map(tidy, self.study.search_at):
            return []
        names = (fresh_search(n, str(self.name), float(place)) for n in self.model.split("/"))
        return ["/".join(names)]

    def check(self) -> None:
        """Refuse a value at which the model is refused, or at which its grid would not fit."""
        if self.name is None:
            raise UserError(f"{self.model} has no branches, since it is no study with `vary`")
        baryons = self.plan.baryons(self.model)
        with located_in(f"studies.{self.model.partition('/')[2]}.vary"):
            if self.study.part and self.study.part >= min(baryons):
                raise UserError(f"part must be less than B = {min(baryons)}")
            for value in self.values:
                self._parameter.check(value, max(baryons))

    @property
    def _parameter(self) -> Parameter:
        return self.plan.parameter(self.model)
