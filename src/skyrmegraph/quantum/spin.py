"""Sectors of isospin I and spin J: the representations of G = SU(2) x SU(2)."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import Floats

Matrix = NDArray[Any]
"""Real or complex."""


@cache
def generators(spin: float) -> Matrix:
    """The generators theta_1..3 of a spin: -i times the standard matrices, with m descending."""
    m = spin - np.arange(round(2 * spin) + 1)
    raising = np.diag(np.sqrt(spin * (spin + 1) - m[1:] * (m[1:] + 1)), 1)
    return -1j * np.array([(raising + raising.T) / 2, (raising - raising.T) / 2j, np.diag(m)])


def representation(spin: float, q: Floats) -> Matrix:
    """The Wigner matrix exp(angle n.theta) of each q = (cos(angle / 2), n sin(angle / 2))."""
    sine = np.linalg.norm(q[..., 1:], axis=-1, keepdims=True)
    axis = np.where(sine > 0, q[..., 1:], [0.0, 0.0, 1.0]) / np.where(sine > 0, sine, 1)
    m, vectors = np.linalg.eigh(np.tensordot(axis, 1j * generators(spin), 1))
    phases = np.exp(-2j * np.arctan2(sine, q[..., :1]) * m)
    return (vectors * phases[..., None, :]) @ np.swapaxes(vectors.conj(), -1, -2)


@cache
def _real_basis(isospin: float, spin: float) -> Matrix | None:
    """Vectors fixed by time reversal, which is conjugation and a half turn about y."""
    if (isospin + spin) % 1:
        return None
    j = np.array([0.0, 0.0, 1.0, 0.0])
    half_turn = np.kron(representation(isospin, j), representation(spin, j))
    signs, vectors = np.linalg.eigh(half_turn.real)
    return vectors * np.where(signs > 0, 1, 1j)


@dataclass(frozen=True)
class Sector:
    """The states of isospin I, spin J and a parity. With None, the parity operation acts as +1.

    When I + J is an integer, as for every nucleus, the matrices are given in a basis where they
    are real. That makes the solver several times faster and changes no level.
    """

    isospin: float
    spin: float
    parity: int | None = None

    def __post_init__(self) -> None:
        for name, value in (("isospin", self.isospin), ("spin", self.spin)):
            if value < 0 or not math.isfinite(value) or (2 * value) % 1:
                raise UserError(f"{name} must be one of 0, 1/2, 1, 3/2 ..., not {value:g}")
        if self.parity not in (None, 1, -1):
            raise UserError(f"parity must be +1 or -1, not {self.parity}")

    def require_possible(self, baryons: int) -> None:
        """Refuse a sector that no state of B nucleons can be in."""
        if {self.isospin % 1, self.spin % 1} != {least_spin(baryons)}:
            kind, sign = ("half-integer", "-1") if baryons % 2 else ("integer", "+1")
            raise UserError(
                f"(I, J) = ({self.isospin:g}, {self.spin:g}) is impossible for B = {baryons}: "
                f"a full turn flips every particle and so multiplies the state by {sign}, "
                f"which makes both isospin and spin {kind}"
            )

    @property
    def size(self) -> int:
        """The number of components of a state."""
        return round((2 * self.isospin + 1) * (2 * self.spin + 1))

    @cached_property
    def theta(self) -> Matrix:
        """The six generators: three of isospin, then three of spin."""
        of_i, of_j = generators(self.isospin), generators(self.spin)
        both = [np.kron(of_i, np.eye(len(of_j[0]))), np.kron(np.eye(len(of_i[0])), of_j)]
        return self._in_basis(np.concatenate(both))

    def rotor(self, inverse_inertia: Floats) -> Matrix:
        """The rotor term (Lambda^-1)_ij theta_i^dagger theta_j, for each matrix (..., 6, 6)."""
        return np.tensordot(inverse_inertia, self._theta_products, 2)

    def rho(self, g: Floats, h: Floats) -> Matrix:
        """The matrices on this sector of isorotations g and rotations h, each of shape (..., 4)."""
        of_g, of_h = representation(self.isospin, g), representation(self.spin, h)
        product = of_g[..., :, None, :, None] * of_h[..., None, :, None, :]
        return self._in_basis(product.reshape(*g.shape[:-1], self.size, self.size))

    def weighted_sum(self, weights: Floats, of_g: Matrix, of_h: Matrix) -> Matrix:
        """The sums (..., size, size) of `rho` over k operations, with these weights (k, ...).

        The operations are given by their matrices on the isospin and on the spin.
        """
        sums = np.tensordot(np.einsum("k...,kab->k...ab", weights, of_g), of_h, (0, 0))
        return self._in_basis(sums.swapaxes(-3, -2).reshape(*weights.shape[1:], self.size, -1))

    def in_standard_basis(self, states: Matrix) -> Matrix:
        """Rewrite states (..., size) in the basis of I_3 and J_3, the highest projections first."""
        basis = _real_basis(self.isospin, self.spin)
        return states if basis is None else states @ basis.T

    @cached_property
    def _theta_products(self) -> Matrix:
        return -self.theta[:, None] @ self.theta[None, :]

    def _in_basis(self, matrices: Matrix) -> Matrix:
        basis = _real_basis(self.isospin, self.spin)
        return matrices if basis is None else np.asarray((basis.conj().T @ matrices @ basis).real)


def least_spin(baryons: int) -> float:
    """The least spin, and the least isospin, that B nucleons can have: 0 or 1/2."""
    return baryons % 2 / 2


def sectors(
    baryons: int, max_isospin: float, max_spin: float, parities: tuple[int | None, ...] = (None,)
) -> list[Sector]:
    """Every sector that B nucleons can have, up to this isospin and spin."""
    lowest = least_spin(baryons)

    def values(limit: float) -> list[float]:
        return [lowest + n for n in range(math.floor(limit - lowest) + 1)]

    return [
        Sector(i, j, p) for i in values(max_isospin) for j in values(max_spin) for p in parities
    ]
