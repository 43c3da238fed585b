"""A field's energy, gradient, degree and kinetic metric."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import in_slabs
from skyrmegraph.field.kernels.nodes import gather
from skyrmegraph.field.kernels.sweep import (
    ENERGY,
    GRADIENT,
    METRIC,
    MOST_VELOCITIES,
    VOLUME,
    WORK_PER_NODE,
    sweep,
)
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel, ranges_to_share

_CACHE_LINE = 64
# The most that a coefficient moves in a finite difference, in double and in single precision.
_NUDGE, _ROUGH_NUDGE = 1e-7, 1e-3

# Once it has freed a block this large, the C library keeps smaller ones for reuse. It would
# otherwise hand each work array back to the system, and page faults would take a fifth of the time.
np.empty(30 << 20, np.uint8)


def energy_and_gradient(field: Field) -> tuple[float, Floats]:
    """The total energy, and its derivative with respect to the free coefficients."""
    energy, sums = _integrate(GRADIENT, field)
    return energy, _covectors(field, sums)[0]


def rough_energy_and_gradient(field: Field) -> tuple[float, Floats]:
    """The total energy and its gradient in single precision, which is nearly twice as fast."""
    energy, sums = _integrate(GRADIENT, field, field.grid.single_rule)
    return energy, _covectors(field, sums)[0]


def energy_of(field: Field) -> float:
    """The total energy of a field."""
    return _integrate(ENERGY, field)[0]


def gauss_energy_of(field: Field) -> float:
    """The total energy by four Gauss points a cell, which leave only the spline's own error."""
    x, y, z = (axis.gauss_tables for axis in field.grid.axes)
    pairs = itertools.product(x, y, map(in_slabs, z))
    return sum(_integrate(ENERGY, field, tables)[0] for tables in pairs)


def degree_of(field: Field) -> float:
    """The topological degree, or baryon number: the integral of the baryon density."""
    return -_integrate(VOLUME, field)[0] / (2 * np.pi**2)


def rough_degree_of(field: Field) -> float:
    """The degree in single precision, which is enough to tell one integer from the next."""
    return -_integrate(VOLUME, field, field.grid.single_rule)[0] / (2 * np.pi**2)


def moment_of(field: Field, along: int, power: int) -> float:
    """The integral of the baryon density times a power of x, y or z."""
    tables = [axis.table.copy() for axis in field.grid.axes]
    tables[along][:, -1] *= field.grid.axes[along].quadrature[0] ** power
    rule = *tables[:2], in_slabs(tables[2])
    return -_integrate(VOLUME, field, rule)[0] / (2 * np.pi**2)


def momentum(field: Field, velocity: Floats) -> Floats:
    """The momentum g(velocity, .) in the kinetic metric g, in the precision of the velocity."""
    return momenta_of(field, velocity.reshape(1, -1))[0]


def momenta_of(field: Field, velocities: Floats) -> Floats:
    """The momentum of each row."""
    rule = field.grid.single_rule if velocities.dtype == np.float32 else ()
    momenta = np.empty(velocities.shape, velocities.dtype)
    for first in range(0, len(velocities), MOST_VELOCITIES):
        block = slice(first, first + MOST_VELOCITIES)
        sums = _integrate(METRIC, field, rule, field.at_all_nodes(velocities[block]))[1]
        momenta[block] = _covectors(field, sums)
    return momenta


def hessian_times(field: Field, gradient: Floats, vector: Floats) -> Floats:
    """The Hessian times a tangent vector, by a forward difference from the field's gradient.

    It is found in the precision of that gradient.
    """
    rough = gradient.dtype == np.float32
    length = (_ROUGH_NUDGE if rough else _NUDGE) / float(max(vector.max(), -vector.min()))
    moved = field.moved(vector, length)
    change = (rough_energy_and_gradient if rough else energy_and_gradient)(moved)[1]
    change -= gradient
    change /= length
    return field.tangent(change)


def _integrate(
    kind: int, field: Field, rule: Sequence[Floats] = (), velocities: Floats | None = None
) -> tuple[float, Floats]:
    (nx, ny, _), (x_table, y_table, slab_tables) = field.grid.shape, rule or field.grid.rule
    theory, number, slabs = field.theory, x_table.dtype, len(slab_tables)
    powers = (theory.potential + (0.0,) * 4)[: max(4, len(theory.potential))]
    couplings = (theory.c2, theory.c4, theory.c6), np.array(powers)
    moving = np.empty((0,) * 5, number) if velocities is None else velocities
    results = 1 if kind == GRADIENT else len(moving)
    sums = _aligned(slabs * results * ny * nx * 32, number).reshape(slabs, results, ny, nx, 4, 8)
    integrals, bases = np.empty(slabs), (x_table, y_table, slab_tables)

    def of_slabs(some: tuple[int, int]) -> None:
        work = _aligned((1 + results + len(moving)) * WORK_PER_NODE * nx, number)
        work.fill(0)
        sweep(kind, *couplings, field.coefficients, moving, bases, some, work, integrals, sums)

    in_parallel(of_slabs, ranges_to_share(slabs))
    return float(integrals.sum()), sums


def _covectors(field: Field, sums: Floats) -> Floats:
    """The results of a sweep, as rows."""
    results = np.empty((sums.shape[1], *field.grid.vector_shape), sums.dtype)
    for which, result in enumerate(results):
        gather(sums, which, result)
    return field.tangents(results).reshape(len(results), -1)


def _aligned(size: int, number: np.dtype[Any]) -> Floats:
    space = np.empty(size + _CACHE_LINE // number.itemsize, number)
    start = -space.ctypes.data % _CACHE_LINE // number.itemsize
    return space[start : start + size]
