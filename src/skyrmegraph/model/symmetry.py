"""Whether two configurations are the same structure, and the symmetry group of one.

The search for symmetries is compiled. Two vectors of the target fix a frame. Every way of picking
the same two in the other configuration gives a rotation, one particle then gives the isorotation,
and the rest must fit.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.structure import centred
from skyrmegraph.model.tangent import dot
from skyrmegraph.native.compiled import compiled, inner

# How far a particle may lie from its image. Converged structures agree far more closely.
SAME_PLACE = 2e-3

Quaternion = tuple[float, float, float, float]
Vector = tuple[float, float, float]

# Columns of a match, which are followed by the B entries of the order and the B flips.
_G, _H, _MIRROR, _ORDER = 0, 4, 8, 9


class SpatialAction(Protocol):
    """What a symmetry of particles or of a field does to space: a rotation, and perhaps parity."""

    @property
    def h(self) -> Floats: ...
    @property
    def mirror(self) -> bool: ...


def operations_between(x: Floats, target: Floats, tolerance: float = SAME_PLACE) -> list[Operation]:
    """Every operation taking x to the target, about their centres; any with parity come last."""
    # No finite point group that B points can have is larger than this.
    matches = find_matches(centred(x), centred(target), tolerance, max(120, 4 * len(x)))
    order, flips = matches[:, _ORDER : _ORDER + len(x)], matches[:, _ORDER + len(x) :]
    return [
        Operation(row[_G : _G + 4], row[_H : _H + 4], bool(row[_MIRROR]), sources, signs)
        for row, sources, signs in zip(matches, order.astype(np.int64), flips, strict=True)
    ]


def same_centred_structure(x: Floats, other: Floats) -> bool:
    """Whether some symmetry, parity included, relates two centred configurations."""
    return len(find_matches(x, other, SAME_PLACE, 1)) > 0


def symmetries(x: Floats) -> list[Operation]:
    """The symmetry group of x with parity, one element for each action on space."""
    x = centred(x)
    operations = operations_between(x, x)
    if len(operations) == 1:  # as for most structures
        return operations
    return group_within(operations, [worst_miss(operation, x, x) for operation in operations])


def worst_miss(operation: Operation, x: Floats, target: Floats) -> float:
    """The furthest that an operation leaves a particle of x from its place in the target."""
    return float(np.linalg.norm(operation(x) - target, axis=1).max())


def group_within(operations: Sequence[Operation], misses: Sequence[float]) -> list[Operation]:
    """The largest group that the operations with the smallest misses form, in their given order.

    Products are compared by what they do to the particles' labels and signs, which is exact.
    """
    mirror = np.array([element.mirror for element in operations])
    order = np.array([element.order for element in operations])
    flips = np.array([element.flips for element in operations])
    places = {key: place for place, key in enumerate(_keys(mirror, order, flips))}
    products = _keys(mirror[:, None] ^ mirror, order[:, order], flips[:, order] * flips)
    table = np.reshape([places.get(key, -1) for key in products], (len(order), len(order)))
    return [operations[place] for place in closed_subset(table, misses)]


def closed_subset(table: Integers, misses: Sequence[float] | Floats) -> Integers:
    """The places of as many elements as form a group, when those that miss most are dropped first.

    An operation at the edge of a tolerance can pass while its products do not. The `table` has the
    place of each pair's product, or -1 if that is not among the elements.
    """
    kept = np.argsort(misses, kind="stable")
    while not np.isin(table[np.ix_(kept, kept)], kept).all():
        kept = kept[:-1]
    return np.sort(kept)


def _keys(mirror: Integers, order: Integers, flips: Floats) -> list[bytes]:
    """A key for each operation. Flipping every quaternion is a full turn, and changes no key."""
    rows = np.concatenate([mirror[..., None], order, flips == flips[..., :1]], axis=-1)
    return [row.tobytes() for row in rows.reshape(-1, rows.shape[-1])]


def proper(group: Sequence[Operation]) -> list[Operation]:
    """The subgroup of the operations that do not include parity."""
    return [element for element in group if not element.mirror]


def is_chiral(group: Sequence[Operation]) -> bool:
    """Whether a structure with this symmetry group differs from its mirror image."""
    return not any(element.mirror for element in group)


def rotation_group_name(group: Sequence[SpatialAction]) -> str:
    """The Schoenflies name (C3, D2, T, O, I) of a symmetry group's subgroup of rotations."""
    rotations = [element for element in group if not element.mirror]
    angles = [2 * np.arccos(min(abs(element.h[0]), 1.0)) for element in rotations]
    order = len(rotations)
    fold = round(2 * np.pi / min((angle for angle in angles if angle > 0.02), default=2 * np.pi))
    if fold == order:
        return f"C{fold}"
    if 2 * fold == order:
        return f"D{fold}"
    return {12: "T", 24: "O", 60: "I"}.get(order, f"order {order}")


