"""One number of a model as a parameter: the model at each value, and the way to that value."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from skyrmegraph.errors import UserError, located_in
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.models import changed_entry, check_model, whole_model, with_shipped_values
from skyrmegraph.inputs.units import UNIT_KEYS
from skyrmegraph.settings.models import COEFFICIENT_KEYS
from skyrmegraph.settings.studies import DISTANCE, Vary
from skyrmegraph.settings.tree import Settings

if TYPE_CHECKING:
    from skyrmegraph.field.space import Space

OWN = "own"
"""Stands in the name of a file for the model's own value of the parameter."""

_OF_THE_GRID = ("spacing", "margin")
_OF_THE_LEVELS = (*UNIT_KEYS, "ceiling")
# So many equal strides lead from a coupling's own value to twice that, or to 1 more if it is small.
# Each later one goes half as far again.
_STRIDES, _GROWTH = 4, 1.5
# An event is placed within this share of a stride.
_SHORTEST = 1 / 16


def tidy(value: float) -> float:
    """A value without the rounding of its last digits, so that it can name a file."""
    return float(f"{value:.12g}") + 0.0


@dataclass(frozen=True)
class Parameter:
    """The number `name` of a model. The potential's entries are v1, v2, ...

    `model` holds what is the same at every value: what the user gave, and the model's units.
    """

    name: str
    model_name: str
    model: Mapping[str, Any]

    @classmethod
    def of(cls, settings: Settings, model_name: str, name: str) -> "Parameter":
        """The parameter of one of the models in these settings."""
        whole = whole_model(settings, model_name)
        units = {key: whole[key] for key in UNIT_KEYS if key in whole}
        return cls(name, model_name, settings.models[model_name].given | units)

    @property
    def changes_minima(self) -> bool:
        """Whether it takes the fields to other models."""
        return self.name != DISTANCE and self.changes_fields

    @property
    def own_model(self) -> dict[str, Any]:
        """The model's settings at its own value."""
        return with_shipped_values(self.model_name, self.model)

    @property
    def changes_fields(self) -> bool:
        """Whether fields depend on it. They do not depend on the units."""
        return self.name not in _OF_THE_LEVELS

    @cached_property
    def own(self) -> float:
        """The model's own value of a parameter that changes fields."""
        theory = Theory.named_by(self.model)
        if self.name in _OF_THE_GRID:
            from skyrmegraph.field.models import space_of  # slow to import

            return tidy(getattr(space_of(self.own_model).resolution, self.name))
        if (
            value := theory.power(self._power) if self._power else getattr(theory, self.name)
        ) is None:
            raise UserError(f"the model with {theory} has no alpha; vary one of its coefficients")
        return tidy(value)

    def model_at(self, value: float) -> dict[str, Any]:
        """The model's settings at a value. Its grid follows the theory unless the user gave one.

        Its units stay, so that the levels at all values can be compared.
        """
        if self.changes_fields and value == self.own:
            return self.own_model
        return with_shipped_values(self.model_name, changed_entry(self.model, self.change(value)))

    def space_at(self, value: float) -> "Space":
        """The space of fields at a value."""
        from skyrmegraph.field.models import space_of  # slow to import

        return space_of(self.model_at(value))

    def change(self, value: float) -> dict[str, Any]:
        """The keys of the model that give the parameter this value."""
        theory, power = Theory.named_by(self.model), self._power
        if self.name == "alpha":
            return {"alpha": value, "m": theory.m}
        if self.name == "m" and any(key in self.model for key in COEFFICIENT_KEYS):
            power, value = 1, 2 * theory.c2 * value**2
        if not power:
            return {self.name: value}
        powers = range(1, max(power, len(theory.potential)) + 1)
        return {"potential": [value if k == power else theory.power(k) for k in powers]}

    def way_to(self, value: float) -> list[float]:
        """The values at which a branch stops on its way, from the model's own to this one.

        The stops depend on the model alone, so a new value changes the way to no other.
        """
        side, reach = (1 if value > self.own else -1), tidy(abs(value - self.own))
        passed = itertools.takewhile(lambda distance: tidy(distance) < reach, self._distances())
        return [*(tidy(self.own + side * distance) for distance in passed), value]

    def shortest_step(self, value: float) -> float:
        """The step under which no event on the last stretch to this value is placed any closer."""
        reach = tidy(abs(value - self.own))
        strides = itertools.pairwise(self._distances())
        return _SHORTEST * next((b - a for a, b in strides if tidy(b) >= reach), reach)

    def check(self, value: float, baryons: int) -> None:
        """Refuse a value at which the model is refused, or at which this B would not fit."""
        from skyrmegraph.field.cost import require_memory, typical_grids  # slow to import
        from skyrmegraph.field.models import space_of

        Vary.checked({self.name: value})
        if self.name == DISTANCE:
            reach = np.array([0, 0, value / 2])
            shape = space_of(self.own_model).finer().resolution.grid(reach).shape
        else:
            self._check_the_way(value)
            shape, _ = typical_grids(self.space_at(value), baryons, 0)[0]
        with located_in(f"at {self.name} = {value:g}"):
            require_memory(shape, baryons)

    def _check_the_way(self, value: float) -> None:
        fixing = [key for key in ("nucleus", "F_pi") if key in self.model]
        if fixing and self.name in ("hbar", "energy_unit_mev"):
            raise UserError(f"{fixing[0]} fixes the model's units, so {self.name} changes nothing")
        for stop in reversed(self.way_to(value)) if self.changes_fields else [value]:
            with located_in(f"at {self.name} = {stop:g}"):
                check_model(self.model_at(stop))
                self.space_at(stop)

    @property
    def _power(self) -> int:
        """Which entry of the potential it is; 0 if it is none."""
        return int(self.name[1:]) if self.name.startswith("v") else 0

    def _distances(self) -> Iterator[float]:
        """Of the stops from the model's own value. Another grid is reached in one step."""
        yield 0.0
        if self.name not in _OF_THE_GRID:
            scale = max(abs(self.own), 1)
            yield from (scale * n / _STRIDES for n in range(1, _STRIDES))
            yield from (scale * _GROWTH**n for n in itertools.count())


def fresh_search(name: str, parameter: str, value: float) -> str:
    """The name of the model or study that searches afresh at a value, such as standard-m-0_5."""
    return f"{name}-{parameter}-{tidy(value):.12g}".replace(".", "_").replace("+", "")
