"""Clusters on the face-centred cubic lattice: integer sites with an even coordinate sum."""

import itertools
from collections import Counter

import numpy as np

from skyrmegraph.model.arrays import Floats, Integers

NEIGHBOURS = [step for step in itertools.product((-1, 0, 1), repeat=3) if np.abs(step).sum() == 2]
_CUBIC_GROUP = np.array(
    [
        np.eye(3, dtype=np.int64)[list(axes)] * signs
        for axes in itertools.permutations(range(3))
        for signs in itertools.product((1, -1), repeat=3)
    ]
)
# Takes a site to one number for each symmetry, whose three digits are its image's coordinates.
_CODES = _CUBIC_GROUP @ np.array([1 << 20, 1 << 10, 1])


def configuration(sites: Integers, bond_length: float) -> Floats:
    """Particles on the sites, oriented 1, i, j, k so that all neighbours attract."""
    colours = 2 * (sites[:, 0] % 2) + sites[:, 1] % 2
    return np.hstack([sites * bond_length / np.sqrt(2), np.eye(4)[colours]])


def canonical_form(sites: Integers) -> bytes:
    """A key shared by exactly those clusters that a symmetry of the lattice relates."""
    codes = np.sort(_CODES @ sites.T)
    codes -= codes[:, :1]
    return codes[np.lexsort(codes.T)[0]].tobytes()


def compact_clusters(baryons: int, most: int) -> list[Integers]:
    """Up to `most` distinct connected clusters of B sites, in descending order of bonds.

    It is a beam search: clusters grow a site at a time, and the best `most` of each size are kept.
    """
    beam: list[tuple[int, list[tuple[int, ...]]]] = [(0, [(0, 0, 0)])]
    for _ in range(baryons - 1):
        children = []
        for bonds, sites in beam:
            contacts = Counter(
                (x + dx, y + dy, z + dz) for x, y, z in sites for dx, dy, dz in NEIGHBOURS
            )
            children += [(bonds + n, sites, new) for new, n in contacts.items() if new not in sites]
        children.sort(key=lambda child: -child[0])
        distinct: dict[bytes, tuple[int, list[tuple[int, ...]]]] = {}
        for bonds, sites, new in children:
            distinct.setdefault(canonical_form(np.array([*sites, new])), (bonds, [*sites, new]))
            if len(distinct) == most:
                break
        beam = list(distinct.values())
    return [np.array(sites) for _, sites in beam]
