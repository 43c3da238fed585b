"""Aligning fields: the isorotation and rotation that lay one on another, and the distance left."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.harmonics import Harmonics
from skyrmegraph.field.shape.lumps import bulk_of
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import (
    from_rotation_matrix,
    from_rotation_vector,
    multiply,
    rotation_matrix,
)
from skyrmegraph.quantum.graph import SymmetryOperation

_POINTS, _POINTS_PER_SKYRMION = 100, 25
_PROBE = 1e-4
# In radians. An edge that is glued on a thousandth of a radian askew moves levels by 0.03 MeV.
_STEPS, _SETTLED = 12, 1e-5
# Rotations closer than this, in radians, lead to the same fit.
_SAME_START = 0.25
# A rotation with this score is so likely to fit that it is tried before parity is scored.
_NEAR_CERTAIN = 0.9
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Fit:
    """An operation, and the root mean square distance that it leaves between two fields."""

    operation: SymmetryOperation
    mismatch: float


class Portrait:
    """A field's centre, and its values at a few hundred points where it varies.

    `free` holds, as rows (isorotation, rotation), the motions that change the field by less than
    the tolerance in a radian: none, one about an axis, or the three of a hedgehog.
    """

    def __init__(self, field: Field, baryons: int, tolerance: float) -> None:
        nodes, sigma, bulk = bulk_of(field)
        self.field, self.centre = field, nodes @ bulk
        shares = np.cumsum(bulk * (1 + sigma))
        picks = np.arange(1, _POINTS + _POINTS_PER_SKYRMION * baryons) * _GOLDEN % 1
        self._points = nodes[:, np.searchsorted(shares, picks * shares[-1])] - self.centre[:, None]
        self._values = self._at(self._points)
        # The shells of two like fields must agree, so their radius is a smooth function of each.
        self._radius = 1.6 * (((nodes.T - self.centre) ** 2).sum(axis=1) ** 2 @ bulk) ** 0.25
        self._baryons = baryons
        motions = self._motions()
        self.free = _free_motions(motions @ motions.T / len(picks), tolerance)
        across = np.eye(6) - np.linalg.pinv(self.free) @ self.free
        self._solver = np.linalg.pinv(across @ motions, 1e-9)

    def starts_onto(self, other: "Portrait") -> Iterator[SymmetryOperation]:
        """Rough rotations onto another field, with or without parity; the most promising first."""
        scored = list(self._peaks_onto(other, mirror=False))
        if scored and scored[0][0] > _NEAR_CERTAIN:
            yield scored.pop(0)[1]
        scored += self._peaks_onto(other, mirror=True)
        yield from (start for _, start in sorted(scored, key=lambda pair: -pair[0]))

    def _peaks_onto(
        self, other: "Portrait", mirror: bool
    ) -> Iterator[tuple[float, SymmetryOperation]]:
        """The distinct rotations at which the overlap peaks, with their scores, highest first."""
        scores, turns = self._harmonics.rotations_onto(other._harmonics, mirror)
        while len(scores):
            best = scores.argmax()
            yield scores[best], SymmetryOperation(h=turns[best], mirror=mirror)
            apart = np.abs(turns @ turns[best]) < np.cos(_SAME_START / 2)
            scores, turns = scores[apart], turns[apart]

    def fit_onto(self, other: "Portrait", start: SymmetryOperation) -> Fit:
        """The operation near `start` that best lays this field on another, by Gauss-Newton."""
        h, hand, wanted = start.h, -1 if start.mirror else 1, other._values
        last = np.inf
        for _ in range(_STEPS):
            values = self._at(hand * rotation_matrix(h).T @ other._points)
            left, _, right = np.linalg.svd(hand * wanted[1:] @ values[1:].T)
            left[:, 2] *= np.linalg.det(left @ right)
            values[1:] = hand * left @ right @ values[1:]
            mismatch = float(np.sqrt(((wanted - values) ** 2).sum(axis=0).mean()))
            step = ((wanted - values).ravel() @ other._solver)[3:]
            if np.linalg.norm(step) < _SETTLED or mismatch > 0.99 * last:
                break
            h, last = multiply(from_rotation_vector(step), h), mismatch
        return Fit(
            SymmetryOperation(from_rotation_matrix(left @ right), h, 1, start.mirror), mismatch
        )

    @cached_property
    def _harmonics(self) -> Harmonics:
        return Harmonics(self.field, self.centre, self._radius, self._baryons)

    def _at(self, points: Floats) -> Floats:
        return self.field.at(points + self.centre[:, None])

    def _motions(self) -> Floats:
        """The rates (6, 4 n) at which isorotations and rotations change the values."""
        rates = np.zeros((6, *self._values.shape))
        for k, axis in enumerate(np.eye(3)):
            rates[k, 1:] = np.cross(axis, self._values[1:], axis=0)
            shift = _PROBE * np.cross(axis, self._points, axis=0)
            rates[3 + k] = (self._at(self._points - shift) - self._values) / _PROBE
        return rates.reshape(6, -1)


def length_of(field: Field, baryons: int, mismatch: float) -> float:
    """The length in the kinetic metric of a change that has roughly this mismatch."""
    return mismatch * (2 * baryons * hedgehog(field.theory).moment) ** 0.5


def _free_motions(gram: Floats, tolerance: float) -> Floats:
    compensation = -np.linalg.solve(gram[:3, :3], gram[:3, 3:])
    costs, axes = np.linalg.eigh(gram[3:, 3:] + gram[3:, :3] @ compensation)
    # Two free rotations imply the third.
    count = (0, 1, 3, 3)[int((costs < tolerance**2).sum())]
    rates = (compensation @ axes[:, :count]).T
    # A full turn must undo itself, so the isorotation is a whole number of times as fast.
    speeds = np.linalg.norm(rates, axis=1, keepdims=True)
    return np.hstack([rates * np.round(speeds) / speeds, axes.T[:count]])
