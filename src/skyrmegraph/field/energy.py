"""A field's energy, gradient, degree and kinetic metric."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import in_slabs
from skyrmegraph.field.kernels.nodes import gather
from skyrmegraph.field.kernels.sweep import ENERGY, GRADIENT, METRIC, VOLUME, WORK_PER_NODE, sweep
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel

_CACHE_LINE = 64
_NUDGE = 1e-7

# Once it has freed a block this large, the C library keeps smaller ones for reuse. It would
# otherwise hand each work array back to the system, and page faults would take a fifth of the time.
np.empty(30 << 20, np.uint8)


def energy_and_gradient(field: Field) -> tuple[float, Floats]:
    """The total energy, and its derivative with respect to the free coefficients."""
    energy, sums = _integrate(GRADIENT, field, field.coefficients)
    return energy, _covector(field, sums)


def rough_energy_and_gradient(field: Field) -> tuple[float, Floats]:
    """The total energy and its gradient in single precision, which is nearly twice as fast."""
    energy, sums = _integrate(GRADIENT, field, field.coefficients, field.grid.single_rule)
    return energy, _covector(field, sums)


def energy_of(field: Field) -> float:
    """The total energy of a field."""
    return _integrate(ENERGY, field, field.coefficients)[0]


def gauss_energy_of(field: Field) -> float:
    """The total energy by four Gauss points a cell, which leave only the spline's own error."""
    x, y, z = (axis.gauss_tables for axis in field.grid.axes)
    pairs = itertools.product(x, y, map(in_slabs, z))
    return sum(_integrate(ENERGY, field, field.coefficients, tables)[0] for tables in pairs)


def degree_of(field: Field) -> float:
    """The topological degree, or baryon number: the integral of the baryon density."""
    return -_integrate(VOLUME, field, field.coefficients)[0] / (2 * np.pi**2)


def moment_of(field: Field, along: int, power: int) -> float:
    """The integral of the baryon density times a power of x, y or z."""
    tables = [axis.table.copy() for axis in field.grid.axes]
    tables[along][:, -1] *= field.grid.axes[along].quadrature[0] ** power
    rule = *tables[:2], in_slabs(tables[2])
    return -_integrate(VOLUME, field, field.coefficients, rule)[0] / (2 * np.pi**2)


def momentum(field: Field, velocity: Floats) -> Floats:
    """The momentum g(velocity, .) in the kinetic metric g, in the precision of the velocity."""
    moving = np.asarray(velocity, dtype=float).reshape(field.coefficients.shape)
    rule = field.grid.single_rule if velocity.dtype == np.float32 else ()
    return _covector(field, _integrate(METRIC, field, moving, rule)[1])


def hessian_times(field: Field, gradient: Floats, vector: Floats) -> Floats:
    """The Hessian times a tangent vector, by a forward difference from the field's gradient."""
    length = _NUDGE / float(max(vector.max(), -vector.min()))
    change = energy_and_gradient(field.moved(vector, length))[1]
    change -= gradient
    change /= length
    return field.tangent(change)


def _integrate(
    kind: int, field: Field, velocity: Floats, rule: Sequence[Floats] = ()
) -> tuple[float, Floats]:
    (nx, ny, _), (x_table, y_table, slab_tables) = field.grid.shape, rule or field.grid.rule
    theory = field.theory
    powers = (theory.potential + (0.0,) * 4)[: max(4, len(theory.potential))]
    couplings = (theory.c2, theory.c4, theory.c6), np.array(powers)
    sums = _aligned(len(slab_tables) * ny * nx * 32, x_table.dtype).reshape(-1, ny, nx, 4, 8)

    def of_slab(slab: int) -> float:
        work = _aligned(WORK_PER_NODE * nx, x_table.dtype)
        work.fill(0)
        tables = x_table, y_table, slab_tables[slab]
        return sweep(
            kind, *couplings, field.coefficients, velocity, *tables, slab, work, sums[slab]
        )

    return sum(in_parallel(of_slab, range(len(slab_tables)))), sums


def _covector(field: Field, sums: Floats) -> Floats:
    result = np.zeros(field.coefficients.shape, sums.dtype)
    gather(sums, result)
    return field.tangent(result)


def _aligned(size: int, number: np.dtype[Any]) -> Floats:
    space = np.empty(size + _CACHE_LINE // number.itemsize, number)
    start = -space.__array_interface__["data"][0] % _CACHE_LINE // number.itemsize
    return space[start : start + size]
