"""A model as the settings name it: its space of fields, and its units."""

from collections.abc import Mapping
from typing import Any

from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.constants import Constants

# A share of E1.
_CEILING = 0.03


def ceiling_of(model: Mapping[str, Any], of_particles: float) -> float:
    """That of the network, above the lowest minimum. Merged Skyrmions have higher barriers."""
    theory = space_of(model).theory
    usual = of_particles if theory.has_particles else _CEILING * hedgehog(theory).energy
    return float(model.get("ceiling", usual))


def space_of(model: Mapping[str, Any]) -> Space:
    """From an entry of the setting `models`."""
    theory = Theory(float(model["alpha"]), float(model["m"]))
    return Space.of(theory, model.get("spacing"), model.get("margin"))


def constants_of(model: Mapping[str, Any], of_particles: Mapping[str, float]) -> Constants | None:
    """The model's hbar and unit, with its own Skyrmion's mass and moment; None if it has no hbar.

    A lightly bound model may borrow the point model's, which were calibrated for that theory.
    """
    theory = space_of(model).theory
    units = {**(of_particles if theory.has_particles else {}), **model}
    if "hbar" not in units:
        return None
    single = hedgehog(theory)
    unit = units.get("energy_unit_mev", float("nan"))
    return Constants(single.energy, 4 * single.moment, units["hbar"], unit)