def point_group_name(rotations: str, group: Sequence[SpatialAction]) -> str:
    """The Schoenflies name (Cs, D2d, Oh) of a whole group, given that of its `rotations`."""
    # With parity, a half turn is a reflection and no turn at all is the inversion.
    cosines = [abs(element.h[0]) for element in group if element.mirror]
    planes, inverts = sum(c < 0.02 for c in cosines), any(c > 0.9998 for c in cosines)
    if not cosines:
        return rotations
    if rotations[0] not in "CD":
        return {"SO3": "O3", "T": "Th" if inverts else "Td"}.get(rotations, f"{rotations}h")
    fold = len(cosines) // (2 if rotations[0] == "D" else 1)
    if rotations[0] == "D":
        return rotations + ("h" if planes > fold else "d")
    if fold == 1:
        return "Cs" if planes else "Ci"
    return {0: f"S{2 * fold}", 1: f"{rotations}h"}.get(planes, f"{rotations}v")


@inner
def _times(p: Quaternion, q: Quaternion) -> Quaternion:
    return (
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
        p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
        p[0] * q[2] + p[2] * q[0] + p[3] * q[1] - p[1] * q[3],
        p[0] * q[3] + p[3] * q[0] + p[1] * q[2] - p[2] * q[1],
    )


@inner
def _inverse(q: Quaternion) -> Quaternion:
    return q[0], -q[1], -q[2], -q[3]


@inner
def _rotated(h: Quaternion, u: Vector) -> Vector:
    image = _times(_times(h, (0.0, u[0], u[1], u[2])), _inverse(h))
    return image[1], image[2], image[3]


@inner
def _orientation(x: Floats, a: int) -> Quaternion:
    return x[a, 3], x[a, 4], x[a, 5], x[a, 6]


@inner
def _position(x: Floats, a: int, hand: float) -> Vector:
    return hand * x[a, 0], hand * x[a, 1], hand * x[a, 2]


