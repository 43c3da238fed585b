"""Whether two configurations are the same structure, and the symmetry group of one."""

from collections.abc import Sequence

import numpy as np

from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.matching import MIRROR, ORDER, G, H, find_matches
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.structure import centred

# How far a particle may lie from its image. Converged structures agree far more closely.
SAME_PLACE = 2e-3


def operations_between(x: Floats, target: Floats, tolerance: float = SAME_PLACE) -> list[Operation]:
    """Every operation taking x to the target, about their centres; any with parity come last."""
    # No finite point group that B points can have is larger than this.
    matches = find_matches(centred(x), centred(target), tolerance, max(120, 4 * len(x)))
    order, flips = matches[:, ORDER : ORDER + len(x)], matches[:, ORDER + len(x) :]
    return [
        Operation(row[G : G + 4], row[H : H + 4], bool(row[MIRROR]), sources, signs)
        for row, sources, signs in zip(matches, order.astype(np.int64), flips, strict=True)
    ]


def same_centred_structure(x: Floats, other: Floats) -> bool:
    """Whether some symmetry, parity included, relates two centred configurations."""
    return len(find_matches(x, other, SAME_PLACE, 1)) > 0


def symmetries(x: Floats) -> list[Operation]:
    """The symmetry group of x with parity, one element for each action on space."""
    x = centred(x)
    operations = operations_between(x, x)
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


def rotation_group_name(group: Sequence[Operation]) -> str:
    """The Schoenflies name (C3, D2, T, O, I) of a symmetry group's subgroup of rotations."""
    rotations = proper(group)
    angles = [2 * np.arccos(min(abs(element.h[0]), 1.0)) for element in rotations]
    order = len(rotations)
    fold = round(2 * np.pi / min((angle for angle in angles if angle > 0.02), default=2 * np.pi))
    if fold == order:
        return f"C{fold}"
    if 2 * fold == order:
        return f"D{fold}"
    return {12: "T", 24: "O", 60: "I"}.get(order, f"order {order}")
