"""The field's energy and gradient against plain loops over the same splines and points."""

import math
import time
import timeit
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from benchmarks.common import minimum
from skyrmegraph.field.energy import energy_and_gradient
from skyrmegraph.field.field import FREE, Field
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import using_threads

_compiled = numba.njit(fastmath=True, error_model="numpy")


@_compiled
def _point(jet: Floats, weight: float, alpha: float, mass: float, d: Floats, out: Floats) -> float:
    """The weighted density of a jet (u and its slopes), with its derivative in `out`."""
    a, square = 1 - alpha, 0.0
    for c in range(4):
        square += jet[0, c] ** 2
    inverse = 1 / math.sqrt(square)
    for i in range(1, 4):
        along = 0.0
        for c in range(4):
            along += jet[0, c] * jet[i, c]
        d[0, i] = along / square
        for c in range(4):
            jet[i, c] -= d[0, i] * jet[0, c]
    trace = squares = 0.0
    for i in range(1, 4):
        for j in range(1, i + 1):
            product = 0.0
            for c in range(4):
                product += jet[i, c] * jet[j, c]
            d[i, j] = d[j, i] = product / square
            squares += (1 if i == j else 2) * d[i, j] ** 2
        trace += d[i, i]
    sigma, pion, quartic = jet[0, 0] * inverse, 2 * a * mass**2, (trace**2 - squares) / 2
    scale, pull = 2 * weight / square, weight * (pion + 4 * alpha * (1 - sigma) ** 3) * inverse
    for c in range(4):
        out[0, c] = (pull * sigma * inverse - scale * (a * trace + 2 * quartic)) * jet[0, c]
        for i in range(1, 4):
            force = (a + trace) * jet[i, c]
            for j in range(1, 4):
                force -= d[i, j] * jet[j, c]
            out[i, c] = scale * force
            out[0, c] -= d[0, i] * out[i, c]
    out[0, 0] -= pull
    return weight * (a * trace + quartic + pion * (1 - sigma) + alpha * (1 - sigma) ** 4)


@_compiled
def _loops(u: Floats, x: Floats, y: Floats, z: Floats, alpha: float, mass: float) -> Any:
    """Points in a column along z share their sums over x and y."""
    energy, gradient = 0.0, np.zeros_like(u)
    jet, out, d = np.empty((4, 4)), np.empty((4, 4)), np.empty((4, 4))
    nz = u.shape[2]
    line, back = np.empty((3, nz, 4)), np.empty((3, nz, 4))
    for p in range(len(x)):
        for q in range(len(y)):
            line[:], back[:] = 0, 0
            for i in range(4):
                for j in range(4):
                    v, dx, dy = x[p, i] * y[q, j], x[p, 4 + i] * y[q, j], x[p, i] * y[q, 4 + j]
                    column = u[p // 2 + i, q // 2 + j]
                    for k in range(nz):
                        for c in range(4):
                            line[0, k, c] += v * column[k, c]
                            line[1, k, c] += dx * column[k, c]
                            line[2, k, c] += dy * column[k, c]
            for r in range(len(z)):
                jet[:] = 0
                for k in range(4):
                    for c in range(4):
                        for i in range(3):
                            jet[i, c] += z[r, k] * line[i, r // 2 + k, c]
                        jet[3, c] += z[r, 4 + k] * line[0, r // 2 + k, c]
                energy += _point(jet, x[p, 8] * y[q, 8] * z[r, 8], alpha, mass, d, out)
                for k in range(4):
                    for c in range(4):
                        for i in range(3):
                            back[i, r // 2 + k, c] += z[r, k] * out[i, c]
                        back[0, r // 2 + k, c] += z[r, 4 + k] * out[3, c]
            for i in range(4):
                for j in range(4):
                    v, dx, dy = x[p, i] * y[q, j], x[p, 4 + i] * y[q, j], x[p, i] * y[q, 4 + j]
                    column = gradient[p // 2 + i, q // 2 + j]
                    for k in range(nz):
                        for c in range(4):
                            change = v * back[0, k, c] + dx * back[1, k, c] + dy * back[2, k, c]
                            column[k, c] += change
    return energy, gradient


def plain_energy_and_gradient(field: Field) -> tuple[float, Floats]:
    """What `energy_and_gradient` gives in the family of alpha and m, a point at a time."""
    u = np.ascontiguousarray(np.moveaxis(field.coefficients, 0, -1))
    x, y, z = (axis.table for axis in field.grid.axes)
    energy, gradient = _loops(u, x, y, z, field.theory.power(4), field.theory.m)
    return energy, field.tangent(np.moveaxis(gradient, -1, 0)[FREE].copy())


def cpu_seconds(task: Callable[[], object], repeats: int) -> float:
    """The least on one thread. Wall time would favour short tasks, which escape interruption."""
    with using_threads(1):
        return min(timeit.repeat(task, timer=time.process_time, repeat=repeats, number=1))


def measure() -> tuple[float, dict[str, Any]]:
    """The ratio on the default grid of 7a, and what lies behind it."""
    field = Space.of(LIGHTLY_BOUND).start(minimum("7a"))
    tasks = [lambda: energy_and_gradient(field), lambda: plain_energy_and_gradient(field)]
    points = math.prod(2 * axis.cells for axis in field.grid.axes)
    tuned, plain = (1e9 * cpu_seconds(task, 15) / points for task in tasks)
    about = {"grid": field.grid.shape, "tuned_ns_per_point": tuned, "plain_ns_per_point": plain}
    return plain / tuned, about


if __name__ == "__main__":
    print(measure())
