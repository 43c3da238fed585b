"""The baryon and energy densities of a field, at any points."""

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.kernels.currents import fill_cofactors_of_z
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats

# The step of a central difference, in spacings. Its error and the rounding are then near 1e-10.
_STEP = 1e-5


def jet_at(field: Field, points: Floats) -> tuple[Floats, Floats]:
    """The field phi (4, n) and its derivatives (3, 4, n) along x, y and z, at points (3, n)."""
    step = _STEP * field.grid.spacing
    changes = [field.at(points + dx) - field.at(points - dx) for dx in step * np.eye(3)[..., None]]
    return field.at(points), np.array(changes) / (2 * step)


def cofactors_of_z(phi: Floats, slopes: Floats) -> Floats:
    """The derivative (4, ...) of det(phi, d phi) with respect to the slope along z."""
    result = np.empty(phi.shape)
    fill_cofactors_of_z(phi.reshape(4, -1), slopes.reshape(3, 4, -1), result.reshape(4, -1))
    return result


def baryon_density_of(phi: Floats, slopes: Floats) -> Floats:
    """The baryon density -det(phi, d phi) / 2 pi^2, from values (4, ...) and slopes (3, 4, ...)."""
    volumes: Floats = np.einsum("c...,c...->...", cofactors_of_z(phi, slopes), slopes[2])
    return volumes / (-2 * np.pi**2)


def energy_density_of(theory: Theory, phi: Floats, slopes: Floats) -> Floats:
    """The integrand of the theory's energy, from values (4, n) and slopes (3, 4, n)."""
    strain = np.einsum("icn,jcn->nij", slopes, slopes)
    trace = np.trace(strain, axis1=1, axis2=2)
    quartic = (trace**2 - (strain**2).sum(axis=(1, 2))) / 2
    elastic = theory.c2 * trace + theory.c4 * quartic + theory.c6 * np.linalg.det(strain)
    return np.asarray(elastic + theory.polynomial(1 - phi[0]))
