"""The lowest vibrations: H v = omega^2 g v, by the block method of Davidson (1975)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_and_gradient, hessian_times
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure
from skyrmegraph.field.field import Field
from skyrmegraph.field.grid import Grid
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen, generators, momenta_of, orthonormalising
from skyrmegraph.field.optimize.preconditioner import Preconditioner
from skyrmegraph.field.shape.lumps import bounds, core_points
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import normalised
from skyrmegraph.native.threads import in_parallel

BUFFER = 2
"""How many buffer vectors beyond the wanted modes make sure that none is passed over."""

_LEAST_VECTORS = 14
_MOST_SWEEPS = 200
# The preconditioned square of a residual is about this share of the error in omega^2.
_RESIDUAL_SHARE = 0.05
# An error in omega^2 this small counts as none.
_FLOOR = 1e-6
# A buffer vector is settled once its error is under this share of its height above the last mode.
_OF_GAP = 0.1
_INDEPENDENT = 1e-5


@dataclass(frozen=True, eq=False)
class Modes:
    """Normal modes: their omega^2, ascending, and rows of unit length in the kinetic metric.

    The `buffer` vectors are rough modes just above these, from which a later solve can start.
    """

    curvatures: Floats
    vectors: Floats
    buffer: Sequence[Floats] | Floats = ()


def frequencies_of(curvatures: Floats) -> Floats:
    """The frequency for each omega^2. That of an unstable mode is given as a negative one."""
    return np.sign(curvatures) * np.sqrt(np.abs(curvatures))


def carried(field: Field, modes: Modes, centre: Floats, grid: Grid) -> tuple[Field, Modes]:
    """A field and its modes on another grid, whose origin is at this point."""
    there = field.on(grid, centre)
    vectors, buffer = (
        field.carry(np.array(v), there, centre) for v in (modes.vectors, modes.buffer)
    )
    return there, Modes(modes.curvatures, vectors, buffer)


def random_deformations(field: Field, rng: np.random.Generator, count: int = 1) -> Floats:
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


def motion_of_a_part(field: Field, rng: np.random.Generator) -> Floats:
    """A tangent vector that isorotates, turns or shifts what lies beyond a random plane.

    The lowest modes of a large nucleus only bend the whole, and so miss its local rearrangements
    (Schrautzer and others, arXiv:2512.07663).
    """
    normal, axis = normalised(rng.normal(size=(2, 3)))
    cut = np.quantile(core_points(field) @ normal, rng.uniform(0.5, 0.9))
    beyond = (np.tensordot(normal, field.grid.nodes(), 1) - cut) / hedgehog(field.theory).radius
    motion = axis @ generators(field).reshape(3, 3, -1)[rng.integers(3)]
    return (motion.reshape(4, -1) * (1 + np.tanh(beyond.ravel()))).ravel()


def lowest_modes(
    field: Field,
    count: int,
    frozen: Frozen,
    guesses: Sequence[Floats] | Floats,
    accuracy: float = tolerances.SIGN_OF_MODE,
    limit: float = np.inf,
) -> Modes:
    """The lowest modes across the frozen directions, from at least `count` guesses.

    `accuracy` is roughly the relative error of each omega^2. Further guesses are buffer vectors:
    they are improved along with the rest, until they plainly lie above the last mode. A lone
    vector can settle on the next multiplet, since it holds only one direction of the one below.
    Modes that plainly lie above the `limit` on omega^2 are left as rough as the buffer.
    """
    block, precondition = len(guesses), Preconditioner(field)
    space = _Subspace(field, frozen, max(3 * block, _LEAST_VECTORS))
    space.add(np.array(guesses, np.float32))
    previous: Floats = np.empty((0, 0))
    everything = watched = np.arange(block)
    for _ in range(_MOST_SWEEPS):
        curvatures, mixtures = space.lowest(block)
        gaps = _OF_GAP * (curvatures - min(curvatures[count - 1], limit))
        allowed = np.maximum(np.maximum(accuracy * np.abs(curvatures), gaps), _FLOOR)
        # A mode that has settled is left alone until the others have too, and is then checked.
        for rows in (watched, np.setdiff1d(everything[: len(curvatures)], watched)):
            rows = rows[rows < len(curvatures)]
            residuals = frozen.free_force(space.residuals(curvatures[rows], mixtures[:, rows]))
            steps = in_parallel(precondition, residuals)
            errors = [
                step @ force / _RESIDUAL_SHARE for step, force in zip(steps, residuals, strict=True)
            ]
            if (unsettled := np.flatnonzero(errors > allowed[rows])).size:
                break
        else:
            vectors = space.vectors(mixtures)
            return Modes(curvatures[:count], vectors[:count], vectors[count:])
        watched = rows[unsettled]
        if space.room < len(watched):
            # With the last sweep's estimates kept, a restart loses almost nothing.
            last = np.pad(previous, ((0, len(mixtures) - len(previous)), (0, 0)))
            mixtures = space.restrict(np.hstack([mixtures, last])) @ mixtures
        previous = mixtures[:, watched]
        space.add(np.array([steps[i] for i in unsettled]))
    raise FieldFailure(NOT_CONVERGED, "the lowest vibrations did not converge")


def verifying_modes(
    field: Field,
    frozen: Frozen,
    rng: np.random.Generator,
    *unstable: Floats,
    stable: Sequence[Floats] = (),
) -> Modes:
    """The modes that show the Hessian's index: one more than there are `unstable` guesses.

    Guesses at the next modes are random, unless those of a field nearby are given as `stable`.
    """
    guesses = [*unstable, *(stable or random_deformations(field, rng, 1 + BUFFER))]
    return lowest_modes(field, len(unstable) + 1, frozen, guesses)


def vibrations(
    field: Field,
    count: int,
    rng: np.random.Generator,
    hints: Modes | None = None,
    accuracy: float = tolerances.LISTED_MODE,
) -> Modes:
    """The lowest modes of a stationary field, without the zero modes.

    `hints` are as many modes of a field nearby, on the same grid.
    """
    guesses = (
        [*hints.vectors, *hints.buffer]
        if hints
        else random_deformations(field, rng, count + BUFFER)
    )
    return lowest_modes(field, count, Frozen.symmetries(field), guesses, accuracy)


def is_free(theory: Theory, frequency: float) -> bool:
    """Whether a mode is so soft that the grid's ripples decide where a field rests along it.

    Pion waves in a wide box are soft too, but lie above the pion mass.
    """
    return abs(frequency) < min(tolerances.FREE_MODE / hedgehog(theory).radius, theory.m / 2)


class _Subspace:
    """Vectors orthonormal in the kinetic metric, with the Hessian and the metric on each."""

    def __init__(self, field: Field, frozen: Frozen, most: int) -> None:
        self._field, self._frozen, self._size = field, frozen, 0
        self._gradient = energy_and_gradient(field)[1]
        self._rows = np.empty((3, most, field.coefficients.size), np.float32)
        self._small = np.zeros((2, most, most))

    @property
    def room(self) -> int:
        return self._rows.shape[1] - self._size

    def add(self, vectors: Floats) -> None:
        """Add what is new in these rows, which are changed."""
        field, old = self._field, self._size
        known, _, momenta = self._rows[:, :old]
        vectors = self._frozen.free_step(field.tangents(vectors))
        vectors -= (vectors @ momenta.T) @ known
        covectors = momenta_of(field, field.tangents(vectors), np.float32)
        mixing = orthonormalising(vectors @ covectors.T, _INDEPENDENT)
        self._size = size = old + len(mixing)
        added, forces, their_momenta = self._rows[:, old:size]
        np.matmul(mixing, vectors, out=added)
        np.matmul(mixing, covectors, out=their_momenta)

        def fill(i: int) -> None:
            forces[i] = hessian_times(field, self._gradient, added[i])

        in_parallel(fill, range(len(added)))
        for small, rows in zip(self._small, self._rows[1:], strict=True):
            small[old:size, :size] = rows[old:size] @ self._rows[0, :size].T
            small[:size, :size] = np.tril(small[:size, :size]) + np.tril(small[:size, :size], -1).T

    def lowest(self, count: int) -> tuple[Floats, Floats]:
        curvatures, mixtures = linalg.eigh(*self._small[:, : self._size, : self._size])
        return curvatures[:count], mixtures[:, :count]

    def vectors(self, mixtures: Floats) -> Floats:
        return mixtures.T.astype(np.float32) @ self._rows[0, : self._size]

    def residuals(self, curvatures: Floats, mixtures: Floats) -> Floats:
        _, forces, momenta = self._rows[:, : self._size]
        result = mixtures.T.astype(np.float32) @ forces
        result -= (mixtures * curvatures).T.astype(np.float32) @ momenta
        return result

    def restrict(self, mixtures: Floats) -> Floats:
        """Keep the span of these columns. Returns the map from old mixtures to new."""
        old, basis = self._size, np.linalg.qr(mixtures)[0]
        self._size = new = basis.shape[1]
        for rows in self._rows:
            rows[:new] = basis.T.astype(np.float32) @ rows[:old]
        self._small[:, :new, :new] = basis.T @ self._small[:, :old, :old] @ basis
        return basis.T
