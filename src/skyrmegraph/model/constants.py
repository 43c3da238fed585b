"""Physical constants, and the measured nuclei by which a model's units can be fixed.

The defaults are the values of Speight and Winyard (2023).
"""

from dataclasses import dataclass

from skyrmegraph.settings.points import ConstantSettings

HBAR_C = 197.32698
"""In MeV fm."""

PROTON_MEV, NEUTRON_MEV = 938.27209, 939.56542

_PAPER = ConstantSettings.model_construct()

ELEMENTS = {
    **{"H": "hydrogen", "He": "helium", "Li": "lithium", "Be": "beryllium", "B": "boron"},
    **{"C": "carbon", "N": "nitrogen", "O": "oxygen", "F": "fluorine", "Ne": "neon"},
}


@dataclass(frozen=True)
class Constants:
    """Mass M and moment of inertia L of one Skyrmion, hbar, and the model's units."""

    M: float = _PAPER.M
    L: float = _PAPER.L
    hbar: float = _PAPER.hbar
    energy_unit_mev: float = _PAPER.energy_unit_mev
    length_unit_fm: float = _PAPER.length_unit_fm

    def total_mev(self, baryons: int, energy: float) -> float:
        """Rest mass plus interaction energy, in MeV."""
        return (baryons * self.M + energy) * self.energy_unit_mev


@dataclass(frozen=True)
class Nucleus:
    """A nucleus with its measured charge radius and mass, which leaves out the electrons."""

    baryons: int
    protons: int
    mass_mev: float
    charge_radius_fm: float

    @property
    def name(self) -> str:
        """The mass number and the element's symbol, such as 12C."""
        return f"{self.baryons}{list(ELEMENTS)[self.protons - 1]}"
