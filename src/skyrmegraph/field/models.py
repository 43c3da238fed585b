"""A model as the settings name it: its space of fields."""

from collections.abc import Mapping
from typing import Any

from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import Theory


def space_of(model: Mapping[str, Any]) -> Space:
    """From an entry of the setting `models`."""
    theory = Theory(float(model["alpha"]), float(model["m"]))
    return Space.of(theory, model.get("spacing"), model.get("margin"))
