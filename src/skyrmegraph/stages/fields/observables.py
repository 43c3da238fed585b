"""The rows of moments, transitions, form factors and charge densities, in MeV and fm."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import make_interp_spline

from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.form_factors import wavenumbers
from skyrmegraph.field.levels.shells import shell_radii
from skyrmegraph.field.levels.state_charges import Charges, nucleon_coulomb_integrals
from skyrmegraph.field.levels.state_errors import StateErrors
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import PROTON_MEV, Constants
from skyrmegraph.quantum.binding import free_nucleons
from skyrmegraph.quantum.elements import (
    MAGNETIC,
    OCTUPOLE,
    QUADRUPOLE,
    SQUARE_RADIUS,
    Wave,
    moments,
    strength,
)
from skyrmegraph.stages.levels import state_row
from skyrmegraph.tables.formats import MOMENT_ERRORS
from skyrmegraph.tables.storage import Row

E_SQUARED = 1.43996
"""In MeV fm."""

Q_PER_FM, R_FM = np.arange(101) / 20, np.arange(101) / 10
"""Where form factors and charge densities are listed."""

# In model units. Weaker transitions are those that a symmetry forbids.
_FORBIDDEN = 1e-9


def first_zero(q_per_fm: Floats, form_factor: Floats) -> float | None:
    """Where a form factor first changes sign, if it does among these q."""
    if not (form_factor < 0).any():
        return None
    pair = np.argmax(form_factor < 0) - np.arange(2)
    return float(np.interp(0, form_factor[pair], q_per_fm[pair]))


class ChargeColumns:
    """Turns what `state_charges` gives for fields like this one into the columns of tables."""

    def __init__(self, field: Field, baryons: int, constants: Constants) -> None:
        self._field, self.baryons, self._constants = field, baryons, constants
        self.massless = not field.theory.m
        self._measured_at = wavenumbers(field.theory)
        self._q_per_fm = Q_PER_FM[constants.length_unit_fm * Q_PER_FM <= self._measured_at[-1]]

    def energies(self, protons: int, energy: float, coulomb: float, errors: StateErrors) -> Row:
        """The Coulomb energy of a level, and its binding against the model's own nucleons."""
        constants, nucleons = self._constants, nucleon_coulomb_integrals(self._field.theory)
        apart = protons * nucleons[0] + (self.baryons - protons) * nucleons[1]
        strong = (free_nucleons(self.baryons, constants) - energy) * constants.energy_unit_mev
        unit = E_SQUARED / constants.length_unit_fm
        of_coulomb = max(errors.radius, errors.inertia) * unit * coulomb
        return {
            "coulomb_mev": unit * coulomb,
            "coulomb_error_mev": of_coulomb,
            "binding_mev": strong + unit * (apart - coulomb),
            "binding_error_mev": of_coulomb + errors.energy_mev,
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


@dataclass(frozen=True, eq=False)
class NumberedState:
    """A state, with its `level` in the spectrum."""

    wave: Wave
    level: int
    energy: float


def moment_rows(
    state: NumberedState, baryons: int, constants: Constants, massless: bool
) -> Iterator[Row]:
    """The radii and moments of a state, in one row for each nucleus of its isospin multiplet.

    Without a pion mass the isospin density has too long a tail for a radius or a quadrupole moment.
    """
    wave, area = state.wave, constants.length_unit_fm**2
    squares, magnetic, quadrupoles = (
        moments(wave, r) for r in (SQUARE_RADIUS, MAGNETIC, QUADRUPOLE)
    )
    magneton = constants.hbar * constants.energy_unit_mev / (2 * PROTON_MEV)
    label = state_row(wave.sector, state.level)
    label["matter_radius_fm"] = math.sqrt(area * squares.mean() / (baryons / 2))
    for n, protons in _nuclei(state, baryons):
        row = label | {"protons": protons, "magnetic_moment_nm": magnetic[n] / magneton}
        if not massless or 2 * protons == baryons:
            square = area * squares[n]
            radius = math.sqrt(square / protons) if protons and square > 0 else None
            row |= {"charge_radius_fm": radius, "quadrupole_efm2": 2 * area * quadrupoles[n]}
        yield row


def _nuclei(state: NumberedState, baryons: int) -> list[tuple[int, int]]:
    """Each nucleus of a state's isospin multiplet: its place there, and its protons."""
    isospin = state.wave.sector.isospin
    charges = (round(baryons / 2 + isospin - n) for n in range(round(2 * isospin) + 1))
    return [(n, protons) for n, protons in enumerate(charges) if 0 <= protons <= baryons]


def charge_rows(
    state: NumberedState, errors: StateErrors, charges: Charges, columns: ChargeColumns
) -> Iterator[dict[str, Row]]:
    """For each row of `moment_rows`: what it gains, and its form factor and density, by table.

    Without a pion mass, a nucleus that has no charge radius has no form factor either.
    """
    baryons, massless = columns.baryons, columns.massless
    for _, protons in _nuclei(state, baryons):
        coulomb, transform, density = charges.of_state(state.wave, protons - baryons / 2)
        rows = {"moments": columns.energies(protons, state.energy, coulomb, errors)}
        if not massless or 2 * protons == baryons:
            label = state_row(state.wave.sector, state.level) | {"protons": protons}
            curve = columns.form_factor(transform / (transform[0] if protons else 1))
            rows["moments"]["first_zero_per_fm"] = first_zero(**curve) if protons else None
            rows["form_factors"] = label | curve
            if density is not None:
                rows["charge_densities"] = label | columns.density(density)
        yield rows


def with_moment_errors(own: list[tuple[Row, StateErrors]], *varied: list[Row]) -> list[Row]:
    """Give each moment an error: the sum of its changes in the `varied` tables, one per source.

    Changes can cancel, so no moment counts as surer than the size or inertia of its state.
    """

    def label(row: Row) -> tuple[object, ...]:
        return row["isospin"], row["spin"], row["parity"] or 0, row["protons"]

    # Levels of opposite parity may change places, and so their numbers.
    in_order = sorted(own, key=lambda pair: label(pair[0]))
    for (row, errors), *others in zip(
        in_order, *(sorted(v, key=label) for v in varied), strict=True
    ):
        shares = {"quadrupole_efm2": 2 * errors.radius, "magnetic_moment_nm": errors.inertia}
        for column, error in MOMENT_ERRORS.items():
            if others and all(one.get(column) is not None for one in (row, *others)):
                change = sum(abs(other[column] - row[column]) for other in others)
                row[error] = max(change, shares.get(column, errors.radius) * abs(row[column]))
    return [row for row, _ in own]


def transition_rows(
    variations: Sequence[Sequence[NumberedState]],
    errors: Mapping[NumberedState, StateErrors],
    constants: Constants,
    octupoles: bool = True,
) -> Iterator[tuple[Row, tuple[Wave, int, Wave]]]:
    """The allowed electric transitions from each state of isospin 0 to each lower one.

    With each row come its upper state, its multipolarity and its lower state. The states are the
    first of the `variations`, and the others give the error, as they do for a moment.
    """
    ranks = (SQUARE_RADIUS, QUADRUPOLE, OCTUPOLE) if octupoles else (SQUARE_RADIUS, QUADRUPOLE)
    copies = zip(*map(_scalars_by_sector, variations), strict=True)
    for finals, initials in itertools.combinations(sorted(copies, key=lambda c: c[0].energy), 2):
        final, initial = finals[0], initials[0]
        of_radius = max(errors[final].radius, errors[initial].radius)
        gap = (initial.energy - final.energy) * constants.energy_unit_mev
        ends = {"isospin": 0.0, "energy_mev": gap} | _end("from", initial) | _end("to", final)
        for rank in ranks:
            if (value := strength(final.wave, rank, initial.wave)) > _FORBIDDEN:
                others = zip(finals[1:], initials[1:], strict=True)
                change = sum(abs(strength(f.wave, rank, i.wave) - value) for f, i in others)
                power = 2 * max(rank, 2)
                scale = constants.length_unit_fm**power
                row = ends | {"multipole": f"E{rank}", "strength": scale * value}
                row["strength_error"] = scale * max(power * of_radius * value, change)
                yield row, (initial.wave, rank, final.wave)


def _scalars_by_sector(states: Sequence[NumberedState]) -> list[NumberedState]:
    """Those of isospin 0, in an order that stays if levels of opposite parity change places."""
    scalars = (state for state in states if not state.wave.sector.isospin)
    return sorted(scalars, key=lambda s: (s.wave.sector.spin, s.wave.sector.parity or 0))


def _end(which: str, state: NumberedState) -> Row:
    sector = state.wave.sector
    values = {"spin": sector.spin, "parity": sector.parity, "level": state.level}
    return {f"{which}_{name}": value for name, value in values.items()}