@inner
def _inner(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inner
def _cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@inner
def _second_vector(x: Floats, anchor: int, other: int, by_axis: bool, hand: float) -> Vector:
    """A frame's second vector: a particle's position or, for a line, its relative turn's axis."""
    if not by_axis:
        return _position(x, other, hand)
    relative = _times(_orientation(x, anchor), _inverse(_orientation(x, other)))
    return relative[1], relative[2], relative[3]


@inner
def _frame(u: Vector, v: Vector, sense: float) -> Quaternion:
    """The rotation that takes the z axis along u, and the y axis along sense (u x v)."""
    polar, azimuth = math.atan2(math.hypot(u[0], u[1]), u[2]) / 2, math.atan2(u[1], u[0]) / 2
    tilt = _times(
        (math.cos(azimuth), 0.0, 0.0, math.sin(azimuth)),
        (math.cos(polar), 0.0, math.sin(polar), 0.0),
    )
    flat = _rotated(_inverse(tilt), v)
    spin = math.atan2(sense * flat[1], sense * flat[0]) / 2
    return _times(tilt, (math.cos(spin), 0.0, 0.0, math.sin(spin)))


@inner
def _anchors(x: Floats) -> tuple[int, int, bool]:
    """The two particles that give the best conditioned frame."""
    anchor = 0
    for a in range(len(x)):
        if dot(x[a, :3], x[a, :3]) > dot(x[anchor, :3], x[anchor, :3]):
            anchor = a
    best, other, by_axis = -1.0, 0, False
    for a in range(2 * len(x)):
        second = _second_vector(x, anchor, a // 2, a % 2 == 1, 1.0)
        normal = _cross(_position(x, anchor, 1.0), second)
        if a // 2 != anchor and _inner(normal, normal) > best:
            best, other, by_axis = _inner(normal, normal), a // 2, a % 2 == 1
    return anchor, other, by_axis


@inner
def _fits(
    x: Floats,
    target: Floats,
    g: Quaternion,
    h: Quaternion,
    hand: float,
    tolerance: float,
    match: Floats,
) -> bool:
    count = len(x)
    for b in range(count):
        p = _rotated(h, _position(x, b, hand))
        q = _times(_times(h, _orientation(x, b)), _inverse(g))
        for a in range(count):
            gap = (p[0] - target[a, 0], p[1] - target[a, 1], p[2] - target[a, 2])
            if _inner(gap, gap) < tolerance**2:
                break
        else:
            return False
        overlap = _times(q, _inverse(_orientation(target, a)))[0]
        if 2 - 2 * abs(overlap) > tolerance**2:
            return False
        match[_ORDER + a], match[_ORDER + count + a] = b, math.copysign(1.0, overlap)
    for k in range(4):
        match[_G + k], match[_H + k] = g[k], h[k]
    match[_MIRROR] = hand < 0
    return True


@inner
def _is_repeat(matches: Floats, last: int) -> bool:
    """Whether the last match repeats an earlier one, as for a linear shape. h and order fix g."""
    new, particles = matches[last], (matches.shape[1] - _ORDER) // 2
    for earlier in range(last):
        same = abs(dot(new[_H : _H + 4], matches[earlier, _H : _H + 4])) > 0.9999
        for k in range(_MIRROR, _ORDER + particles):
            same = same and new[k] == matches[earlier, k]
        if same:
            return True
    return False


@compiled
def find_matches(x: Floats, target: Floats, tolerance: float, most: int) -> Floats:
    """Up to `most` operations taking x to the target, both centred; any with parity come last.

    Of the four elements (+-g, +-h), which act alike up to a flip of every particle, one is given.
    """
    matches, found = np.empty((most, _ORDER + 2 * len(x))), 0
    anchor, other, by_axis = _anchors(target)
    u, v = _position(target, anchor, 1.0), _second_vector(target, anchor, other, by_axis, 1.0)
    target_frame, reach = _frame(u, v, 1.0), 2 * tolerance * (1 + math.sqrt(_inner(u, u)))
    other_size = dot(target[other, :3], target[other, :3])
    for hand in (1.0, -1.0):
        for a in range(len(x)):
            ua = _position(x, a, hand)
            if abs(_inner(ua, ua) - _inner(u, u)) > reach:
                continue
            for b in range(len(x)):
                if b == a or abs(dot(x[b, :3], x[b, :3]) - other_size) > reach:
                    continue
                vb = _second_vector(x, a, b, by_axis, hand)
                # The axis of a relative turn is known only up to the particles' flips.
                for flipped in range(1 + by_axis):
                    sense = 1.0 - 2 * flipped
                    if abs(sense * _inner(ua, vb) - _inner(u, v)) > reach:
                        continue
                    h = _times(target_frame, _inverse(_frame(ua, vb, sense)))
                    g = _times(
                        _inverse(_orientation(target, anchor)), _times(h, _orientation(x, a))
                    )
                    fits = _fits(x, target, g, h, hand, tolerance, matches[found])
                    if fits and not _is_repeat(matches, found):
                        found += 1
                        if found == most:
                            return matches
    return matches[:found]
