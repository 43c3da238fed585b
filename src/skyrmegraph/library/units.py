"""A model's units, in both of the ways that papers state them."""

from dataclasses import dataclass

from skyrmegraph.field.levels.units import Units
from skyrmegraph.field.nucleon_fits import fitted_to
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.constants import Constants


@dataclass(frozen=True)
class ModelUnits:
    """Planck's constant in the model's units, those units in MeV and fm, and Skyrme's couplings.

    `F_pi` is in MeV, in the convention in which 186 is measured. Without a Skyrme term, it and `e`
    are None. `fitted_to` says what they give one Skyrmion, and is None for units of your own.
    """

    hbar: float
    energy_unit_mev: float
    length_unit_fm: float
    F_pi: float | None
    e: float | None
    pion_mass_mev: float
    fitted_to: str | None


def units_of(theory: Theory, constants: Constants) -> ModelUnits:
    """The units of a theory that is quantized with these constants."""
    hbar, unit = constants.hbar, constants.energy_unit_mev
    f_pi, e = Units(hbar, unit).couplings(theory) if theory.c4 else (None, None)
    pion, aim = theory.m * hbar * unit, fitted_to(theory, hbar, unit)
    return ModelUnits(hbar, unit, constants.length_unit_fm, f_pi, e, pion, aim)
