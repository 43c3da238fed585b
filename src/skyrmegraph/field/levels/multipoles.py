"""A field's electromagnetic multipoles, as `quantum.elements` takes them.

The electric current is half the baryon current plus the third isospin current. Moments are about
the centre of the baryon density, and of first order in the velocities.
"""

from functools import cache

import numpy as np

from skyrmegraph.field.densities import baryon_density_of
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import along_axes, node_volumes
from skyrmegraph.field.kernels.currents import add_circulations, fill_isospin_densities
from skyrmegraph.field.levels.form_factors import coulomb_integrals, form_factors
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.elements import MAGNETIC, QUADRUPOLE, SQUARE_RADIUS
from skyrmegraph.quantum.spin import Matrix
from skyrmegraph.quantum.tensors import SPHERICAL, of_rank, solid_harmonics

_NUDGE = 1e-6
_FOUR = np.array([-3.0, -1.0, 1.0, 3.0])
_ORDERS = np.array([m for rank in range(4) for m in range(rank, -rank - 1, -1)])
# Form factors leave out the nodes with less than this share of the fullest node's charge.
_EMPTY = 1e-7


def all_multipoles(field: Field) -> Matrix:
    """The isoscalar and the three isovector multipoles (4, 16, 8) of a field at rest."""
    currents = Currents(field)
    return np.concatenate([currents.isoscalar(None), currents.isovector()])


def unpacked(charges: Floats) -> tuple[Floats, Matrix]:
    """The Coulomb integrals (n) and form factors (n, q, 16) in n rows from `Currents.charges`."""
    parts = charges[:, 1:].reshape(len(charges), -1, 16).astype(float)
    opposite, signs = parts[..., np.arange(16) + 2 * _ORDERS], (-1.0) ** _ORDERS
    real = np.where(_ORDERS >= 0, parts, signs * opposite)
    imaginary = np.where(_ORDERS < 0, parts, -signs * opposite) * (_ORDERS != 0)
    return charges[:, 0].astype(float), real + 1j * imaginary


def isospin_densities(theory: Theory, x: Floats, phi: Floats, slopes: Floats) -> Floats:
    """The body-fixed isospin density (3, 6, n), for a unit rate of isorotation or rotation.

    The points x (3, n) are measured from the centre, and the field's `slopes` are (3, 4, n).
    """
    densities = np.empty((3, 6, x.shape[1]))
    fill_isospin_densities((theory.c2, theory.c4, theory.c6), x, phi, slopes, densities)
    return densities


@cache
def _harmonics_at_four() -> Matrix:
    """The solid harmonics (16, 64) on a lattice of four points a side, with r^2 for rank 0."""
    points = np.reshape(np.meshgrid(_FOUR, _FOUR, _FOUR, indexing="ij"), (3, -1))
    harmonics = solid_harmonics(points)
    harmonics[of_rank(SQUARE_RADIUS)] = (points**2).sum(axis=0)
    return harmonics


class Currents:
    """A field's baryon and isospin currents, which are smooth enough to sum over the nodes.

    Each node holds `baryons` of the baryon number, at `distances` from its `centre`.
    """

    def __init__(self, field: Field) -> None:
        axes = field.grid.axes
        self._field, self._lines = field, [axis.nodes for axis in axes]
        phi, slopes = field.jet_on_lattice(self._lines)
        self._phi, self._slopes = phi.reshape(4, -1), slopes.reshape(3, 4, -1)
        self._volumes = node_volumes(axes)
        self.baryons = self._volumes * baryon_density_of(self._phi, self._slopes)
        self._to_whole_number = round(self.baryons.sum()) / self.baryons.sum()
        self.baryons *= self._to_whole_number
        nodes = field.grid.nodes().reshape(3, -1)
        self.centre = nodes @ self.baryons / self.baryons.sum()
        self._x = nodes - self.centre[:, None]
        self.distances = np.sqrt(np.einsum("in,in->n", self._x, self._x))
        self._held = np.flatnonzero(np.abs(self.baryons) > _EMPTY * self.baryons.max())

    @property
    def reach(self) -> float:
        """The distance from the centre beyond which there is no baryon number to speak of."""
        return float(self.distances[self._held].max())

    def _electric(self, densities: Floats) -> Matrix:
        """The sums (16, ...) of densities (..., n) times r^2, and times each other solid harmonic.

        Those are at most cubic along each axis, so a density may first be shared among four points.
        """
        offsets = (line - middle for line, middle in zip(self._lines, self.centre, strict=True))
        sharing = [np.linalg.solve(np.vander(_FOUR).T, np.vander(x, 4).T) for x in offsets]
        leading = densities.shape[:-1]
        shared = along_axes(sharing, densities.reshape(*leading, *self._field.grid.shape))
        return np.tensordot(_harmonics_at_four(), shared.reshape(*leading, -1), (1, -1))

    def isoscalar(self, velocity: Floats | None) -> Matrix:
        """The isoscalar multipoles (1, 16, 8). `velocity` is the tangent along a path."""
        result = np.zeros((1, 16, 8), complex)
        result[0, :, 0] = self._electric(self.baryons) / 2
        rates, circulations = np.zeros(self._phi.shape), np.zeros((7, 3))
        if velocity is not None:
            moved = self._field.moved(velocity, _NUDGE).on_lattice(self._lines)
            rates = (moved.reshape(4, -1) - self._phi) / _NUDGE
        weights = self._volumes * (self._to_whole_number / (2 * np.pi**2))
        add_circulations(self._x, self._phi, self._slopes, rates, weights, circulations)
        result[0, of_rank(MAGNETIC), 1:] = SPHERICAL @ circulations.T / 4
        return result

    def charges(self) -> Floats:
        """The Coulomb integral and form factors of the isoscalar charge, as one row of numbers.

        The charge is real, so the real parts for m >= 0 and the imaginary ones for m < 0 say all.
        """
        charges, held = self.baryons / 2, self._held
        pairs = zip(solid_harmonics(self._x[:, held]), _ORDERS, strict=True)
        harmonics = np.array([c.real if m >= 0 else c.imag for c, m in pairs])
        factors = form_factors(self._field.theory, self.distances[held], harmonics * charges[held])
        coulomb = coulomb_integrals(self._field.grid.axes, charges[None])
        return np.append(coulomb, factors).astype(np.float32)

    def isospins(self) -> Floats:
        """Each node's body-fixed isospin (3, 6, n), for a unit rate of isorotation or rotation."""
        densities = isospin_densities(self._field.theory, self._x, self._phi, self._slopes)
        densities *= self._volumes
        return densities

    def isovector(self) -> Matrix:
        """The isovector multipoles (3, 16, 8). The isospin density is the momentum of isorotation.

        By Lorentz invariance, its current at rest is the density of g(translation, isorotation).
        """
        densities = self.isospins()
        electric = self._electric(densities)
        result = np.zeros((3, 16, 8), complex)
        for part in map(of_rank, (SQUARE_RADIUS, QUADRUPOLE)):
            result[:, part, 1:7] = electric[part].swapaxes(0, 1)
        result[:, of_rank(MAGNETIC), 0] = densities[:, 3:].sum(axis=2) @ SPHERICAL.T / 2
        return np.tensordot(SPHERICAL, result, 1)
