"""An integral over the grid, and its gradient, in slabs that are four cells thick in z.

A slab's working set stays in the processor's cache however large the grid is. Slabs write to
arrays of their own, so threads can share them out without changing a sum.
"""

from typing import Any

from skyrmegraph.field.kernels import pointwise
from skyrmegraph.field.kernels.pointwise import JET
from skyrmegraph.field.kernels.stages import (
    LINE,
    ROW,
    along_x,
    along_y,
    along_z,
    back_along_x,
    back_along_y,
    back_along_z,
)
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.compiled import hot, inner
from skyrmegraph.native.lanes import load_wide, scratch, total, wide

ENERGY, GRADIENT, METRIC, VOLUME = 0, 1, 2, 3
SLAB = 4
MOST_VELOCITIES = 3
"""So many velocities can share one sweep, and with it the work on the field itself."""
WORK_PER_NODE = 4 * (4 * ROW + LINE)
"""The work space for each x-node, four rows and a line, of the field or a result or a velocity."""

_JETS = 2 * JET * (1 + MOST_VELOCITIES)


@inner
def _ring(start: int, y: int, size: int) -> Any:
    """The offsets, in a ring buffer of four rows, of the rows of the nodes y to y + 3."""
    return (
        start + size * (y & 3),
        start + size * ((y + 1) & 3),
        start + size * ((y + 2) & 3),
        start + size * ((y + 3) & 3),
    )


@inner
def _energy_line(
    kind: int,
    work: Floats,
    lines: Any,
    basis: Floats,
    weight: Any,
    terms: Any,
    v: Any,
    general: bool,
) -> Any:
    line, out = lines
    jets, sums = scratch(_JETS, work), wide(0.0)
    for cell in range(len(basis) // 2):
        along_x(work, line, basis, cell, jets, 0, True)
        left = pointwise.energy(jets, 0, weight * basis[2 * cell, 8], terms, v, general)
        right = pointwise.energy(jets, JET, weight * basis[2 * cell + 1, 8], terms, v, general)
        sums = sums + wide(left + right)
        if kind == GRADIENT:
            back_along_x(jets, 0, basis, cell, work, out, True)
    return sums


@inner
def _metric_line(
    work: Floats, lines: Any, velocities: int, basis: Floats, weight: Any, terms: Any, general: bool
) -> None:
    line, out = lines
    jets, part = scratch(_JETS, work), out - line
    for cell in range(len(basis) // 2):
        along_x(work, line, basis, cell, jets, 0, True)
        for n in range(1, velocities + 1):
            along_x(work, line + 2 * n * part, basis, cell, jets, 2 * JET * n, False)
        for side in range(2):
            share = weight * basis[2 * cell + side, 8]
            pointwise.metric(jets, JET * side, velocities, share, terms, general)
        for n in range(velocities):
            back_along_x(jets, 2 * JET * (n + 1), basis, cell, work, out + 2 * n * part, False)


@inner
def _volume_line(work: Floats, line: int, basis: Floats, weight: Any) -> Any:
    jets, sums = scratch(_JETS, work), wide(0.0)
    for cell in range(len(basis) // 2):
        along_x(work, line, basis, cell, jets, 0, True)
        left = pointwise.volume(jets, 0, weight * basis[2 * cell, 8])
        right = pointwise.volume(jets, JET, weight * basis[2 * cell + 1, 8])
        sums = sums + wide(left + right)
    return sums


@hot
def sweep(
    kind: int,
    terms: tuple[float, float, float],
    potential: Floats,
    field: Floats,
    velocities: Floats,
    bases: tuple[Floats, Floats, Floats],
    slabs: tuple[int, int],
    work: Floats,
    integrals: Floats,
    sums: Floats,
) -> None:
    """Fill in the `integrals` and `sums` of a range of slabs.

    For GRADIENT the sums are dE, and for METRIC each g(velocity, .). `terms` are c2, c4 and c6, and
    `potential` has at least four powers. The ninth entry of a basis is the point's weight.
    `work` must start as zeros, and it and the bases set the precision. Its parts are for the field,
    and then for each result and its velocity in turn.
    """
    x_basis, y_basis, z_bases = bases
    for slab in range(slabs[0], slabs[1]):
        along = x_basis, y_basis, z_bases[slab]
        integrals[slab] = _sweep_slab(
            kind, terms, potential, field, velocities, along, slab, work, sums[slab]
        )


@inner
def _sweep_slab(
    kind: int,
    terms: tuple[float, float, float],
    potential: Floats,
    field: Floats,
    velocities: Floats,
    bases: tuple[Floats, Floats, Floats],
    slab: int,
    work: Floats,
    sums: Floats,
) -> float:
    x_basis, y_basis, z_basis = bases
    count, ny, z = 4 * field.shape[1], field.shape[2], SLAB * slab
    size, part = ROW * count, (4 * ROW + LINE) * count
    line, out = 4 * size, part + 4 * size
    integral, lines = wide(0.0), (line, out)
    general = terms[2] != 0 or terms[1] == 0 or len(potential) > 4
    c4 = 1.0 if general or kind == VOLUME else terms[1]
    terms = terms[0] / c4, terms[1] / c4, terms[2] / c4
    four = potential[0] / c4, potential[1] / c4, potential[2] / c4, potential[3] / c4
    for newest in range(ny):
        row, y = size * (newest & 3), newest - 3
        along_z(field, newest, z, z_basis, work, row, True)
        for n in range(len(velocities)):
            along_z(velocities[n], newest, z, z_basis, work, (2 * n + 2) * part + row, False)
        if y < 0:
            continue
        for q in range(2 * y, 2 * y + 2):
            weight = c4 * y_basis[q, 8] * load_wide(z_basis, 64)
            along_y(work, _ring(0, y, size), y_basis, q, line, count, True)
            if kind in (ENERGY, GRADIENT):
                if general:
                    share = _energy_line(kind, work, lines, x_basis, weight, terms, potential, True)
                else:
                    share = _energy_line(kind, work, lines, x_basis, weight, terms, four, False)
                integral = integral + share
                if kind == GRADIENT:
                    back_along_y(work, out, y_basis, q, _ring(part, y, size), count, True)
            elif kind == METRIC:
                for at in range(2 * part, (2 * len(velocities) + 1) * part, 2 * part):
                    along_y(work, _ring(at, y, size), y_basis, q, at + line, count, False)
                if general:
                    _metric_line(work, lines, len(velocities), x_basis, weight, terms, True)
                else:
                    _metric_line(work, lines, len(velocities), x_basis, weight, terms, False)
                for at in range(part, 2 * len(velocities) * part, 2 * part):
                    back_along_y(work, at + line, y_basis, q, _ring(at, y, size), count, False)
            else:
                integral = integral + _volume_line(work, line, x_basis, weight)
        for n in range(len(sums)):
            for finished in range(y, ny if newest == ny - 1 else y + 1):
                row = (2 * n + 1) * part + size * (finished & 3)
                back_along_z(work, row, z_basis, sums[n], finished)
    return float(total(integral))
