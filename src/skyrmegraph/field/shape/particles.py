"""Reading a lightly bound field back as oriented particles."""

from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.optimize import linear_sum_assignment

from skyrmegraph.field import tolerances
from skyrmegraph.field.failure import NOT_PARTICLES, FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import averaged_inertia
from skyrmegraph.field.shape.lumps import lumps
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.quaternions import from_rotation_matrix
from skyrmegraph.model.structure import centred, distances, mirrored
from skyrmegraph.model.symmetry import (
    group_within,
    operations_between,
    rotation_group_name,
    worst_miss,
)
from skyrmegraph.quantum.graph import SymmetryOperation, Vertex
from skyrmegraph.search.align import best_turn, search_labellings
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import LabellingSettings

# How far a particle may lie from its image for an operation to be tried.
_CANDIDATE = 0.7
_NEWTON_STEPS = 10
_LABELLINGS = LabellingSettings(starts=200, keep=1)
_PROBE = 1e-4 * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)]).T


def read_back(field: Field, baryons: int) -> Floats:
    """The configuration (B, 7) of the points where sigma = -1.

    The polar part of d pi / dx there is R(q)^T. The order and the signs of q are arbitrary.
    """
    centres = lumps(field)
    for _ in range(_NEWTON_STEPS if len(centres) == baryons else 0):
        pion = field.at(centres.T[:, :, None] + _PROBE[:, None])[1:].transpose(1, 0, 2)
        slopes = (pion[..., 1:4] - pion[..., 4:]) / (2 * _PROBE.max())
        if (np.linalg.det(slopes) <= 0).any():
            break
        step = np.linalg.solve(slopes, pion[..., :1])[..., 0]
        centres = centres - step
        if np.abs(step).max() < 1e-6:
            turns = np.array([linalg.polar(slope)[0].T for slope in slopes])
            return np.hstack([centres, from_rotation_matrix(turns)])
    raise FieldFailure(NOT_PARTICLES, f"this field is not {baryons} separate Skyrmions")


def followed(x: Floats, earlier: Floats) -> Floats:
    """Relabel a configuration, and sign its quaternions, to follow the one before it on a path."""
    costs = np.linalg.norm(earlier[:, None, :3] - x[None, :, :3], axis=-1)
    x = x[linear_sum_assignment(costs**2)[1]]
    x[:, 3:] *= np.sign((x[:, 3:] * earlier[:, 3:]).sum(axis=1, keepdims=True))
    return x


def resized(x: Floats, bond_length: float) -> Floats:
    """The same shape, centred, with its nearest neighbours this far apart on average."""
    apart = distances(x) + np.diag(np.full(len(x), np.inf))
    return centred(x) * ([bond_length / apart.min(axis=1).mean()] * 3 + [1] * 4)


def shape_mismatch(surface: Surface, x: Floats, cluster: Floats) -> float:
    """The rms by which two clusters' particles miss each other at one size, in bond lengths."""
    length = surface.potential.bond_length
    ends = resized(x, length), resized(cluster, length)
    nearest = search_labellings(surface, *ends, _LABELLINGS, np.random.default_rng(0))[0]
    return float(nearest.distance / len(x) ** 0.5 / length)


class ParticleShape:
    """The shape of a field, by its particles. They also give its Finkelstein-Rubinstein signs."""

    continuous = 0
    """The dimension of the symmetry group."""

    def __init__(self, x: Floats) -> None:
        self._x = centred(x)

    def onto(self, other: "ParticleShape") -> list[SymmetryOperation]:
        """Every operation that takes this shape to the other; those without parity first."""
        fits = self._fits(other._x)
        return [
            SymmetryOperation.of(operation)
            for miss, operation in fits
            if miss < tolerances.SAME_PARTICLES
        ]

    def gluing(self, other: "ParticleShape") -> SymmetryOperation:
        """An operation that takes this shape to the other, without parity if there is one."""
        return self.onto(other)[0]

    @property
    def group(self) -> list[SymmetryOperation]:
        """The largest group, with parity, of the operations that nearly leave it as it is."""
        return list(map(SymmetryOperation.of, self._group))

    def symmetries(self) -> list[SymmetryOperation]:
        """The group with its signs, which the particles' labels have already given."""
        return self.group

    @property
    def group_name(self) -> str:
        """The Schoenflies name of the symmetries without parity."""
        return rotation_group_name(self._group)

    def rigid_body(self, inertia: Floats, energy: float = 0.0) -> Vertex:
        """The rigid rotor. Its inertia is averaged over the group, to keep multiplets whole."""
        group = self.symmetries()
        return Vertex(group, energy, np.linalg.inv(averaged_inertia(inertia, group)))

    @cached_property
    def _group(self) -> list[Operation]:
        fits = [fit for fit in self._fits(self._x) if fit[0] < tolerances.SYMMETRIC_PARTICLES]
        return group_within([operation for _, operation in fits], [miss for miss, _ in fits])

    def _fits(self, target: Floats) -> list[tuple[float, Operation]]:
        """Candidate operations onto the target, by least squares, with their worst misses."""
        fits = {}
        for rough in operations_between(self._x, target, _CANDIDATE):
            hand, turn = mirrored(self._x) if rough.mirror else self._x, np.empty((2, 4))
            best_turn(target, hand, 1.0, np.array(rough.order), np.array(rough.flips), turn)
            best = Operation(turn[0], turn[1], rough.mirror, rough.order, rough.flips)
            # Flipping every quaternion is a full turn, and so the same operation.
            key = best.mirror, *best.order, *(best.flips * best.flips[0])
            fits[key] = worst_miss(best, self._x, target), best
        return list(fits.values())
