"""The integrands at eight quadrature points, and their derivatives.

A jet is the spline u and its three slopes, each of four components, in scratch space. The field
is u / |u|, so its slopes are those of u made tangent, over |u|.

`terms` are c2, c4 and c6. Unless they are `general`, c4 is 1, c6 is 0 and the potential has four
powers, which is a few per cent faster.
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
def dot(v: Any, w: Any) -> Any:
    """The scalar product of two 4-vectors, whose components are numbers or lanes."""
    return v[0] * w[0] + v[1] * w[1] + v[2] * w[2] + v[3] * w[3]


@inner
def times(k: Any, v: Any) -> Any:
    """The 4-vector k v."""
    return k * v[0], k * v[1], k * v[2], k * v[3]


@inner
def less(v: Any, k: Any, w: Any) -> Any:
    """The 4-vector v - k w."""
    return v[0] - k * w[0], v[1] - k * w[1], v[2] - k * w[2], v[3] - k * w[3]


@inner
def _tangent(v: Any, u: Any, inverse_square: Any) -> Any:
    along = dot(u, v) * inverse_square
    return along, less(v, along, u)


@inner
def _products(p1: Any, p2: Any, p3: Any, scale: Any) -> Any:
    """The strain D_ij = scale p_i . p_j, as its entries 11, 22, 33, 12, 13 and 23."""
    return (
        dot(p1, p1) * scale,
        dot(p2, p2) * scale,
        dot(p3, p3) * scale,
        dot(p1, p2) * scale,
        dot(p1, p3) * scale,
        dot(p2, p3) * scale,
    )


@inner
def _potential(v: Any, gap: Any, general: bool) -> Any:
    """The potential and its derivative at gap = 1 - sigma, by Horner's rule."""
    if not general:
        value = gap * (v[0] + gap * (v[1] + gap * (v[2] + gap * v[3])))
        return value, v[0] + gap * (2.0 * v[1] + gap * (3.0 * v[2] + gap * (4.0 * v[3])))
    value = slope = 0.0 * gap
    for k in range(len(v) - 1, -1, -1):
        slope = slope * gap + (value + v[k])
        value = (value + v[k]) * gap
    return value, slope


@inner
def energy(jets: Any, at: int, weight: Any, terms: Any, potential: Any, general: bool) -> Any:
    """The weighted energy density. The jet is replaced by the derivative with respect to it."""
    u, c2, c4, c6 = _read(jets, at), terms[0], terms[1] if general else 1.0, terms[2]
    square = dot(u, u)
    inverse_square = 1.0 / square
    inverse = sqrt(square) * inverse_square
    sigma = u[0] * inverse
    stored, slope = _potential(potential, 1.0 - sigma, general)
    k1, p1 = _tangent(_read(jets, at + VECTOR), u, inverse_square)
    k2, p2 = _tangent(_read(jets, at + 2 * VECTOR), u, inverse_square)
    k3, p3 = _tangent(_read(jets, at + 3 * VECTOR), u, inverse_square)
    d11, d22, d33, d12, d13, d23 = _products(p1, p2, p3, inverse_square)
    quadratic = c2 * (d11 + d22 + d33)
    quartic = c4 * (d11 * (d22 + d33) + d22 * d33 - d12 * d12 - d13 * d13 - d23 * d23)
    density, swelling = quadratic + quartic, quadratic + 2.0 * quartic
    # The derivative with respect to D, with the signs off its diagonal reversed.
    w11, w22, w33 = c2 + c4 * (d22 + d33), c2 + c4 * (d11 + d33), c2 + c4 * (d11 + d22)
    w12, w13, w23 = c4 * d12, c4 * d13, c4 * d23
    if general:
        a11, a12 = c6 * (d22 * d33 - d23 * d23), c6 * (d12 * d33 - d13 * d23)
        a22, a13 = c6 * (d11 * d33 - d13 * d13), c6 * (d13 * d22 - d12 * d23)
        a33, a23 = c6 * (d11 * d22 - d12 * d12), c6 * (d23 * d11 - d12 * d13)
        determinant = d11 * a11 - d12 * a12 - d13 * a13
        density, swelling = density + determinant, swelling + 3.0 * determinant
        w11, w22, w33, w12, w13, w23 = (
            w11 + a11,
            w22 + a22,
            w33 + a33,
            w12 + a12,
            w13 + a13,
            w23 + a23,
        )
    scale = 2.0 * weight * inverse_square
    w12, w13, w23 = scale * w12, scale * w13, scale * w23
    f1 = less(less(times(scale * w11, p1), w12, p2), w13, p3)
    f2 = less(less(times(scale * w22, p2), w12, p1), w23, p3)
    f3 = less(less(times(scale * w33, p3), w13, p1), w23, p2)
    pull = weight * slope * inverse
    radial = pull * sigma * inverse - scale * swelling
    f = less(less(less(times(radial, u), k1, f1), k2, f2), k3, f3)
    _write(jets, at, (f[0] - pull, f[1], f[2], f[3]))
    _write(jets, at + VECTOR, f1)
    _write(jets, at + 2 * VECTOR, f2)
    _write(jets, at + 3 * VECTOR, f3)
    return weight * (density + stored)


