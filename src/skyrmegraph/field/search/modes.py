"""The lowest vibrations: H v = omega^2 g v, by Davidson's method on Hessian-vector products."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from skyrmegraph.field.energy import energy_and_gradient, hessian_times, momentum
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import Frozen, generators
from skyrmegraph.field.search.preconditioner import Preconditioner
from skyrmegraph.field.shape.lumps import bounds
from skyrmegraph.model.arrays import Floats

_SPARE_VECTORS = 12
_STEPS_PER_MODE = 200
# The preconditioned square of a residual is about this share of the error in omega^2.
_RESIDUAL_SHARE = 0.05
# An error in omega^2 this small counts as none.
_FLOOR = 1e-6


@dataclass(frozen=True, eq=False)
class Modes:
    """omega^2, ascending, and the modes as rows of unit length in the kinetic metric."""

    curvatures: Floats
    vectors: Floats


def shaking(field: Field, rng: np.random.Generator, count: int = 1) -> Floats:
    """Random tangent vectors that move and turn the Skyrmions, differently from place to place.

    They have no symmetry, and little of the pion waves among which a search could lose its way.
    """
    motions = generators(field, np.float32)[[0, 1, 2, 6, 7, 8]].reshape(6, 4, -1)
    size = 1 + np.linalg.norm(bounds(field)[1])
    nodes, vectors = field.grid.nodes().reshape(3, -1).astype(np.float32), []
    for _ in range(count):
        waves = rng.normal(scale=1.5 / size, size=(12, 3)).astype(np.float32)
        phases = rng.uniform(0, 2 * np.pi, (12, 1)).astype(np.float32)
        amounts = rng.normal(size=(6, 12)).astype(np.float32) @ np.cos(waves @ nodes + phases)
        vectors.append(np.einsum("kn,kcn->cn", amounts, motions).ravel() / np.float32(6**0.5))
    return np.array(vectors)


def lowest_modes(
    field: Field,
    count: int,
    frozen: Frozen,
    guesses: Sequence[Floats] | Floats,
    accuracy: float = 0.02,
) -> Modes:
    """The lowest modes across the frozen directions, from at least `count` guesses.

    `accuracy` is roughly the relative error of each omega^2.
    """
    space, precondition = (
        _Subspace(field, frozen, 2 * count + _SPARE_VECTORS),
        Preconditioner(field),
    )
    for guess in guesses:
        space.add(guess)
    target = settled = 0
    previous: Floats = np.empty((0, 0))
    for _ in range(_STEPS_PER_MODE * count):
        curvatures, mixtures = space.ritz()
        while True:
            residual = frozen.free_force(space.residual(curvatures[target], mixtures[:, target]))
            step = precondition(residual)
            if step @ residual > _RESIDUAL_SHARE * max(accuracy * abs(curvatures[target]), _FLOOR):
                break
            settled, target = settled + 1, (target + 1) % count
            if settled == count:
                return Modes(curvatures[:count], space.vectors(mixtures[:, :count]))
        settled, latest = 0, mixtures[:, [target]]
        if space.full:
            # With the last step's estimate kept, a restart loses almost nothing.
            last = np.pad(previous, ((0, len(mixtures) - len(previous)), (0, 0)))
            latest = space.restrict(np.hstack([mixtures[:, : count + 3], last])) @ latest
        previous = latest
        space.add(step)
    raise FieldFailure(NOT_CONVERGED, "the lowest vibrations did not converge")


class _Subspace:
    """Vectors orthonormal in the kinetic metric, with the Hessian and the metric on each."""

    def __init__(self, field: Field, frozen: Frozen, most: int) -> None:
        self._field, self._frozen, self._size = field, frozen, 0
        self._gradient = energy_and_gradient(field)[1]
        self._rows = np.empty((3, most, field.coefficients.size), np.float32)
        self._small = np.zeros((2, most, most))

    @property
    def full(self) -> bool:
        return self._size == self._rows.shape[1]

    def add(self, vector: Floats) -> None:
        size = self._size
        vectors, _, momenta = self._rows[:, :size]
        vector = self._frozen.free_step(self._field.tangent(vector.astype(np.float32)))
        vector = self._field.tangent(vector - (momenta @ vector) @ vectors)
        covector = momentum(self._field, vector)
        scale = float(vector @ covector) ** -0.5
        self._rows[0, size], self._rows[2, size] = scale * vector, scale * covector
        self._rows[1, size] = scale * hessian_times(self._field, self._gradient, vector)
        self._size += 1
        for small, covectors in zip(self._small, self._rows[1:], strict=True):
            products = self._rows[0, : size + 1] @ covectors[size]
            small[size, : size + 1] = small[: size + 1, size] = products

    def ritz(self) -> tuple[Floats, Floats]:
        curvatures, mixtures = linalg.eigh(*self._small[:, : self._size, : self._size])
        return curvatures, mixtures

    def vectors(self, mixtures: Floats) -> Floats:
        return mixtures.T.astype(np.float32) @ self._rows[0, : self._size]

    def residual(self, curvature: float, mixture: Floats) -> Floats:
        force, inertia = mixture.astype(np.float32) @ self._rows[1:, : self._size]
        return force - np.float32(curvature) * inertia

    def restrict(self, mixtures: Floats) -> Floats:
        """Keep the span of these columns. Returns the map from old mixtures to new."""
        old, basis = self._size, np.linalg.qr(mixtures)[0]
        self._size = new = basis.shape[1]
        self._rows[:, :new] = basis.T.astype(np.float32) @ self._rows[:, :old]
        self._small[:, :new, :new] = basis.T @ self._small[:, :old, :old] @ basis
        return basis.T
