"""Whether two fields are the same Skyrmion, and the symmetries of one. Energy plays no part."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field import tolerances
from skyrmegraph.field.failure import LOST_DEGREE, FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import averaged_inertia
from skyrmegraph.field.shape.groups import composed, group_among, signs_from
from skyrmegraph.field.shape.lumps import bulk_of, core_points, principal_axes
from skyrmegraph.field.shape.matching import Fit, Portrait
from skyrmegraph.field.shape.topology import Preimages, path_sign
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import rotation_matrix
from skyrmegraph.model.symmetry import rotation_group_name
from skyrmegraph.quantum.graph import SymmetryOperation, Vertex

_PROMISING = 4


class Shape:
    """A field up to translation, rotation, isorotation and parity.

    Operations act about `centre`: `field.transformed(grid, a.g, a.h, a.mirror, shape.centre)` is
    the image under an operation `a`, with its centre at the origin. Its `symmetries`
    may be given, if they have been found before.
    """

    def __init__(
        self,
        field: Field,
        baryons: int,
        tolerance: float = tolerances.SAME_SHAPE,
        symmetries: Sequence[SymmetryOperation] = (),
    ) -> None:
        self.field, self.baryons, self._tolerance = field, baryons, tolerance
        self._known_symmetries = list(symmetries)
        nodes, sigma, bulk = bulk_of(field)
        if sigma.min() > 0:
            raise UserError("this field holds no Skyrmion, so it has no shape")
        self.centre, self._extents, _ = principal_axes(nodes, bulk)

    def gap_in_extents(self, other: "Shape") -> float:
        """The most by which their sizes differ along a principal axis, in radii of the Skyrmion."""
        gap = np.abs(self._extents - other._extents).max()
        return float(gap / hedgehog(self.field.theory).radius)

    def fits_onto(self, other: "Shape", within: float) -> list[Fit]:
        """The operations that bring this field so near the other, the nearest first."""
        fits = (fit for fit in self._fits(other) if fit.mismatch < within)
        return sorted(fits, key=lambda fit: fit.mismatch)

    def best_fit_onto(self, other: "Shape") -> Fit | None:
        """The closest of the few most promising alignments with the other, if there is any."""
        fits: list[Fit] = []
        for fit in itertools.islice(self._fits(other), _PROMISING):
            if fit.mismatch < self._tolerance:
                return fit
            fits.append(fit)
        return min(fits, key=lambda fit: fit.mismatch, default=None)

    def fit_near(self, other: "Shape", start: SymmetryOperation) -> Fit:
        """The best alignment near the operation `start`, however unlike the two fields are."""
        return self._portrait.fit_onto(other._portrait, start)

    @property
    def reach(self) -> float:
        """The radius of a ball about `centre` that holds the centre of every Skyrmion."""
        farthest = np.linalg.norm(core_points(self.field) - self.centre, axis=1).max()
        return max(0.0, float(farthest) - hedgehog(self.field.theory).half_radius)

    def laid_on(
        self, other: "Shape", operation: SymmetryOperation, rider: Field | None = None
    ) -> Field:
        """The image of this field under an operation, on the other's grid and about its centre.

        A `rider` is another field in this one's frame, whose image is wanted in its place.
        """
        back = (-1) ** operation.mirror * other.centre @ rotation_matrix(operation.h)
        turn = operation.g, operation.h, operation.mirror
        return (rider or self.field).transformed(other.field.grid, *turn, self.centre - back)

    def same_as(self, other: "Shape") -> bool:
        """Whether some operation, parity included, takes this field to the other."""
        return self._match(other) is not None

    def onto(self, other: "Shape") -> list[SymmetryOperation]:
        """Every operation that takes this field to the other, unsigned, with parity last."""
        match = self._match(other)
        operations = [composed(element, match) for element in self.group] if match else []
        return sorted(operations, key=lambda operation: operation.mirror)

    def gluing(
        self, other: "Shape", operation: SymmetryOperation | None = None
    ) -> SymmetryOperation:
        """An operation that takes this field to the other, with its sign.

        It has no parity if it need not. It may leave a way still to go, along a soft valley.
        """
        operation = operation or next(iter(self.onto(other)), None)
        if operation is None:
            fit = self.best_fit_onto(other)
            if fit is None:
                raise FieldFailure(
                    LOST_DEGREE, "two fields are too unlike to be laid on one another"
                )
            operation = fit.operation
        if operation.mirror and self.group[-1].mirror:
            operation = composed(self.group[-1], operation)
        laid = self.laid_on(other, operation)
        there = Preimages(laid, other.centre, self.baryons)
        sign = self._preimages().sign_onto(there, operation, np.random.default_rng(0))
        return replace(operation, sign=sign * path_sign([laid, other.field]))

    @cached_property
    def group(self) -> list[SymmetryOperation]:
        """The symmetry group with parity, but without the signs, which cost far more to find."""
        if self._known_symmetries:
            return [replace(operation, sign=1) for operation in self._known_symmetries]
        passed = [fit.operation for fit in self.fits_onto(self, self._tolerance)]
        return group_among(passed, self._portrait.free)

    def symmetries(self) -> list[SymmetryOperation]:
        """The group with its Finkelstein-Rubinstein signs: the identity first, parity last.

        An axial symmetry is shown by 24 turns about the axis, which allow the same states while
        J + n I < 24 for the winding n. A hedgehog's is shown by the icosahedral group.
        """
        return list(self._known_symmetries or self._signed_group)

    @property
    def continuous(self) -> int:
        """The dimension of the symmetry group: 1 with an axis, 3 for a hedgehog, or else 0."""
        return len(self._portrait.free)

    @property
    def group_name(self) -> str:
        """The Schoenflies name of the symmetries without parity; Cinf, Dinf or SO3 if infinite."""
        name = rotation_group_name(self.group)
        return {0: name, 1: f"{name[0]}inf", 3: "SO3"}[self.continuous]

    def rigid_body(self, inertia: Floats, energy: float = 0.0) -> Vertex:
        """The rigid rotor, with its inertia averaged over the group so that multiplets stay whole.

        A motion that leaves the field unchanged has no inertia, and no allowed state has momentum
        along it, so the tensor is inverted across such motions.
        """
        inertia = averaged_inertia(inertia, self.group)
        across: Floats = np.linalg.svd(self._portrait.free)[2][self.continuous :]
        inverse = across.T @ np.linalg.solve(across @ inertia @ across.T, across)
        return Vertex(self.symmetries(), energy, inverse)

    def _preimages(self) -> Preimages:
        return Preimages(self.field, self.centre, self.baryons)

    def _match(self, other: "Shape") -> SymmetryOperation | None:
        if self.baryons != other.baryons or self.gap_in_extents(other) > 2 * self._tolerance:
            return None
        return next((f.operation for f in self._fits(other) if f.mismatch < self._tolerance), None)

    def _fits(self, other: "Shape") -> Iterator[Fit]:
        source, target = self._portrait, other._portrait
        return (source.fit_onto(target, start) for start in source.starts_onto(target))

    @cached_property
    def _portrait(self) -> Portrait:
        return Portrait(self.field, self.baryons, self._tolerance)

    @cached_property
    def _signed_group(self) -> list[SymmetryOperation]:
        # The signs do not depend on the random values from which they are read.
        rng, group = np.random.default_rng(0), self.group
        preimages = self._preimages()
        signs = signs_from(lambda element: preimages.sign(element, rng), group, self.baryons)
        return [replace(a, sign=int(sign)) for a, sign in zip(group, signs, strict=True)]
