"""A descent as the quantization sees it: segments of one symmetry each, and their metric."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from skyrmegraph.field import tolerances
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.levels.multipoles import Currents
from skyrmegraph.field.levels.shells import Shells
from skyrmegraph.field.metric import kinetic_matrix, without_shifts
from skyrmegraph.field.paths.curves import combination, spline_weights
from skyrmegraph.field.paths.steepest_descent import Descent
from skyrmegraph.field.shape.groups import shared_subgroup
from skyrmegraph.field.shape.system import AnyShape, system_of
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.quantum.profile import Profile, without_connection
from skyrmegraph.quantum.spin import Matrix

_SEGMENTS_PER_STEP = 6
_LEAST_MASS = 1e-6


@dataclass(frozen=True, eq=False)
class PathSegment:
    """A stretch of a descent along which its symmetry group stays the same.

    It has images at these `distances` from the saddle, and their interaction `energies`.
    `kinetic` (n, 7, 7) is g on the isorotations, the rotations and d/d(distance), in the frame of
    the centre of mass. `start` is the group of the first image, and `stabiliser` that of all.
    The `multipoles` of each image are the isoscalar ones. Its `charges` are its Coulomb integral
    and form factors, and its `shells` its mean baryon density on spheres. Older tables lack them.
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
        profile = Profile(
            lengths=np.sqrt(np.maximum(mass, 0)) * step,
            weights=np.sqrt(np.linalg.det(inertia)),
            potentials=PchipInterpolator(self.distances, self.energies)(middles),
            inverse_inertias=inverse,
            multipoles=multipoles,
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
    for i, (body, segment) in enumerate(zip(bodies, (segments[0], segments[-1]), strict=True)):
        inertias[i, :6, :6] = body.inertia - segment.kinetic[-i, :6, :6]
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
        velocity = images[i].tangent(combination(weights[i], images))
        kinetic = without_shifts(kinetic_matrix(images[i], velocity, precision=np.float32))
        currents = Currents(images[i])
        shells = Shells(images[i], currents, currents.reach).baryons()
        return kinetic, currents.isoscalar(velocity), currents.charges(), shells

    return list(map(np.array, zip(*in_parallel(at, range(len(images))), strict=True)))


def segments_of(
    descent: Descent,
    top: StationaryPoint,
    distances: Floats,
    energies: Floats,
    coordinates: Floats | None,
) -> list[PathSegment]:
    """A descent from `top`, cut where it rests on another saddle and where it loses a symmetry.

    On a grid no symmetry is exact, so a curve usually turns aside before it reaches such a saddle.
    """
    images, baryons = descent.images, descent.end.baryons
    single, system = hedgehog(images[0].theory), system_of(images[0].theory)
    far = tolerances.KEEPS_SYMMETRY * single.radius * single.energy**0.5

    @cache
    def shape_at(i: int) -> AnyShape:
        return system.shape(images[i], baryons, None if coordinates is None else coordinates[i])

    kinetic, multipoles, charges, shells = measured_along(images, distances)
    segments, first, start = [], 0, top.symmetries
    for stop in [*descent.stops, len(images) - 1]:
        while first < stop:
            probe = min(stop, int(np.searchsorted(distances, distances[first] + far)))
            stabiliser, last = start, probe
            if len(start) > 1 and not system.keeps(shape_at(probe), start):
                stabiliser = shared_subgroup(start, shape_at(probe).group)
            while last < stop and (
                len(stabiliser) == 1 or system.keeps(shape_at(last + 1), stabiliser)
            ):
                last += 1
            part = slice(first, last + 1)
            particles = None if coordinates is None else coordinates[part]
            along = distances[part], energies[part], kinetic[part], particles
            electric = multipoles[part], charges[part], shells[part]
            segments.append(PathSegment(*along, start, stabiliser, *electric))
            first, start = (
                last,
                shape_at(last).symmetries() if last in descent.stops else stabiliser,
            )
    return segments
