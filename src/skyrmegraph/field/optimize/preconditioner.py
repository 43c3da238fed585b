"""A cheap inverse of the Hessian, in two parts. Single precision is enough for a direction.

The stiff part is S (K + mu M)^-1 S. K and M are the splines' stiffness and mass matrices, which
one change of basis along each axis makes diagonal, and S is small where the field is stiff.
The soft part moves and turns each Skyrmion as a whole, which is a thousand times easier.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import linalg

from skyrmegraph.field.field import FREE, Field
from skyrmegraph.field.grid import INNER, Axis, Grid, along_axes
from skyrmegraph.field.hedgehog import has_particles, hedgehog
from skyrmegraph.field.kernels.nodes import add_motions, work_of
from skyrmegraph.field.metric import generators
from skyrmegraph.field.optimize.parities import Reflection, symmetric_points
from skyrmegraph.field.shape.lumps import ONE_LUMP, lumps, windows
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel

# Tuned for the fewest steps on clusters of B = 5 to 7. None of them changes a result.
_STIFFENING, _SEXTIC_STIFFENING, _SHIFT, _LEAST_SHIFT = 0.6, 0.025, 0.5, 0.003
_HARD, _LOOSEST = 0.25, 0.005
# Skyrmions that have merged move less freely than separate particles do.
_SOFT_IF_APART, _SOFT_IF_MERGED = 0.8, 0.4
# A small grid's four components stay in the processor's cache together.
_MOST_NODES_AT_ONCE = 20_000


class Preconditioner:
    """An approximate inverse Hessian, built for one field and good for those near it.

    It mixes no two parities under the field's `reflections`.
    """

    def __init__(self, field: Field, reflections: Sequence[Reflection] = ()) -> None:
        theory, grid = field.theory, field.grid
        self._shape = grid.vector_shape
        strain = _strain(field)
        stiffening = _STIFFENING * theory.c4 + _SEXTIC_STIFFENING * theory.c6 * strain
        self._scale = (theory.c2 + stiffening * strain) ** -0.5
        centres = lumps(field)
        if reflections:
            centres = symmetric_points(centres, reflections, ONE_LUMP * grid.spacing)
        self._soft = _SoftPart(field, strain, centres)
        self._modes = [_modes(axis)[1] for axis in grid.axes]
        self._transposed = [np.ascontiguousarray(modes.T) for modes in self._modes]
        shift = max(_SHIFT * theory.m**2, _LEAST_SHIFT / hedgehog(theory).unit ** 2)
        self._inverse = _inverse_spectrum(grid, shift)

    def __call__(self, covector: Floats) -> Floats:
        """The step for a force, in single precision. It is not yet tangent to the field."""
        forces, result = covector.reshape(self._shape), np.empty(self._shape, np.float32)

        def solve(components: int | slice) -> None:
            scaled = np.multiply(forces[components], self._scale, dtype=np.float32)
            spectrum = along_axes(self._transposed, scaled)
            spectrum *= self._inverse
            along_axes(self._modes, spectrum, out=result[components])
            result[components] *= self._scale

        if self._scale.size < _MOST_NODES_AT_ONCE:
            solve(slice(4))
        else:
            in_parallel(solve, range(4))
        self._soft.add(forces.reshape(4, -1), result.reshape(4, -1))
        return result.reshape(-1)


class _SoftPart:
    """Isorotations and translations of each lump, cut from the rest by smooth windows."""

    def __init__(self, field: Field, strain: Floats, centres: Floats) -> None:
        axes, size = field.grid.axes, hedgehog(field.theory).radius
        self._windows = windows(field, centres) if len(centres) > 1 else None
        if self._windows is None:
            return
        self._motions = generators(field, np.float32)[[0, 1, 2, 6, 7, 8]].reshape(6, 4, -1)
        x, y, z = np.ix_(*(axis.widths[INNER].astype(np.float32) for axis in axes))
        masses = np.einsum("kcn,kcn->kn", self._motions, self._motions)
        masses *= (2 * field.theory.stiffness(1.5 * strain) * x * y * z).ravel()
        # A motion that costs nothing as a whole costs its mass times its window's squared slope.
        cuts = _LOOSEST / size**2 * self._windows**2
        for k, width in enumerate((x, y, z)):
            cuts += (np.gradient(self._windows, axis=k + 1) / width) ** 2
        self._windows = self._windows.reshape(len(centres), -1)
        soft = _SOFT_IF_APART if has_particles(field.theory) else _SOFT_IF_MERGED
        self._give = soft / (masses @ cuts.reshape(len(centres), -1).T)

    def add(self, force: Floats, step: Floats) -> None:
        if self._windows is not None:
            work = np.empty((6, force.shape[1]), np.float32)
            work_of(self._motions, force.astype(np.float32, copy=False), work)
            add_motions(
                self._motions, (self._give * (work @ self._windows.T)) @ self._windows, step
            )


def _strain(field: Field) -> Floats:
    """Roughly tr D at each free node, from the differences to its neighbours."""
    coefficients = field.coefficients.astype(np.float32)
    result = np.zeros(field.grid.shape, np.float32)
    for k, axis in enumerate(field.grid.axes):
        steps = np.diff(coefficients, axis=k + 1)
        squares = np.moveaxis(np.einsum("c...,c...->...", steps, steps), k, -1)
        squares /= 2 * np.diff(axis.nodes).astype(np.float32) ** 2
        along = np.moveaxis(result, k, -1)
        along[..., 1:] += squares
        along[..., :-1] += squares
    return result[FREE]


@lru_cache(64)
def _modes(axis: Axis) -> tuple[Floats, Floats]:
    """The eigenvalues of K against M, and the eigenvectors, on the free nodes."""
    points, weights = axis.quadrature
    mass, stiffness = (
        basis.T @ (basis * weights[:, None])
        for basis in (axis.basis(points, slope)[:, INNER] for slope in (False, True))
    )
    values, vectors = linalg.eigh(stiffness, mass)
    return values, np.ascontiguousarray(vectors, np.float32)


@lru_cache(4)
def _inverse_spectrum(grid: Grid, shift: float) -> Floats:
    x, y, z = (_modes(axis)[0] for axis in grid.axes)
    return (_HARD / (x[:, None, None] + y[:, None] + z + shift)).astype(np.float32)
