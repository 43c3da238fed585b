"""A model's hbar and unit of energy, from Skyrme's couplings or from one nucleus."""

import math
from dataclasses import dataclass

from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.levels.graph import rigid_vertex
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.constants import HBAR_C, Constants, Nucleus
from skyrmegraph.quantum.elements import SQUARE_RADIUS, Wave, moments
from skyrmegraph.quantum.rigid import rigid_states
from skyrmegraph.quantum.spin import Sector, least_spin

_SPINS_TRIED = 9


@dataclass(frozen=True)
class Units:
    """A model's hbar and its unit of energy, from which its unit of length follows."""

    hbar: float
    energy_unit_mev: float

    @classmethod
    def of_couplings(cls, theory: Theory, f_pi: float, e: float) -> "Units":
        """The units that Skyrme's e and F_pi give, with F_pi in MeV (as measured, 186)."""
        return cls(2 * e**2 * theory.c4, f_pi / (4 * e * math.sqrt(theory.c2 * theory.c4)))

    def couplings(self, theory: Theory) -> tuple[float, float]:
        """F_pi in MeV and e, for a theory that has a Skyrme term: the inverse of `of_couplings`."""
        e = math.sqrt(self.hbar / (2 * theory.c4))
        return 4 * e * math.sqrt(theory.c2 * theory.c4) * self.energy_unit_mev, e

    @classmethod
    def of_nucleus(cls, lowest: StationaryPoint, nucleus: Nucleus) -> "Units":
        """The units that give a minimum's rigid ground state a nucleus's mass and radius."""
        body, projection = rigid_vertex(lowest, True), nucleus.protons - nucleus.baryons / 2
        spins = (least_spin(nucleus.baryons) + n for n in range(_SPINS_TRIED))
        states = [s for j in spins for s in rigid_states(body, Sector(abs(projection), j), 1.0)]
        if not states:
            raise UserError(f"the lowest minimum allows no state of {nucleus.name}")
        ground = min(states, key=lambda state: state.energy)
        squares = moments(Wave.rigid(body, ground.sector, ground.vector, 1.0), SQUARE_RADIUS)
        radius = math.sqrt(squares[0 if projection > 0 else -1] / nucleus.protons)
        # The mass is u E + (hbar u)^2 R / u, and the radius has fixed hbar u.
        action = HBAR_C * radius / nucleus.charge_radius_fm
        rest = nucleus.baryons * hedgehog(lowest.field.theory).energy + lowest.energy
        room = nucleus.mass_mev**2 - 4 * rest * action**2 * (ground.energy - lowest.energy)
        if room < 0:
            raise UserError(f"at that radius, spinning alone makes {nucleus.name} too heavy")
        unit = (nucleus.mass_mev + math.sqrt(room)) / (2 * rest)
        return cls(action / unit, unit)

    def constants(self, theory: Theory) -> Constants:
        """The constants in these units, with the mass and moment of the theory's Skyrmion."""
        single, length = hedgehog(theory), HBAR_C / (self.hbar * self.energy_unit_mev)
        return Constants(single.energy, 4 * single.moment, self.hbar, self.energy_unit_mev, length)
