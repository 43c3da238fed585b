"""The Finkelstein-Rubinstein sign of a symmetry of a field that is known only numerically.

By the Pontryagin-Thom construction (see Cork and Harland, arXiv:2401.16494). In the coordinates
w = pi / (1 - sigma), the points where w has a value v are like particles, with the frames dw / dx.
A symmetry takes them to the points of another value v'. The preimage of the segment from v to v'
joins the two sets by framed curves, and so closes them into loops. The sign is (-1)^B times, for
each loop, -1 if its frame comes back with the same quaternion and +1 if with the opposite one.

w is taken as linear on small tetrahedra. Then the curves are polygons, all are found, folds need
no care, and no frame is as much as half a turn from the next.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from skyrmegraph.errors import UserError
from skyrmegraph.field.field import Field
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.quaternions import (
    conjugate,
    from_rotation_matrix,
    multiply,
    normalised,
    rotation_matrix,
)
from skyrmegraph.quantum.graph import Action

_CORNERS = np.array(list(np.ndindex(2, 2, 2)))
# A cube's six tetrahedra, each a walk along three edges between opposite corners.
_TETRAHEDRA = np.array([np.cumsum([0, *steps]) for steps in itertools.permutations((1, 2, 4))])
_FACES = np.array([np.delete(np.arange(4), k) for k in range(4)])
# In grid spacings. The offsets keep the mesh off the field's planes of symmetry.
_MESH, _OFFSETS = 0.6, (0.137, 0.291, 0.419)
_GENERIC = np.sqrt([2.0, 3.0, 5.0, 7.0])
_ATTEMPTS = 40
# The least cosine of half the angle between a frame and its image.
_ALIKE = 0.85


@dataclass(frozen=True, eq=False)
class _Ends:
    """The points of one value: their pieces of curve, places, orientations and frames."""

    pieces: Integers
    places: Floats
    orientations: Floats
    frames: Floats


class Preimages:
    """A field of degree B on a mesh about its centre, wherever it is far from the vacuum."""

    def __init__(self, field: Field, centre: Floats, baryons: int) -> None:
        self._baryons, self._step = baryons, _MESH * field.grid.spacing
        core = field.grid.nodes()[:, field.coefficients[0] < 0.5]
        lines = [
            np.arange(
                along.min() - (2 + offset) * self._step, along.max() + 3 * self._step, self._step
            )
            for along, offset in zip(core, _OFFSETS, strict=True)
        ]
        self._origin = np.array([line[0] for line in lines]) - centre
        phi = field.on_lattice(lines)
        cubes = np.argwhere(phi[0, :-1, :-1, :-1] < 0.5)
        corners = phi[:, *(cubes[:, None] + _CORNERS).T]
        near = corners[0].min(axis=0) < 0
        self._cubes, corners = cubes[near], corners[..., near]
        self._w = corners[1:] / np.maximum(1 - corners[0], 1e-9)

    def sign(self, symmetry: Action, rng: np.random.Generator, size: float = 0.6) -> int:
        """chi for this lift (g, h), from a random value with |v| = size < 1.

        Parity is lifted as for particles: it moves each Skyrmion to -x and leaves its quaternion.
        """
        for _ in range(_ATTEMPTS):
            value = size * normalised(rng.normal(size=3))
            image = (-1) ** symmetry.mirror * rotation_matrix(symmetry.g) @ value
            # The nudge gives the segment a direction even if the symmetry fixes the value.
            sign = self._sign_along(value, image + 1e-4 * size * rng.normal(size=3), symmetry)
            if sign:
                return sign
        raise UserError("the operation is not a symmetry of the field, so it has no sign")

    def _sign_along(self, start: Floats, end: Floats, symmetry: Action) -> int:
        """The sign, or 0 if the symmetry does not plainly pair off the points of the two values."""
        along, length = normalised(end - start), float(np.linalg.norm(end - start))
        across = normalised(np.cross(along, _GENERIC[:3]))
        basis = np.array([across, np.cross(along, across), along])
        nodes, values, weights = self._pieces(basis, start, length)
        # Each piece of curve crosses two faces of its tetrahedron, at two heights up the segment.
        pieces, sides = np.nonzero((weights > 0).all(axis=-1))
        if not len(nodes) or not np.array_equal(pieces, np.arange(2 * len(nodes)) // 2):
            return 0
        faces, weights = nodes[pieces[:, None], _FACES[sides]], weights[pieces, sides]
        heights = (weights * values[pieces[:, None], _FACES[sides], 2]).sum(axis=1)
        slopes = np.linalg.solve(nodes[:, 1:] - nodes[:, :1], values[:, 1:] - values[:, :1]).mT
        frames = _frames(slopes[:, :2])

        inside = (heights > 0) & (heights < length)
        joints, joined = faces[inside], pieces[inside]
        normals = normalised(np.cross(joints[:, 1] - joints[:, 0], joints[:, 2] - joints[:, 0]))
        # Along a face the slopes on its two sides agree, which gives both one frame to refer to.
        on_face = _frames(slopes[joined, :2] @ (np.eye(3) - normals[:, None] * normals[..., None]))
        sign = np.sign((on_face * frames[joined]).sum(axis=1)).prod()
        order = np.lexsort(joints.sum(axis=1).T)
        if len(order) % 2 or (joints[order[::2]] != joints[order[1::2]]).any():
            return 0

        def ends(height: float) -> _Ends:
            here = np.flatnonzero((heights[::2] > height) != (heights[1::2] > height))
            offsets = np.linalg.solve(slopes[here], ([0, 0, height] - values[here, 0])[..., None])
            places = self._origin + self._step * (nodes[here, 0] + offsets[..., 0])
            orientations = np.sign(np.linalg.det(slopes[here]))
            lifts = _point_frames(slopes[here], orientations, frames[here])
            return _Ends(here, places, orientations, multiply(conjugate(turn), lifts))

        turn = from_rotation_matrix(basis)
        first, last = ends(0.0), ends(length)
        partners, closing = self._paired(first, last, symmetry)
        if not closing:
            return 0
        links = np.hstack([joined[order].reshape(-1, 2).T, [first.pieces, partners]])
        graph = sparse.coo_array((np.ones(links.shape[1]), tuple(links)), shape=(len(nodes),) * 2)
        loops = len(np.unique(connected_components(graph, directed=False)[1][links]))
        return int(sign * closing * (-1) ** (loops + self._baryons))

    def _pieces(
        self, basis: Floats, start: Floats, length: float
    ) -> tuple[Integers, Floats, Floats]:
        """The tetrahedra that the preimage of the line crosses near the segment.

        For each: its nodes, w - start there in this basis, and for each face the barycentric
        coordinates at which the preimage meets its plane.
        """
        w = np.tensordot(basis, self._w, 1) - (basis @ start)[:, None, None]
        near = ((w.max(axis=1) > 0) & (w.min(axis=1) < [[0], [0], [length]])).all(axis=0)
        nodes = (self._cubes[near, None, None] + _CORNERS[_TETRAHEDRA]).reshape(-1, 4, 3)
        values = w[..., near].T[:, _TETRAHEDRA].reshape(-1, 4, 3)
        areas = np.cross(values[:, _FACES, 0], values[:, _FACES, 1])
        weights = areas / areas.sum(axis=-1, keepdims=True)
        crossed = (weights > 0).all(axis=-1).any(axis=-1)
        return nodes[crossed], values[crossed], weights[crossed]

    def _paired(self, first: _Ends, last: _Ends, symmetry: Action) -> tuple[Integers, int]:
        """The pieces to which the symmetry takes the first points, and the sign of that step."""
        failed = first.pieces, 0
        if len(first.pieces) != len(last.pieces) or first.orientations.sum() != self._baryons:
            return failed
        places = (-1) ** symmetry.mirror * first.places @ rotation_matrix(symmetry.h).T
        gaps = cdist(places, last.places)
        gaps[first.orientations[:, None] != last.orientations] = np.inf
        partners = gaps.argmin(axis=1)
        frames = multiply(symmetry.g, multiply(first.frames, conjugate(symmetry.h)))
        cosines = (frames * last.frames[partners]).sum(axis=1)
        if (
            len(set(partners)) < len(partners)
            or gaps.min(axis=1).max() > 2 * self._step
            or np.abs(cosines).min() < _ALIKE
        ):
            return failed
        # Parity reverses the way round a fold, which flips each point of negative orientation.
        flips = first.orientations.prod() if symmetry.mirror else 1
        return last.pieces[partners], int(flips * np.sign(cosines).prod())


def _polar(matrices: Floats) -> Floats:
    left, _, right = np.linalg.svd(matrices, full_matrices=False)
    return left @ right


def _frames(slopes: Floats) -> Floats:
    """The rotations whose first two rows are nearest these. Equal ones get equal quaternions."""
    rows = _polar(slopes)
    q = from_rotation_matrix(np.hstack([rows, np.cross(rows[:, :1], rows[:, 1:])]))
    return q * np.sign(q @ _GENERIC)[:, None]


def _point_frames(slopes: Floats, orientations: Floats, curve_frames: Floats) -> Floats:
    """The polar parts of +-dw / dx, with the signs that carry on from the curves' frames."""
    half_turned = multiply(np.array([0.0, 0, 0, 1]), curve_frames)
    nearby = np.where(orientations[:, None] > 0, curve_frames, half_turned)
    q = from_rotation_matrix(_polar(orientations[:, None, None] * slopes))
    return q * np.sign((q * nearby).sum(axis=1, keepdims=True))
