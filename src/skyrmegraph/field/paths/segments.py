"""A descent as the quantization sees it: segments of one symmetry each, and their metric."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.multipoles import Currents
from skyrmegraph.field.levels.shells import Shells
from skyrmegraph.field.metric import averaged_inertia, kinetic_matrix, without_shifts
from skyrmegraph.field.paths.curves import spline_weights, velocity_at
from skyrmegraph.field.paths.steepest_descent import Stage
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.quantum.profile import Profile, without_connection
from skyrmegraph.quantum.spin import Matrix

_SEGMENTS_PER_STEP = 6
_LEAST_MASS = 1e-6
# The spline through the images is longer than their chords. With twice the images, the lengths of
# B = 5 and 8 move by up to twice that difference.
_OF_CURVATURE = 2


@dataclass(frozen=True, eq=False)
class PathSegment:
    """A stretch of a descent, from a saddle to the next stationary point.

    It has images at these `distances` from the saddle, and their interaction `energies`.
    `kinetic` (n, 7, 7) is g on the isorotations, the rotations and d/d(distance), in the frame of
    the centre of mass. `start` is the group of the first image, and `stabiliser` that of all.
    The `multipoles` of each image are the isoscalar ones. Its `charges` are its Coulomb integral
    and form factors, and its `shells` its mean baryon density on spheres. Older tables lack them.
    `length_error` is the grid's error in its length. A segment that begins at a second saddle has
    that field as its `top`, and the Finkelstein-Rubinstein `sign` of the way there.
    """

    distances: Floats
    energies: Floats
    kinetic: Floats
    coordinates: Floats | None
    start: Sequence[SymmetryOperation]
    stabiliser: Sequence[SymmetryOperation]
    multipoles: Matrix
    charges: Floats | None = None
    shells: Floats | None = None
    length_error: float = 0.0
    top: Field | None = None
    sign: int = 1

    @cached_property
    def profile(self) -> tuple[Profile, Floats]:
        """The profile for the graph solver, and the (g, h) by which its last point was moved."""
        count = _SEGMENTS_PER_STEP * (len(self.distances) - 1)
        cuts = np.linspace(self.distances[0], self.distances[-1], count + 1)
        middles, step = (cuts[:-1] + cuts[1:]) / 2, cuts[1] - cuts[0]
        kinetic = CubicSpline(self.distances, self.kinetic)(middles)
        inertia, along = kinetic[:, :6, :6], kinetic[:, :6, 6]
        inverse = np.linalg.inv(inertia)
        connection = np.einsum("nij,nj->ni", inverse, along)
        mass = kinetic[:, 6, 6] - (along * connection).sum(axis=1)
        multipoles = CubicSpline(self.distances, self.multipoles)(middles)
        multipoles[..., 7] -= np.einsum("ntma,na->ntm", multipoles[..., 1:7], connection)
        multipoles[..., 7] /= np.sqrt(np.maximum(mass, _LEAST_MASS))[:, None, None]
        lengths, chords = np.sqrt(np.maximum(mass, 0)) * step, cuts[-1] - cuts[0]
        error = self.length_error + _OF_CURVATURE * abs(lengths.sum() - chords)
        profile = Profile(
            lengths=lengths,
            weights=np.sqrt(np.linalg.det(inertia)),
            potentials=PchipInterpolator(self.distances, self.energies)(middles),
            inverse_inertias=inverse,
            multipoles=multipoles,
            length_error=float(error / lengths.sum()),
        )
        return without_connection(profile, connection * step)


def matched_to_ends(
    segments: Sequence[PathSegment], top: StationaryPoint, foot: StationaryPoint, variation: int
) -> list[PathSegment]:
    """A descent's segments, shifted linearly so that they begin and end on these points' bodies.

    That gives them the inertia of a tail beyond the box and, in a `variation`, the ends' errors.
    """
    ends, length = (top, foot), segments[-1].distances[-1]
    bodies = [end.bodies[variation] for end in ends]
    inertias, multipoles = np.zeros((2, 7, 7)), np.zeros((2, 1, 16, 8), complex)
    # The path begins on the symmetry from which the ripples have pulled its saddle.
    wanted = averaged_inertia(bodies[0].inertia, segments[0].start), bodies[1].inertia
    for i, (body, segment) in enumerate(zip(bodies, (segments[0], segments[-1]), strict=True)):
        inertias[i, :6, :6] = wanted[i] - segment.kinetic[-i, :6, :6]
        multipoles[i, ..., :7] = (body.multipoles[:1] - segment.multipoles[-i])[..., :7]
    energies = [end.extrapolated_energy - end.energy if variation == 1 else 0.0 for end in ends]

    def shifted(segment: PathSegment) -> PathSegment:
        shares = np.column_stack([length - segment.distances, segment.distances]) / length
        return replace(
            segment,
            energies=segment.energies + shares @ energies,
            kinetic=segment.kinetic + np.tensordot(shares, inertias, 1),
            multipoles=segment.multipoles + np.tensordot(shares, multipoles, 1),
        )

    return list(map(shifted, segments))


def measured_along(images: Sequence[Field], distances: Floats) -> list[Matrix]:
    """g (n, 7, 7), multipoles, charges and shells, with the tangent of the images' spline."""
    weights = spline_weights(distances, distances, derivative=1)

    def at(i: int) -> tuple[Floats, Matrix, Floats, Floats]:
        velocity = velocity_at(images[i], weights[i], images)
        kinetic = without_shifts(kinetic_matrix(images[i], velocity, precision=np.float32))
        currents = Currents(images[i])
        shells = Shells(images[i], currents, currents.reach).baryons()
        return kinetic, currents.isoscalar(velocity), currents.charges(), shells

    return list(map(np.array, zip(*in_parallel(at, range(len(images))), strict=True)))


def segment_of(
    stage: Stage, distances: Floats, energies: Floats, coordinates: Floats | None
) -> PathSegment:
    """A stage of a descent, measured along its images."""
    kinetic, multipoles, charges, shells = measured_along(stage.images, distances)
    along, groups = (distances, energies, kinetic, coordinates), (stage.group, stage.stabiliser)
    return PathSegment(*along, *groups, multipoles, charges, shells)
