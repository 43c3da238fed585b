"""What a study that varies a parameter asks for: its values, and the stops on the way to them."""

from dataclasses import asdict, dataclass
from typing import Any

from skyrmegraph.campaign.field_plan import FieldPlan, space_keys
from skyrmegraph.errors import UserError, located_in
from skyrmegraph.inputs.parameters import OWN, Parameter, fresh_search, tidy
from skyrmegraph.settings.studies import StudySettings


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
        wanted = place != OWN and float(place) in map(tidy, self.study.search_at)
        names = self.model.split("/") if wanted else []
        return ["/".join(fresh_search(n, str(self.name), float(place)) for n in names)] * wanted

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
