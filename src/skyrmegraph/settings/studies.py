"""An entry under `studies`: named changes that are laid over the other settings."""

from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, Field, create_model

from skyrmegraph.errors import UserError
from skyrmegraph.settings.fields import FieldSearchSettings
from skyrmegraph.settings.models import MOST_POWERS, Coefficient, ModelSettings
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.settings.section import Section
from skyrmegraph.settings.values import ListOf, Number, OneOrMore, Positive, Seed, Text

DISTANCE = "distance"
"""Between two parts of a nucleus: the one parameter that is no number of the model."""

_MOST_VALUES = 200


def _parameters() -> dict[str, Any]:
    """What can be varied, with the type of one value. A model's numbers keep their limits."""
    of_model = {key: get_args(f.annotation)[0] for key, f in ModelSettings.model_fields.items()}
    numbers = {key: kind for key, kind in of_model.items() if get_args(kind)[0] is float}
    powers = {f"v{k}": Coefficient for k in range(1, MOST_POWERS + 1)}
    return numbers | {DISTANCE: Annotated[Positive, Field(le=1000)]} | powers


_VALUE_LISTS: dict[str, Any] = {
    name: (ListOf[kind], Field(default=[], min_length=1, max_length=_MOST_VALUES))  # type: ignore[valid-type]
    for name, kind in _parameters().items()
}
Vary: type[Section] = create_model("Vary", __base__=Section, **_VALUE_LISTS)
"""The values of parameters, such as `m: [0.5, 2]`."""


def _one_parameter(value: Any) -> dict[str, list[float]]:
    varied = Vary.model_validate(value).given
    if len(varied) > 1:
        raise UserError(f"a study varies one parameter, and this one has {' and '.join(varied)}")
    return varied


class StudySettings(FieldSearchSettings):
    """A study lays the keys that it is given over the other settings (docs/configuration.md).

    Its name is a target, and it writes to results/fields/<model>/<name>. It takes these keys, and
    any key of `fields`. All its B are joined, unless it gives `connect_up_to`.
    """

    model: Text | None = None
    """One model. It may be left out if `fields.model` names only one."""
    seed: Seed | None = None
    """Its own seed."""
    quantum: QuantumSettings = Field(default_factory=QuantumSettings)
    """Changes to the settings under `quantum`."""
    # This is one value and no section, so a later `vary` replaces an earlier one.
    vary: Annotated[dict[str, list[float]], BeforeValidator(_one_parameter)] = Field(default={})
    """One parameter and the values through which the landscape is followed, as in
    {m: [0.5, 2]} (docs/models.md)."""
    search_at: Annotated[ListOf[Number], Field(max_length=_MOST_VALUES)] = Field(default=[])
    """The values of that parameter at which minima and saddles are also sought afresh."""
    part: OneOrMore | None = None
    """If the parameter is `distance`: the baryon number of the part that leaves."""

    @property
    def parameter(self) -> str | None:
        """The name of the parameter that it varies, if there is one."""
        return next(iter(self.vary), None)
