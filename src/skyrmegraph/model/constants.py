"""Physical constants, with the values of Speight and Winyard (2023) as defaults."""

from dataclasses import dataclass

HBAR_C = 197.32698
"""In MeV fm."""

PROTON_MEV, NEUTRON_MEV = 938.27209, 939.56542


@dataclass(frozen=True)
class Constants:
    """Mass M and moment of inertia L of one Skyrmion, hbar, and the model's units."""

    M: float = 93.09
    L: float = 217.20
    hbar: float = 28.2752
    energy_unit_mev: float = 10.72
    length_unit_fm: float = 0.6505

    def total_mev(self, baryons: int, energy: float) -> float:
        """Rest mass plus interaction energy, in MeV."""
        return (baryons * self.M + energy) * self.energy_unit_mev
