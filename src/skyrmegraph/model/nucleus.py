"""A real nucleus, by which a model's units can be fixed."""

from dataclasses import dataclass

ELEMENTS = {
    **{"H": "hydrogen", "He": "helium", "Li": "lithium", "Be": "beryllium", "B": "boron"},
    **{"C": "carbon", "N": "nitrogen", "O": "oxygen", "F": "fluorine", "Ne": "neon"},
}


@dataclass(frozen=True)
class Nucleus:
    """The mass is without the electrons."""

    baryons: int
    protons: int
    mass_mev: float
    charge_radius_fm: float

    @property
    def name(self) -> str:
        """Such as 12C."""
        return f"{self.baryons}{list(ELEMENTS)[self.protons - 1]}"
