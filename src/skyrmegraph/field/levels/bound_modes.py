"""All the vibrations of a stationary field that lie under the pion mass."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import degree_of, momenta_of
from skyrmegraph.field.failure import FieldFailure, require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.modes import (
    BUFFER,
    Modes,
    block_size,
    lowest_modes,
    random_deformations,
)
from skyrmegraph.field.optimize.parities import Reflection, symmetric_under
from skyrmegraph.field.optimize.relax import quench_across
from skyrmegraph.field.rows import mixed, overlaps
from skyrmegraph.field.shape.mirror_frame import MirrorFrame
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import SymmetryOperation

# The most modes of one parity that are sought together.
_BATCH = 8
# Guesses come from a grid this much coarser, and go this far beyond the limit on omega^2.
_FOR_GUESSES, _BEYOND = 1.7, 1.03
_SMOOTHING_STEPS = 20
# An error in omega^2 under this share of the limit is less than that of carrying a guess over.
_OF_A_GUESS = 0.01
# A hint with more than this share outside the modes so far still holds another one.
_UNUSED = 0.1
# A frequency, times the radius, under which turning a minimum on its grid changes it by per cents.
_RIPPLED = 0.07


def bound_modes(
    space: Space,
    field: Field,
    most: int,
    rng: np.random.Generator,
    group: Sequence[SymmetryOperation] = (),
) -> Modes:
    """The lowest modes, up to one that is above the pion mass or until there are `most`.

    Given the `group` of a minimum, they are found several times sooner, with the minimum turned so
    that the grid shares its reflections.
    """
    if group and (frame := MirrorFrame.of(space, field, group)):
        with suppress(FieldFailure):  # the minimum may not come to rest once it is turned
            return _by_parities(space, field, frame, most, rng)
    return _on_two_grids(space, field, (), most, rng)


def _by_parities(
    space: Space, field: Field, frame: MirrorFrame, most: int, rng: np.random.Generator
) -> Modes:
    """The modes of the minimum as it lies in its mirror frame, carried back to the field."""
    start, reflections = frame.field, frame.reflections
    rest = quench_across(start, round(degree_of(field)), Frozen.roughly(start), tolerances.AT_REST)
    modes = _on_two_grids(space, symmetric_under(rest, reflections), reflections, most, rng)
    curvatures, frozen = modes.curvatures, Frozen.symmetries(field)
    vectors = frozen.free_step(frame.carried_back(modes.vectors, field))
    # The softest modes feel the grid's ripples, so they are found again as the minimum really lies.
    if count := int((curvatures < (_RIPPLED / hedgehog(field.theory).radius) ** 2).sum()):
        soft = lowest_modes(field, count, frozen, vectors[: count + BUFFER], tolerances.LISTED_MODE)
        curvatures[:count], vectors[:count] = soft.curvatures, soft.vectors
    order = np.argsort(curvatures)
    return Modes(curvatures[order], _orthonormal(field, vectors[order]))


def _orthonormal(field: Field, vectors: Floats) -> Floats:
    """The orthonormal modes that are nearest to these rough ones."""
    norms, mixtures = np.linalg.eigh(overlaps(vectors, momenta_of(field, vectors)))
    return mixed(mixtures / np.sqrt(norms) @ mixtures.T, vectors)


def _on_two_grids(
    space: Space,
    field: Field,
    reflections: Sequence[Reflection],
    most: int,
    rng: np.random.Generator,
) -> Modes:
    """The modes are first found roughly on a coarse grid.

    Its box is the same, since the box decides which modes lie just under the pion mass.
    """
    limit, spacing = field.theory.m**2, _FOR_GUESSES * space.resolution.spacing
    centre, grid = Space(space.theory, replace(space.resolution, spacing=spacing)).placing(field)
    there = field.on(grid, centre)
    shed = Minimiser(there).run(there, _SMOOTHING_STEPS, tolerances.ON_COARSE_GRID).field
    shed = symmetric_under(shed, reflections)
    roughly = tolerances.SIGN_OF_MODE, _BEYOND * limit, _OF_A_GUESS * limit
    guesses = none = np.empty((0, 0), np.float32)
    with suppress(FieldFailure):  # small Skyrmions can slip through so coarse a grid
        require_degree(shed, round(degree_of(field)))
        rough = _in_batches(shed, reflections, most, rng, roughly, none)
        guesses = shed.carry(np.array([*rough.vectors, *rough.buffer]), field, -centre)
    return _in_batches(field, reflections, most, rng, (tolerances.LISTED_MODE, limit, 0), guesses)


def _in_batches(
    field: Field,
    reflections: Sequence[Reflection],
    most: int,
    rng: np.random.Generator,
    errors: tuple[float, float, float],
    hints: Floats,
) -> Modes:
    """Each batch is sought across the earlier ones, from the `hints` for as long as those last.

    `errors` are the `accuracy`, `limit` and `negligible` of `lowest_modes`.
    """
    frozen, buffer, curvatures = Frozen.symmetries(field), list[Floats](), list[float]()
    hint_momenta = momenta_of(field, hints)
    # No multiplet has more than five modes.
    while (left := most + 4 - len(curvatures)) > 0 and max(curvatures, default=0) < errors[1]:
        count = min(_BATCH * 2 ** len(reflections), left)
        block = block_size(count, reflections)
        known = [*frozen.vectors, *buffer]
        guesses = [*buffer, *_not_among(hints, hint_momenta, known)]
        guesses += list(random_deformations(field, rng, block))
        guesses = guesses if reflections else guesses[:block]
        modes = lowest_modes(field, count, frozen, guesses, *errors, reflections)
        momenta = momenta_of(field, modes.vectors)
        frozen = Frozen(
            np.vstack([frozen.vectors, modes.vectors]), np.vstack([frozen.momenta, momenta])
        )
        curvatures += modes.curvatures.tolist()
        buffer = list(modes.buffer)
    order = np.argsort(curvatures)
    return Modes(np.array(curvatures)[order], frozen.vectors[-len(order) :][order], buffer)


def _not_among(hints: Floats, momenta: Floats, known: list[Floats]) -> Iterator[Floats]:
    """The hints, in order, that each add a direction to some orthonormal vectors.

    Counting the used ones would not do, since a batch takes its hints parity by parity.
    """
    if len(hints):
        shared = overlaps(momenta, np.array(known))
        left = overlaps(momenta, hints) - shared @ shared.T
        for number, hint in enumerate(hints):
            if left[number, number] > _UNUSED:
                left = left - np.outer(left[number], left[number]) / left[number, number]
                yield hint
