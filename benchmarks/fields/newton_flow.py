"""The usual way to relax a Skyrme field: fourth-order differences and arrested Newton flow.

The force is the field equation on an even lattice. A step is a leapfrog step, which needs one
force where a Runge-Kutta step needs four, and the energy comes from the same pass.
"""

import math
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats

_compiled = numba.njit(fastmath=True, error_model="numpy", forceinline=True, _nrt=False)


def sampled(field: Field, spacing: float, reach: float) -> Floats:
    """A field (n, n, n, 4) on a cubic lattice, inside two layers of vacuum."""
    count = round(2 * reach / spacing) - 1
    x = (np.arange(count) - (count - 1) / 2) * spacing
    phi = np.zeros((count + 4, count + 4, count + 4, 4))
    phi[..., 0] = 1
    phi[2:-2, 2:-2, 2:-2] = np.moveaxis(field.on_lattice([x, x, x]), 0, -1)
    return phi


def flow(theory: Theory, start: Floats, spacing: float, time_step: float) -> Iterator[float]:
    """The energy at each step. The flow is arrested whenever it has begun to run uphill."""
    phi, velocity, force = start.copy(), np.zeros_like(start), np.zeros_like(start)
    rows = [array.reshape(-1, 4) for array in (phi, velocity, force)]
    while True:
        yield energy_and_force(phi, spacing, theory.power(4), theory.m, force)
        _leap(*rows, time_step, np.vdot(velocity, force) <= 0)


@_compiled
def _leap(phi: Floats, velocity: Floats, force: Floats, dt: float, arrested: bool) -> None:
    # From rest the kick is a half, or each arrest would be unstable at the longest time steps.
    kept, kick = (0.0, dt / 2) if arrested else (1.0, dt)
    for i in range(len(phi)):
        square = 0.0
        for c in range(4):
            square += (phi[i, c] + dt * (kept * velocity[i, c] + kick * force[i, c])) ** 2
        scale = 1 / math.sqrt(square)
        for c in range(4):
            new = scale * (phi[i, c] + dt * (kept * velocity[i, c] + kick * force[i, c]))
            phi[i, c], velocity[i, c] = new, (new - phi[i, c]) / dt


@_compiled
def _dot(v: Any, w: Any) -> float:
    return v[0] * w[0] + v[1] * w[1] + v[2] * w[2] + v[3] * w[3]


@_compiled
def _mix(a: float, v: Any, b: float, w: Any) -> Any:
    return a * v[0] + b * w[0], a * v[1] + b * w[1], a * v[2] + b * w[2], a * v[3] + b * w[3]


@_compiled
def _site(p: Any, at: int) -> Any:
    # Unsigned, so that numba does not test each index for counting from the end.
    return p[np.uint64(at)], p[np.uint64(at + 1)], p[np.uint64(at + 2)], p[np.uint64(at + 3)]


@_compiled
def _slope(p: Any, at: int, s: int, h: float) -> Any:
    near = _mix(1.0, _site(p, at + s), -1.0, _site(p, at - s))
    far = _mix(1.0, _site(p, at + 2 * s), -1.0, _site(p, at - 2 * s))
    return _mix(8 / (12 * h), near, -1 / (12 * h), far)


@_compiled
def _bend(p: Any, at: int, s: int, h: float) -> Any:
    near = _mix(1.0, _site(p, at + s), 1.0, _site(p, at - s))
    far = _mix(1.0, _site(p, at + 2 * s), 1.0, _site(p, at - 2 * s))
    return _mix(1 / (12 * h * h), _mix(16.0, near, -1.0, far), -2.5 / (h * h), _site(p, at))


@_compiled
def _twist(p: Any, at: int, s: int, t: int, h: float) -> Any:
    return _mix(0.25, _bend(p, at, s + t, h), -0.25, _bend(p, at, s - t, h))


@_compiled
def energy_and_force(phi: Floats, h: float, alpha: float, mass: float, force: Floats) -> float:
    """The energy. `force` gets the tangent part of -dE / dphi at each free site."""
    n, a, energy = len(phi), 1 - alpha, 0.0
    p, pion = phi.reshape(phi.size), 2 * a * mass * mass
    sx, sy, sz = 4 * n * n, 4 * n, 4
    for i in range(2, n - 2):
        for j in range(2, n - 2):
            for k in range(2, n - 2):
                at = i * sx + j * sy + k * sz
                u = _site(p, at)
                x, y, z = _slope(p, at, sx, h), _slope(p, at, sy, h), _slope(p, at, sz, h)
                xx, yy, zz = _bend(p, at, sx, h), _bend(p, at, sy, h), _bend(p, at, sz, h)
                xy, xz = _twist(p, at, sx, sy, h), _twist(p, at, sx, sz, h)
                yz = _twist(p, at, sy, sz, h)
                d11, d22, d33 = _dot(x, x), _dot(y, y), _dot(z, z)
                d12, d13, d23 = _dot(x, y), _dot(x, z), _dot(y, z)
                gap = 1 - u[0]
                energy += a * (d11 + d22 + d33) + (pion + alpha * gap**3) * gap
                energy += d11 * (d22 + d33) + d22 * d33 - d12**2 - d13**2 - d23**2
                f = _mix(a + d22 + d33, xx, a + d11 + d33, yy)
                f = _mix(1.0, _mix(1.0, f, a + d11 + d22, zz), -2 * d12, xy)
                f = _mix(1.0, _mix(1.0, f, -2 * d13, xz), -2 * d23, yz)
                f = _mix(1.0, f, _dot(y, xy) + _dot(z, xz) - _dot(x, _mix(1.0, yy, 1.0, zz)), x)
                f = _mix(1.0, f, _dot(x, xy) + _dot(z, yz) - _dot(y, _mix(1.0, xx, 1.0, zz)), y)
                f = _mix(1.0, f, _dot(x, xz) + _dot(y, yz) - _dot(z, _mix(1.0, xx, 1.0, yy)), z)
                f = _mix(2.0, f, pion + 4 * alpha * gap**3, (1.0, 0.0, 0.0, 0.0))
                f = _mix(1.0, f, -_dot(f, u), u)
                force[i, j, k, 0], force[i, j, k, 1], force[i, j, k, 2], force[i, j, k, 3] = f
    return energy * h**3
