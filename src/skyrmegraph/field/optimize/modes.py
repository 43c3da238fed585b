"""The lowest vibrations of a field, which solve H v = omega^2 g v."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_and_gradient, rough_energy_and_gradient
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure
from skyrmegraph.field.field import Field, free_nodes
from skyrmegraph.field.grid import Grid
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen, generators
from skyrmegraph.field.optimize.davidson import Davidson
from skyrmegraph.field.optimize.parities import Parities, Reflection
from skyrmegraph.field.optimize.preconditioner import Preconditioner
from skyrmegraph.field.shape.lumps import bounds, core_points
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import normalised

BUFFER = 2
"""How many buffer vectors beyond the wanted modes make sure that none is passed over."""

_MOST_SWEEPS, _MOST_ROUGH_SWEEPS = 200, 40
# An error in omega^2 this small counts as none.
_FLOOR = 1e-6
# Single precision leaves an error in omega^2 of about a tenth of this, over the spacing squared.
_ROUGH_FLOOR = 1e-5
# A buffer vector is settled once its error is under this share of its height above the last mode.
_OF_GAP = 0.1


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
    nodes, vectors = free_nodes(field.grid).astype(np.float32), []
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
    beyond = (normal @ free_nodes(field.grid) - cut) / hedgehog(field.theory).radius
    motion = axis @ generators(field).reshape(3, 3, -1)[rng.integers(3)]
    return (motion.reshape(4, -1) * (1 + np.tanh(beyond))).ravel()


def lowest_modes(
    field: Field,
    count: int,
    frozen: Frozen,
    guesses: Sequence[Floats] | Floats,
    accuracy: float = tolerances.SIGN_OF_MODE,
    limit: float = np.inf,
    negligible: float = 0.0,
    reflections: Sequence[Reflection] = (),
) -> Modes:
    """The lowest modes across the frozen directions, from at least `count` guesses.

    `accuracy` is roughly the relative error of each omega^2, unless that is `negligible`. Further
    guesses are buffer vectors: they are improved along with the rest, until they plainly lie above
    the last mode. A lone vector can settle on the next multiplet, since it holds only one direction
    of the one below. Modes that plainly lie above the `limit` on omega^2 are left as rough as the
    buffer.

    If the field has `reflections`, the modes of all parities are sought at once. Fewer than `count`
    are returned if one parity has much more than its share of them.
    """
    parities, precondition = Parities(field.grid, reflections), Preconditioner(field, reflections)
    block = block_size(count, reflections) if reflections else len(guesses)

    def highest_wanted(curvatures: list[Floats]) -> float:
        of_parities = [each[-1 - BUFFER] for each in curvatures if reflections]
        return float(min([np.sort(np.concatenate(curvatures))[count - 1], *of_parities]))

    def allowed_errors(curvatures: list[Floats], floor: float = _FLOOR) -> list[Floats]:
        top, least = min(highest_wanted(curvatures), limit), max(floor, negligible)
        return [np.maximum(accuracy * abs(c), _OF_GAP * (c - top)).clip(least) for c in curvatures]

    # Single precision comes first, and is enough unless some mode is very soft.
    floor = _ROUGH_FLOOR / field.grid.spacing**2
    search = Davidson(field, rough_energy_and_gradient(field)[1], frozen, parities, block, guesses)
    settled = search.improve(precondition, partial(allowed_errors, floor=floor), _MOST_ROUGH_SWEEPS)
    if not settled or min(map(np.min, allowed_errors(search.curvatures))) < floor:
        guesses = search.modes()[1]
        search = Davidson(field, energy_and_gradient(field)[1], frozen, parities, block, guesses)
        if not search.improve(precondition, allowed_errors, _MOST_SWEEPS):
            raise FieldFailure(NOT_CONVERGED, "the lowest vibrations did not converge")
    curvatures, vectors = search.modes()
    count = min(count, int((curvatures <= highest_wanted(search.curvatures)).sum()))
    return Modes(curvatures[:count], vectors[:count], vectors[count:])


def block_size(count: int, reflections: Sequence[Reflection]) -> int:
    """The vectors of each parity that a search for this many modes in all needs guesses for."""
    return math.ceil(count / 2 ** len(reflections)) + bool(reflections) + BUFFER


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
