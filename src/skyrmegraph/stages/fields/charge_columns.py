"""Coulomb and binding energies, form factors and charge densities, in MeV and fm."""

from functools import cached_property

import numpy as np
from scipy.interpolate import make_interp_spline

from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.form_factors import wavenumbers
from skyrmegraph.field.levels.shells import shell_radii
from skyrmegraph.field.levels.state_charges import nucleon_coulomb_integrals
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.binding import free_nucleons
from skyrmegraph.tables.storage import Row

E_SQUARED = 1.43996
"""In MeV fm."""

Q_PER_FM, R_FM = np.arange(101) / 20, np.arange(101) / 10
"""Where form factors and charge densities are listed."""


def first_zero(q_per_fm: Floats, form_factor: Floats) -> float | None:
    """Where a form factor first changes sign, if it does among these q."""
    if not (form_factor < 0).any():
        return None
    pair = np.argmax(form_factor < 0) - np.arange(2)
    return float(np.interp(0, form_factor[pair], q_per_fm[pair]))


class ChargeColumns:
    """Turns what `state_charges` gives for fields like this one into the columns of tables."""

    def __init__(self, field: Field, baryons: int, constants: Constants) -> None:
        self._field, self._baryons, self._constants = field, baryons, constants
        self._measured_at = wavenumbers(field.theory)
        self._q_per_fm = Q_PER_FM[constants.length_unit_fm * Q_PER_FM <= self._measured_at[-1]]

    def energies(
        self, protons: int, energy: float, coulomb: float, share: float, energy_error: float
    ) -> Row:
        """The Coulomb energy of a level, and its binding against the model's own nucleons.

        The Coulomb energy is unsure by this `share`.
        """
        constants, nucleons = self._constants, nucleon_coulomb_integrals(self._field.theory)
        apart = protons * nucleons[0] + (self._baryons - protons) * nucleons[1]
        strong = (free_nucleons(self._baryons, constants) - energy) * constants.energy_unit_mev
        unit = E_SQUARED / constants.length_unit_fm
        return {
            "coulomb_mev": unit * coulomb,
            "coulomb_error_mev": share * unit * coulomb,
            "binding_mev": strong + unit * (apart - coulomb),
            "binding_error_mev": share * unit * coulomb + energy_error * constants.energy_unit_mev,
        }

    def form_factor(self, values: Floats, rank: int = 0) -> Row:
        """A form factor of this multipolarity, as a curve against q in 1 / fm."""
        return {"q_per_fm": self._q_per_fm, "form_factor": self._resampling[rank % 2] @ values}

    def density(self, means: Floats) -> Row:
        """The charge density with these means on the spheres, as a curve against r in fm."""
        densities = self._from_shells @ means
        return {"r_fm": R_FM[: len(densities)], "density_e_per_fm3": densities}

    @cached_property
    def _resampling(self) -> list[Floats]:
        """The matrices that interpolate an even and an odd function of q."""
        wanted = self._q_per_fm * self._constants.length_unit_fm
        return [_interpolation(self._measured_at, wanted, sign) for sign in (1, -1)]

    @cached_property
    def _from_shells(self) -> Floats:
        """The matrix that interpolates a density from the spheres, and gives it in 1 / fm^3."""
        radii = shell_radii(self._field.theory) * (unit := self._constants.length_unit_fm)
        return _interpolation(radii, R_FM[radii[-1] >= R_FM], 1) / unit**3


def _interpolation(known: Floats, wanted: Floats, sign: int) -> Floats:
    """The matrix that interpolates an even or an odd function, from points that start at 0."""
    same = np.eye(len(known))
    both_ways, mirrored = np.append(-known[:0:-1], known), np.vstack([sign * same[:0:-1], same])
    return np.asarray(make_interp_spline(both_ways, mirrored, 5)(wanted))
