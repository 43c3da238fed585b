"""Physical constants, with the values of Speight and Winyard (2023) as defaults."""

from dataclasses import dataclass

from skyrmegraph.settings.points import ConstantSettings

HBAR_C = 197.32698
"""In MeV fm."""

PROTON_MEV, NEUTRON_MEV = 938.27209, 939.56542

_PAPER = ConstantSettings.model_construct()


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
