"""The integrands at eight quadrature points, and their derivatives.

A jet is the spline u and its three slopes, each of four components, in scratch space. The field
is u / |u|, so its slopes are those of u made tangent, over |u|.
"""

from typing import Any

from skyrmegraph.native.compiled import inner
from skyrmegraph.native.lanes import load_wide, sqrt, store

VECTOR = 32
"""The numbers that a 4-vector takes, at eight points."""
JET = 4 * VECTOR


@inner
def _read(space: Any, at: int) -> Any:
    return (
        load_wide(space, at),
        load_wide(space, at + 8),
        load_wide(space, at + 16),
        load_wide(space, at + 24),
    )


@inner
def _write(space: Any, at: int, v: Any) -> None:
    store(space, at, v[0])
    store(space, at + 8, v[1])
    store(space, at + 16, v[2])
    store(space, at + 24, v[3])


@inner
def _dot(v: Any, w: Any) -> Any:
    return v[0] * w[0] + v[1] * w[1] + v[2] * w[2] + v[3] * w[3]


@inner
def _times(k: Any, v: Any) -> Any:
    return k * v[0], k * v[1], k * v[2], k * v[3]


@inner
def _less(v: Any, k: Any, w: Any) -> Any:
    return v[0] - k * w[0], v[1] - k * w[1], v[2] - k * w[2], v[3] - k * w[3]


@inner
def _tangent(v: Any, u: Any, inverse_square: Any) -> Any:
    along = _dot(u, v) * inverse_square
    return along, _less(v, along, u)


@inner
def energy(jets: Any, at: int, weight: Any, alpha: float, mass: float) -> Any:
    """The weighted energy density. The jet is replaced by the derivative with respect to it."""
    u, a = _read(jets, at), 1.0 - alpha
    square = _dot(u, u)
    inverse_square = 1.0 / square
    inverse = sqrt(square) * inverse_square
    k1, p1 = _tangent(_read(jets, at + VECTOR), u, inverse_square)
    k2, p2 = _tangent(_read(jets, at + 2 * VECTOR), u, inverse_square)
    k3, p3 = _tangent(_read(jets, at + 3 * VECTOR), u, inverse_square)
    d11, d22 = _dot(p1, p1) * inverse_square, _dot(p2, p2) * inverse_square
    d33, d12 = _dot(p3, p3) * inverse_square, _dot(p1, p2) * inverse_square
    d13, d23 = _dot(p1, p3) * inverse_square, _dot(p2, p3) * inverse_square
    quadratic = a * (d11 + d22 + d33)
    quartic = d11 * (d22 + d33) + d22 * d33 - d12 * d12 - d13 * d13 - d23 * d23
    sigma, pion = u[0] * inverse, 2 * a * mass * mass
    gap = 1.0 - sigma
    cubic = alpha * gap * gap * gap
    scale = 2.0 * weight * inverse_square
    w12, w13, w23 = scale * d12, scale * d13, scale * d23
    f1 = _less(_less(_times(scale * (a + d22 + d33), p1), w12, p2), w13, p3)
    f2 = _less(_less(_times(scale * (a + d11 + d33), p2), w12, p1), w23, p3)
    f3 = _less(_less(_times(scale * (a + d11 + d22), p3), w13, p1), w23, p2)
    pull = weight * (pion + 4.0 * cubic) * inverse
    radial = pull * sigma * inverse - scale * (quadratic + 2.0 * quartic)
    f = _less(_less(_less(_times(radial, u), k1, f1), k2, f2), k3, f3)
    _write(jets, at, (f[0] - pull, f[1], f[2], f[3]))
    _write(jets, at + VECTOR, f1)
    _write(jets, at + 2 * VECTOR, f2)
    _write(jets, at + 3 * VECTOR, f3)
    return weight * (quadratic + quartic + (pion + cubic) * gap)


@inner
def metric(jets: Any, at: int, velocity: int, weight: Any, alpha: float) -> Any:
    """The weighted density of g(v, v). The velocity is replaced by g(v, .)."""
    u = _read(jets, at)
    inverse_square = 1.0 / _dot(u, u)
    _, p1 = _tangent(_read(jets, at + VECTOR), u, inverse_square)
    _, p2 = _tangent(_read(jets, at + 2 * VECTOR), u, inverse_square)
    _, p3 = _tangent(_read(jets, at + 3 * VECTOR), u, inverse_square)
    _, v = _tangent(_read(jets, velocity), u, inverse_square)
    trace = (_dot(p1, p1) + _dot(p2, p2) + _dot(p3, p3)) * inverse_square
    scale = 2.0 * weight * inverse_square
    across = scale * inverse_square
    f = _less(_times(scale * (trace + (1.0 - alpha)), v), across * _dot(v, p1), p1)
    f = _less(_less(f, across * _dot(v, p2), p2), across * _dot(v, p3), p3)
    _write(jets, velocity, f)
    return _dot(f, v)


@inner
def _minor(v: Any, w: Any, i: int, j: int) -> Any:
    return v[i] * w[j] - v[j] * w[i]


@inner
def volume(jets: Any, at: int, weight: Any) -> Any:
    """The weighted det(phi, d_1 phi, d_2 phi, d_3 phi)."""
    u, p = _read(jets, at), _read(jets, at + VECTOR)
    q, r = _read(jets, at + 2 * VECTOR), _read(jets, at + 3 * VECTOR)
    determinant = (
        _minor(u, p, 0, 1) * _minor(q, r, 2, 3)
        - _minor(u, p, 0, 2) * _minor(q, r, 1, 3)
        + _minor(u, p, 0, 3) * _minor(q, r, 1, 2)
        + _minor(u, p, 1, 2) * _minor(q, r, 0, 3)
        - _minor(u, p, 1, 3) * _minor(q, r, 0, 2)
        + _minor(u, p, 2, 3) * _minor(q, r, 0, 1)
    )
    square = _dot(u, u)
    return weight * determinant / (square * square)
