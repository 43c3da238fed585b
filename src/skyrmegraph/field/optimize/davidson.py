"""The block method of Davidson (1975) for the lowest solutions of H v = omega^2 g v."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import linalg

from skyrmegraph.field.energy import hessian_times
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import Frozen, orthonormalising
from skyrmegraph.field.optimize.parities import Parities
from skyrmegraph.field.optimize.preconditioner import Preconditioner
from skyrmegraph.field.rows import mixed, overlaps
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.native.threads import in_parallel

_LEAST_VECTORS = 14
# The preconditioned square of a residual is about this share of the error in omega^2.
_RESIDUAL_SHARE = 0.05
_INDEPENDENT = 1e-5
# A guess with less than this share of its square in one parity is no guess at that.
_ABSENT = 1e-3

Allowed = Callable[[list[Floats]], list[Floats]]
"""From the estimates of omega^2 for each parity, the errors that they may have."""


class Davidson:
    """The search for a `block` of modes of each parity, across the frozen directions.

    It works in the precision of the field's `gradient`, and begins with the first `guesses` that
    have a part of each parity.
    """

    def __init__(
        self,
        field: Field,
        gradient: Floats,
        frozen: Frozen,
        parities: Parities,
        block: int,
        guesses: Sequence[Floats] | Floats,
    ) -> None:
        self._field, self._gradient = field, gradient
        self._frozen, self._parities = frozen, parities
        parts = parities.split(np.array(guesses, np.float32))
        squares = np.einsum("pkn,pkn->pk", parts, parts)
        present = squares > _ABSENT * squares.sum(axis=0)
        self._subspaces = [_Subspace(block, parts.shape[2]) for _ in parts]
        self._add([part[rows][:block] for part, rows in zip(parts, present, strict=True)])

    @property
    def curvatures(self) -> list[Floats]:
        """The present estimates of omega^2 for each parity, ascending."""
        return [subspace.curvatures for subspace in self._subspaces]

    def modes(self) -> tuple[Floats, Floats]:
        """The estimates of all parities together, ascending, and their vectors."""
        curvatures = np.concatenate(self.curvatures)
        vectors = np.empty((len(curvatures), len(self._gradient)), np.float32)
        order, first = np.argsort(curvatures), 0
        for subspace in self._subspaces:
            own = subspace.modes()
            alone = [own if other is subspace else own[:0] for other in self._subspaces]
            vectors[np.argsort(order)[first : first + len(own)]] = self._parities.join(alone)
            first += len(own)
        return curvatures[order], vectors

    def improve(self, precondition: Preconditioner, allowed: Allowed, sweeps: int) -> bool:
        """Sweep until each omega^2 has at most its `allowed` error. False if sweeps run out."""
        subspaces = self._subspaces
        watched = [np.arange(len(each)) for each in self.curvatures]
        for _ in range(sweeps):
            limits = allowed(self.curvatures)
            unsettled, steps = self._corrections(precondition, watched, limits)
            # A mode that has settled is left alone until the others have too, and is then checked.
            if not any(map(len, unsettled)):
                rest = [
                    np.delete(np.arange(len(x)), w) for x, w in zip(limits, watched, strict=True)
                ]
                unsettled, steps = self._corrections(precondition, rest, limits)
                if not any(map(len, unsettled)):
                    return True
            for subspace, rows in zip(subspaces, watched := unsettled, strict=True):
                subspace.make_room_for(rows)
            self._add(steps)
        return False

    def _corrections(
        self, precondition: Preconditioner, chosen: list[Integers], limits: list[Floats]
    ) -> tuple[list[Integers], list[Floats]]:
        """Which of the chosen modes have errors over their limits, and the steps that mend them."""
        parts = [s.residuals(rows) for s, rows in zip(self._subspaces, chosen, strict=True)]
        residuals = self._frozen.free_force(self._parities.join(parts))
        preconditioned = np.reshape(in_parallel(precondition, residuals), residuals.shape)
        unsettled, corrections = [], []
        both = self._parities.split(preconditioned), self._parities.split(residuals)
        for rows, limit, steps, forces in zip(chosen, limits, *both, strict=True):
            errors = np.array(list(map(np.dot, steps[: len(rows)], forces))) / _RESIDUAL_SHARE
            (over,) = np.nonzero(errors > limit[rows])
            unsettled.append(rows[over])
            corrections.append(steps[over])
        return unsettled, corrections

    def _add(self, parts: list[Floats]) -> None:
        """Add to each parity what is new in its rows, which are changed."""
        field, parities, subspaces = self._field, self._parities, self._subspaces

        def apart(vectors: Floats) -> list[Floats]:
            pairs = zip(parities.split(vectors), parts, strict=True)
            return [rows[: len(part)] for rows, part in pairs]

        parts = apart(self._frozen.free_step(field.tangents(parities.join(parts))))
        parts = [subspace.new_in(part) for subspace, part in zip(subspaces, parts, strict=True)]
        momenta = apart(self._frozen.metric(field, field.tangents(parities.join(parts))))
        parts = list(map(_Subspace.extend, subspaces, parts, momenta))
        added = parities.join(parts)
        forces = np.empty_like(added)

        def fill(i: int) -> None:
            forces[i] = hessian_times(field, self._gradient, added[i])

        in_parallel(fill, range(len(added)))
        for subspace, part in zip(subspaces, apart(forces), strict=True):
            subspace.complete(part)


class _Subspace:
    """Orthonormal vectors of one parity, with the Hessian and the metric on each.

    `curvatures` are the lowest omega^2 among their mixtures, as many as the block has.
    """

    def __init__(self, block: int, length: int) -> None:
        self._block, self._size, most = block, 0, max(3 * block, _LEAST_VECTORS)
        self._rows = np.empty((3, most, length), np.float32)
        self._small = np.zeros((2, most, most))
        self.curvatures: Floats = np.empty(0)
        self._mixtures = self._previous = np.empty((0, 0))

    def modes(self) -> Floats:
        """The vectors that have those omega^2."""
        return mixed(self._mixtures.T, self._rows[0, : self._size])

    def residuals(self, chosen: Integers) -> Floats:
        """H v - omega^2 g v for some of them."""
        (_, forces, momenta), mixtures = self._rows[:, : self._size], self._mixtures[:, chosen]
        inertial = -(mixtures * self.curvatures[chosen]).T
        return mixed(inertial, momenta, onto=mixed(mixtures.T, forces))

    def make_room_for(self, chosen: Integers) -> None:
        """Restart if there is no room for a correction to each of these modes."""
        old, mixtures = self._size, self._mixtures
        if old + len(chosen) > self._rows.shape[1]:
            # With the last sweep's estimates kept, a restart loses almost nothing.
            last = np.pad(self._previous, ((0, old - len(self._previous)), (0, 0)))
            basis = np.linalg.qr(np.hstack([mixtures, last]))[0]
            self._size = new = basis.shape[1]
            for rows in self._rows:
                rows[:new] = mixed(basis.T, rows[:old])
            self._small[:, :new, :new] = basis.T @ self._small[:, :old, :old] @ basis
            mixtures = basis.T @ mixtures
        self._previous = mixtures[:, chosen]

    def new_in(self, vectors: Floats) -> Floats:
        """These rows, with their parts in the subspace taken out in place."""
        known, _, momenta = self._rows[:, : self._size]
        return mixed(-overlaps(vectors, momenta), known, onto=vectors)

    def extend(self, vectors: Floats, momenta: Floats) -> Floats:
        """Make such rows orthonormal, and return those that `complete` needs the Hessian on."""
        mixing = orthonormalising(overlaps(vectors, momenta), _INDEPENDENT)
        added, _, their_momenta = self._rows[:, self._size : self._size + len(mixing)]
        for rows, unmixed in ((added, vectors), (their_momenta, momenta)):
            rows.fill(0)
            mixed(mixing, unmixed, onto=rows)
        return added

    def complete(self, forces: Floats) -> None:
        """Take in the rows of `extend`, given the Hessian on each."""
        old, size = self._size, self._size + len(forces)
        self._rows[1, old:size], self._size = forces, size
        for small, rows in zip(self._small, self._rows[1:], strict=True):
            new = overlaps(rows[old:size], self._rows[0, :size])
            new[:, old:] = (new[:, old:] + new[:, old:].T) / 2
            small[old:size, :size], small[:size, old:size] = new, new.T
        curvatures, mixtures = linalg.eigh(*self._small[:, :size, :size])
        self.curvatures, self._mixtures = curvatures[: self._block], mixtures[:, : self._block]
