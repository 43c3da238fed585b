"""Matrix elements of electromagnetic multipoles, between states of a rigid body or of a graph.

A configuration's multipoles are an array (1 or 4, 16, 8). Its axes are:
- the isoscalar part, and then perhaps hbar times the isovector one;
- int rho r^2, the magnetic moment, and int rho r^l C_lm for l = 2 and 3;
- the part at rest, and those for a unit rate of isorotation, of rotation and along an edge.

Charges are in e, and all else is in model units.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import QuantumGraph, Vertex
from skyrmegraph.quantum.profile import Profile
from skyrmegraph.quantum.spin import Matrix, Sector
from skyrmegraph.quantum.tensors import couplings, of_rank

if TYPE_CHECKING:  # the searches among fields import this file, and must not depend on the solver
    from skyrmegraph.quantum.solver import State

SQUARE_RADIUS, MAGNETIC, QUADRUPOLE, OCTUPOLE = range(4)


@dataclass(frozen=True, eq=False)
class Wave:
    """A wavefunction sampled at n configurations, each weighted by the root of its volume share.

    `rates` (n, 8, size) is the state, and then the state as each velocity acts on it.
    """

    sector: Sector
    rates: Matrix
    multipoles: Matrix
    hbar: float

    @classmethod
    def rigid(cls, body: Vertex, sector: Sector, vector: Matrix, hbar: float) -> "Wave":
        """The wavefunction of a rigid body's state. The body must have its multipoles."""
        rates = _rates(sector, vector[None], 0 * vector[None], body.inverse_inertia[None], hbar)
        return cls(sector, rates, _measured(body)[None], hbar)


class GraphSamples:
    """A graph's sample points (segments' middles, lone vertices), with isoscalar multipoles."""

    def __init__(self, graph: QuantumGraph, hbar: float) -> None:
        self._edges, self._hbar = graph.edges, hbar
        profiles = [edge.profile for edge in graph.edges]
        bodies = [graph.vertices[index] for index in graph.lone_vertices()]
        self._inverse_inertias = np.concatenate(
            [p.inverse_inertias for p in profiles] + [b.inverse_inertia[None] for b in bodies]
        )
        self._multipoles = np.concatenate(
            [_measured(p) for p in profiles] + [_measured(b)[None, :1] for b in bodies]
        )

    def wave(self, sector: Sector, state: "State") -> Wave:
        """The wavefunction of a state of the graph's solver, at the sample points."""
        parts = []
        for number, edge in enumerate(self._edges):
            profile, ends = edge.profile, edge.profile.positions
            values, slopes = state.along(number, (ends[:-1] + ends[1:]) / (2 * ends[-1]))
            roots = np.sqrt(profile.lengths * profile.weights / len(edge.group))[:, None]
            parts.append((roots * values, roots * slopes / ends[-1]))
        parts.append((state.lone_values, 0 * state.lone_values))
        values, slopes = map(np.concatenate, zip(*parts, strict=True))
        rates = _rates(sector, values, slopes, self._inverse_inertias, self._hbar)
        return Wave(sector, rates / np.linalg.norm(values), self._multipoles, self._hbar)


def _measured(part: Profile | Vertex) -> Matrix:
    assert part.multipoles is not None
    return part.multipoles


def _rates(
    sector: Sector, v: Matrix, slopes: Matrix, inverse_inertias: Floats, hbar: float
) -> Matrix:
    """A state v, and v as each velocity acts on it, conjugated into laboratory projections."""
    momenta = 1j * hbar * np.einsum("aij,nj->nai", sector.theta, v)
    rates = [v[:, None], inverse_inertias @ momenta, 1j * hbar * slopes[:, None]]
    return sector.in_standard_basis(np.concatenate(rates, axis=1)).conj()


def reduced_element(final: Wave, rank: int, initial: Wave, isorank: int = 0) -> complex:
    """The reduced matrix element of a multipole, in the sense of the Wigner-Eckart theorem.

    Times the Clebsch-Gordan coefficients of spin and isospin, it gives any component's element.
    Velocities are ordered symmetrically with their coefficients.
    """
    to, of = final.sector, initial.sector
    if to.parity and of.parity and to.parity * of.parity != (-1 if rank == OCTUPOLE else 1):
        return 0
    operator = initial.multipoles[:, of_rank(isorank), of_rank(rank)] / initial.hbar**isorank
    isospins, spins = couplings(of.isospin, isorank, to.isospin), couplings(of.spin, rank, to.spin)
    if not (operator.size and isospins.any() and spins.any()):
        return 0
    coupled = np.einsum("atb,cmd->tmacbd", isospins, spins).reshape(-1, to.size, of.size)
    bra, ket = final.rates.conj(), initial.rates
    forward = np.tensordot(bra[:, 0], coupled, (1, 1)) @ np.swapaxes(ket, 1, 2)
    backward = np.tensordot(ket[:, 0], coupled, (1, 2)) @ np.swapaxes(bra, 1, 2)
    element = operator.ravel() @ (forward + backward).ravel() / 2
    return complex(math.sqrt(of.size / to.size) * element)


def moments(wave: Wave, rank: int) -> Floats:
    """A state's static moments: <M = J| multipole's zero component |M = J>, for I_3 = I to -I."""
    isospin, spin = wave.sector.isospin, wave.sector.spin
    parts = [
        reduced_element(wave, rank, wave, isorank).real
        * np.diag(couplings(isospin, isorank, isospin)[:, isorank])
        for isorank in (0, 1)
    ]
    return couplings(spin, rank, spin)[0, rank, 0] * (parts[0] + parts[1]) + 0.0


def strength(final: Wave, rank: int, initial: Wave) -> float:
    """The strength B(E rank) between two states of isospin 0; for rank 0, |<f|int rho r^2|i>|^2."""
    element = reduced_element(final, rank, initial)
    if rank == SQUARE_RADIUS:
        if final.sector != initial.sector:
            return 0.0
        # Sampled states are orthogonal only nearly, and r^2 is large beside its changes.
        overlap = np.vdot(final.rates[:, 0], initial.rates[:, 0])
        return float(abs(element - overlap * reduced_element(initial, rank, initial)) ** 2)
    states = final.sector.size / initial.sector.size
    return (2 * rank + 1) / (4 * math.pi) * states * abs(element) ** 2