@inner
def metric(jets: Any, at: int, velocities: int, weight: Any, terms: Any, general: bool) -> None:
    """Replace each velocity v by the weighted density of g(v, .). They lie two jets apart."""
    u, (c2, c4, c6) = _read(jets, at), terms
    inverse_square = 1.0 / dot(u, u)
    _, p1 = _tangent(_read(jets, at + VECTOR), u, inverse_square)
    _, p2 = _tangent(_read(jets, at + 2 * VECTOR), u, inverse_square)
    _, p3 = _tangent(_read(jets, at + 3 * VECTOR), u, inverse_square)
    d11, d22, d33, d12, d13, d23 = _products(p1, p2, p3, inverse_square)
    quartic = d11 * (d22 + d33) + d22 * d33 - d12 * d12 - d13 * d13 - d23 * d23
    mass = c2 + c4 * (d11 + d22 + d33) + c6 * quartic if general else c2 + (d11 + d22 + d33)
    scale = 2.0 * weight * inverse_square
    softening = scale * inverse_square
    for n in range(1, velocities + 1):
        _, v = _tangent(_read(jets, at + 2 * JET * n), u, inverse_square)
        y1, y2, y3 = dot(v, p1), dot(v, p2), dot(v, p3)
        if general:
            z1 = softening * (c4 * y1 + c6 * ((d22 + d33) * y1 - d12 * y2 - d13 * y3))
            z2 = softening * (c4 * y2 + c6 * ((d11 + d33) * y2 - d12 * y1 - d23 * y3))
            z3 = softening * (c4 * y3 + c6 * ((d11 + d22) * y3 - d13 * y1 - d23 * y2))
        else:
            z1, z2, z3 = softening * y1, softening * y2, softening * y3
        f = less(less(less(times(scale * mass, v), z1, p1), z2, p2), z3, p3)
        _write(jets, at + 2 * JET * n, f)


@inner
def _minor(v: Any, w: Any, i: int, j: int) -> Any:
    return v[i] * w[j] - v[j] * w[i]


@inner
def across(a: Any, c: Any, d: Any) -> Any:
    """The 4-vector whose product with any b is det(a, b, c, d)."""
    m01, m02, m03 = _minor(c, d, 0, 1), _minor(c, d, 0, 2), _minor(c, d, 0, 3)
    m12, m13, m23 = _minor(c, d, 1, 2), _minor(c, d, 1, 3), _minor(c, d, 2, 3)
    return (
        a[2] * m13 - a[1] * m23 - a[3] * m12,
        a[0] * m23 - a[2] * m03 + a[3] * m02,
        a[1] * m03 - a[0] * m13 - a[3] * m01,
        a[0] * m12 - a[1] * m02 + a[2] * m01,
    )


@inner
def volume(jets: Any, at: int, weight: Any) -> Any:
    """The weighted det(phi, d_1 phi, d_2 phi, d_3 phi): -2 pi^2 times the baryon density."""
    u, p = _read(jets, at), _read(jets, at + VECTOR)
    q, r = _read(jets, at + 2 * VECTOR), _read(jets, at + 3 * VECTOR)
    determinant = dot(across(u, q, r), p)
    square = dot(u, u)
    return weight * determinant / (square * square)
