"""From operations that nearly fix a field to a group that is exactly closed."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from scipy.spatial.transform import Rotation

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.quaternions import (
    conjugate,
    from_rotation_matrix,
    from_rotation_vector,
    multiply,
    normalised,
    rotation_matrix,
)
from skyrmegraph.model.symmetry import closed_subset
from skyrmegraph.quantum.graph import IDENTITY, SymmetryOperation

AXIAL_FOLD = 24
"""The turns about an axis of symmetry that stand for all of them."""

# Rotations closer than this, in radians, are the same.
_SAME_TURN = 0.12
# The least cosine of half the angle between two rotations that count as the same in fields nearby.
_SAME_NEARBY = 0.98
# A generator's wrong sign spoils half of all, so this many checks miss it once in a thousand.
_SIGNS_CHECKED = 10


def composed(first: SymmetryOperation, second: SymmetryOperation) -> SymmetryOperation:
    """The product of two operations: the first, followed by the second."""
    both = first.then(second.g, second.h)
    return SymmetryOperation(
        both.g, both.h, first.sign * second.sign, first.mirror != second.mirror
    )


def group_among(candidates: Sequence[SymmetryOperation], free: Floats) -> list[SymmetryOperation]:
    """The largest group that the leading candidates form, times samples of continuous symmetries.

    The identity comes first, and the elements with parity last.
    """
    distinct = [IDENTITY]
    for candidate in candidates:
        fixed = _without_free_part(candidate, free)
        if all(a.mirror != fixed.mirror or not _same(a.h @ fixed.h) for a in distinct):
            distinct.append(fixed)
    kept = closed_subset(product_table(distinct), range(len(distinct)))
    group = [composed(distinct[place], turn) for place in kept for turn in _samples(free)]
    return sorted(_made_exact(group), key=lambda operation: operation.mirror)


def product_table(operations: Sequence[SymmetryOperation]) -> Integers:
    """The multiplication table: the index of each pair's product, or -1 if it is not listed."""
    closeness = _closeness_of_products(operations)
    return np.where(_same(closeness.max(axis=-1)), closeness.argmax(axis=-1), -1)


def signs_from(
    measure: Callable[[SymmetryOperation], int], group: Sequence[SymmetryOperation], baryons: int
) -> Integers:
    """The Finkelstein-Rubinstein signs of a group, from those that `measure` gives for a few.

    Signs multiply as the elements do, so generators decide the rest. More are measured as a check.
    """
    table, q = product_table(group), np.array([[a.g, a.h] for a in group])
    lifts = np.sign((multiply(q[:, None], q[None]) * q[table]).sum(axis=-1)).prod(axis=-1)
    measure = cache(measure)
    turns, signs = lifts.astype(int) ** baryons, np.zeros(len(group), int)
    while not signs.all():
        unknown = int(np.flatnonzero(signs == 0)[0])
        signs[unknown] = measure(group[unknown])
        while not signs[table[pairs := np.ix_(*2 * [signs != 0])]].all():
            signs[table[pairs]] = (np.outer(signs, signs) * turns)[pairs]
    checked = np.random.default_rng(0).permutation(len(group))[:_SIGNS_CHECKED]
    multiplies = np.array_equal(np.outer(signs, signs) * turns, signs[table])
    if not multiplies or any(measure(group[i]) != signs[i] for i in checked):
        raise UserError("a field's symmetries have inconsistent signs; lower the spacing")
    return signs


def is_among(operation: SymmetryOperation, group: Sequence[SymmetryOperation]) -> bool:
    """Whether an operation is an element of a group that was found for a field nearby."""
    return _closeness(operation, group) > _SAME_NEARBY


def subgroup_by(
    group: Sequence[SymmetryOperation], misses: Floats, most: float
) -> list[SymmetryOperation]:
    """The largest subgroup whose elements each miss some test by less than the `most`."""
    table = _closeness_of_products(group).argmax(axis=-1)
    table[misses >= most] = -1
    return [group[place] for place in closed_subset(table, misses)]


def _closeness(operation: SymmetryOperation, group: Sequence[SymmetryOperation]) -> float:
    """The cosine of half the angle between an operation and the nearest element of a group."""
    alike = (k for k in group if k.mirror == operation.mirror)
    cosines = (min(abs(k.g @ operation.g), abs(k.h @ operation.h)) for k in alike)
    return float(max(cosines, default=0.0))


def _closeness_of_products(operations: Sequence[SymmetryOperation]) -> Floats:
    """For each pair, the cosine of half the angle between its product and each operation."""
    h, mirror = np.array([a.h for a in operations]), np.array([a.mirror for a in operations])
    closeness = np.abs(multiply(h[:, None], h[None]) @ h.T)
    return closeness * ((mirror[:, None] ^ mirror)[..., None] == mirror)


def _same(cosine: Floats) -> Floats:
    return np.abs(cosine) > np.cos(_SAME_TURN / 2)


def _made_exact(group: Sequence[SymmetryOperation]) -> list[SymmetryOperation]:
    """Close a group exactly. Each a becomes the mean of (a b) b^-1, which squares the error."""
    table, q = product_table(group), np.array([[a.g, a.h] for a in group])
    for _ in range(3):
        estimates = multiply(q[table], conjugate(q)[None])
        signs = np.sign((estimates * q[:, None]).sum(axis=-1, keepdims=True))
        q = normalised((signs * estimates).sum(axis=1))
    return [SymmetryOperation(g, h, 1, a.mirror) for (g, h), a in zip(q, group, strict=True)]


def _turned(operation: SymmetryOperation, motion: Floats) -> SymmetryOperation:
    return operation.then(*from_rotation_vector(motion.reshape(2, 3)))


def _samples(free: Floats) -> list[SymmetryOperation]:
    if len(free) == 3:
        amounts = Rotation.create_group("I").as_rotvec()
        amounts = amounts[np.argsort(np.linalg.norm(amounts, axis=1), kind="stable")]
    elif len(free) == 1:
        amounts = np.arange(AXIAL_FOLD)[:, None] * 2 * np.pi / AXIAL_FOLD
    else:
        return [IDENTITY]
    return [_turned(IDENTITY, amount @ free) for amount in amounts]


def _without_free_part(operation: SymmetryOperation, free: Floats) -> SymmetryOperation:
    """One representative of the operations that differ from this by a continuous symmetry."""
    if len(free) == 3:
        twist = from_rotation_matrix(free[:, :3].T @ free[:, 3:])
        back = conjugate(operation.h)
        return operation.then(multiply(twist, multiply(back, conjugate(twist))), back)
    if len(free) == 1:
        axis = free[0, 3:]
        across = normalised(np.cross(axis, np.eye(3)[np.abs(axis).argmin()]))
        image = rotation_matrix(operation.h) @ across
        angle = np.arctan2(np.cross(image, across) @ axis, image @ across)
        return _turned(operation, angle * free[0])
    return operation
