"""The block method of Davidson (1975) for the lowest solutions of H v = omega^2 g v."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import linalg

from skyrmegraph.field.energy import hessian_times
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import Frozen, orthonormalising
from skyrmegraph.field.optimize.preconditioner import Preconditioner
from skyrmegraph.field.rows import mixed, overlaps
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel

_LEAST_VECTORS = 14
# The preconditioned square of a residual is about this share of the error in omega^2.
_RESIDUAL_SHARE = 0.05
_INDEPENDENT = 1e-5


class Subspace:
    """Orthonormal vectors across the frozen directions, with the Hessian and the metric on each.

    It holds as many modes as it is given guesses, in the precision of the field's `gradient`.
    """

    def __init__(
        self, field: Field, frozen: Frozen, gradient: Floats, guesses: Sequence[Floats] | Floats
    ) -> None:
        self._field, self._frozen, self._gradient = field, frozen, gradient
        self._block, self._size, most = len(guesses), 0, max(3 * len(guesses), _LEAST_VECTORS)
        self._rows = np.empty((3, most, len(gradient)), np.float32)
        self._small = np.zeros((2, most, most))
        self._add(np.array(guesses, np.float32))

    def modes(self) -> tuple[Floats, Floats]:
        """The present estimates of omega^2, ascending, and of their modes."""
        curvatures, mixtures = self._lowest()
        return curvatures, mixed(mixtures.T, self._rows[0, : self._size])

    def improve(
        self, precondition: Preconditioner, allowed: Callable[[Floats], Floats], sweeps: int
    ) -> bool:
        """Sweep until each omega^2 has at most its `allowed` error. False if sweeps run out."""
        previous: Floats = np.empty((0, 0))
        everything = watched = np.arange(self._block)
        for _ in range(sweeps):
            curvatures, mixtures = self._lowest()
            # A mode that has settled is left alone until the others have too, and is then checked.
            for rows in (watched, np.delete(everything, watched)):
                rows = rows[rows < len(curvatures)]
                residuals = self._residuals(curvatures[rows], mixtures[:, rows])
                steps = in_parallel(precondition, residuals)
                errors = np.array(list(map(np.dot, steps, residuals))) / _RESIDUAL_SHARE
                if (unsettled := np.flatnonzero(errors > allowed(curvatures)[rows])).size:
                    break
            else:
                return True
            watched = rows[unsettled]
            if self._size + len(watched) > self._rows.shape[1]:
                # With the last sweep's estimates kept, a restart loses almost nothing.
                last = np.pad(previous, ((0, len(mixtures) - len(previous)), (0, 0)))
                mixtures = self._restrict(np.hstack([mixtures, last])) @ mixtures
            previous = mixtures[:, watched]
            self._add(np.array([steps[i] for i in unsettled]))
        return False

    def _add(self, vectors: Floats) -> None:
        """Add what is new in these rows, which are changed."""
        field, old = self._field, self._size
        known, _, momenta = self._rows[:, :old]
        vectors = self._frozen.free_step(field.tangents(vectors))
        mixed(-overlaps(vectors, momenta), known, onto=vectors)
        covectors = self._frozen.momenta_of(field, field.tangents(vectors))
        mixing = orthonormalising(overlaps(vectors, covectors), _INDEPENDENT)
        self._size = size = old + len(mixing)
        added, forces, their_momenta = self._rows[:, old:size]
        for rows, unmixed in ((added, vectors), (their_momenta, covectors)):
            rows.fill(0)
            mixed(mixing, unmixed, onto=rows)

        def fill(i: int) -> None:
            forces[i] = hessian_times(field, self._gradient, added[i])

        in_parallel(fill, range(len(added)))
        for small, rows in zip(self._small, self._rows[1:], strict=True):
            small[old:size, :size] = overlaps(rows[old:size], self._rows[0, :size])
            small[:size, :size] = np.tril(small[:size, :size]) + np.tril(small[:size, :size], -1).T

    def _lowest(self) -> tuple[Floats, Floats]:
        small = self._small[:, : self._size, : self._size]
        curvatures, mixtures = linalg.eigh(*small)
        return curvatures[: self._block], mixtures[:, : self._block]

    def _residuals(self, curvatures: Floats, mixtures: Floats) -> Floats:
        _, forces, momenta = self._rows[:, : self._size]
        residuals = mixed(-(mixtures * curvatures).T, momenta, onto=mixed(mixtures.T, forces))
        return self._frozen.free_force(residuals)

    def _restrict(self, mixtures: Floats) -> Floats:
        """Keep the span of these columns. Returns the map from old mixtures to new."""
        old, basis = self._size, np.linalg.qr(mixtures)[0]
        self._size = new = basis.shape[1]
        for rows in self._rows:
            rows[:new] = mixed(basis.T, rows[:old])
        self._small[:, :new, :new] = basis.T @ self._small[:, :old, :old] @ basis
        return basis.T
