"""Steepest descent in the kinetic metric, which decides what minima a saddle joins.

The flow is stiff, so each step is implicit: the lowest field within a set distance of an anchor.
With the anchor a third of the last step ahead, that is the backward difference rule of order 2.

The true flow is orthogonal to the zero modes, so they are frozen. Otherwise a step that has turned
a little over the grid's ripples is extrapolated, nothing pulls it back, and the curve never ends.

It also keeps every symmetry that it starts with, and so can end on a second saddle, which is
unstable only in directions that break one. The ripples would tip it off before it got there, so it
is held symmetric. From that saddle a new stage descends, with less symmetry.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.explore.stationary_point import StationaryPoint, copy_among, smoothed
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure, require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import NOTHING, Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.modes import Modes, lowest_modes, verifying_modes
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.curves import arc_lengths, blend, distance, path_step, tethered
from skyrmegraph.field.shape.groups import subgroup_by
from skyrmegraph.field.shape.symmetrising import SymmetryHold, action_on, symmetric_mean
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.settings.fields import PathSettings

_STEPS_PER_IMAGE = 30
# Of the energy that a step of the descent gains.
_ACCURACY = 1e-3
_MOST_SADDLES = 6
# A step that leaves the symmetry is taken again, with one more direction held.
_MOST_TRIES = 3
# A symmetry keeps a direction if the cosine between that and its image is within this of 1.
_KEPT = 0.2
# Two unstable modes are degenerate if their omega^2 differ by less than this share.
_DEGENERATE = 0.15


@dataclass(frozen=True, eq=False)
class Stage:
    """The fields from one saddle, with this `group`, down to the next stationary point.

    All of them have the symmetries of the `stabiliser`.
    """

    images: list[Field]
    group: Sequence[SymmetryOperation]
    stabiliser: Sequence[SymmetryOperation]

    @cached_property
    def distances(self) -> Floats:
        """The arc length from the first image to each."""
        return arc_lengths(self.images)


@dataclass(frozen=True, eq=False)
class Descent:
    """The stages from a saddle down to the minimum `end`, which may be a copy of a known one."""

    stages: list[Stage]
    end: ConvergedField | StationaryPoint

    @cached_property
    def images(self) -> list[Field]:
        """The fields of all stages. Each of those begins with the last field of the one before."""
        return [self.stages[0].images[0], *(i for stage in self.stages for i in stage.images[1:])]

    @property
    def distances(self) -> Floats:
        """The arc length from the saddle to each image."""
        steps = np.concatenate([np.diff(stage.distances) for stage in self.stages])
        return np.cumsum([0, *steps])

    @cached_property
    def energies(self) -> Floats:
        """The total energy of each image."""
        return np.array(list(map(energy_of, self.images)))


def descend(
    saddle: ConvergedField,
    group: Sequence[SymmetryOperation],
    side: int,
    settings: PathSettings,
    rng: np.random.Generator,
    known: Sequence[StationaryPoint] = (),
    tolerance: float = tolerances.AT_REST,
) -> Descent:
    """The curve that leaves a saddle with this group along +1 or -1 times its unstable mode.

    It ends as soon as it has the shape of a `known` minimum, which is not verified again.
    """
    baryons, system = saddle.baryons, system_of(saddle.field.theory)
    step, stages = descent_step(saddle.field.theory, baryons, settings), list[Stage]()
    mode, curvature = side * saddle.modes.vectors[0], float(saddle.modes.curvatures[0])
    top = put_on_symmetry(saddle.field, group, mode)
    for _ in range(_MOST_SADDLES):
        images, stabiliser = [top], stabiliser_of(top, group, mode, rng)
        search = baryons, step, settings.max_steps, tolerance, SymmetryHold(stabiliser)
        for field in _steps(top, top.tangent(mode), -curvature, *search):
            if copy := copy_among(known, field):
                break
            images.append(field)
        end = copy or _with_lowest_mode(field, baryons, rng)
        unstable = end.modes if isinstance(end, ConvergedField) and end.is_saddle else None
        shape = system.shape(end.field, baryons, system.particles(end.field, baryons))
        foot = put_on_symmetry(end.field, shape.group, *(unstable.vectors if unstable else ()))
        while len(images) > 1 and distance(images[-1], foot) < step / 3:
            images.pop()  # the spline through the images needs room between them
        stages.append(Stage([*images, foot], group, stabiliser))
        if unstable is None:
            return Descent(stages, end)
        top, group = foot, shape.symmetries()
        mode, curvature = _steepest_way_down(top, group, unstable, step, rng)
    raise FieldFailure(NOT_CONVERGED, "a descent keeps coming to rest on saddles")


def stabiliser_of(
    field: Field, group: Sequence[SymmetryOperation], mode: Floats, rng: np.random.Generator
) -> list[SymmetryOperation]:
    """The symmetries that a field keeps as it moves along a mode."""
    cosines = action_on(field, group, mode[None], rng)[0].ravel()
    return subgroup_by(group, 1 - cosines, _KEPT)


def _with_lowest_mode(field: Field, baryons: int, rng: np.random.Generator) -> ConvergedField:
    modes = verifying_modes(field, Frozen.symmetries(field), rng)
    return ConvergedField.checked(field, baryons, modes)


def put_on_symmetry(field: Field, group: Sequence[SymmetryOperation], *unstable: Floats) -> Field:
    """A stationary field, put back on its symmetries.

    An edge's length is of first order in how far the ripples have pulled its ends.
    """
    if len(group) == 1:
        return field
    mean = symmetric_mean(field, group)
    return smoothed(mean, Frozen.along(mean, np.array(unstable)) if unstable else NOTHING)


def _steepest_way_down(
    top: Field,
    group: Sequence[SymmetryOperation],
    rough: Modes,
    step: float,
    rng: np.random.Generator,
) -> tuple[Floats, float]:
    """A second saddle's most unstable mode, and its omega^2.

    In a degenerate pair it is the lowest of the directions that a symmetry singles out.
    """
    guesses = [*rough.vectors, *rough.buffer]
    modes = lowest_modes(top, 2, Frozen.symmetries(top), guesses)
    (lowest, second), directions = modes.curvatures, list[Floats]()
    if second < (1 - _DEGENERATE) * lowest:
        reflections = (m for m in action_on(top, group, modes.vectors, rng)[0] if linalg.det(m) < 0)
        axes = [linalg.eigh(m + m.T)[1][:, -1] @ modes.vectors for m in reflections]
        directions = [way * axis for axis in axes for way in (1, -1)]
    ways = directions or [modes.vectors[0]]
    return min(ways, key=lambda way: energy_of(top.moved(way, step))), float(lowest)


def descent_step(theory: Theory, baryons: int, settings: PathSettings) -> float:
    """The distance between a descent's images, in the kinetic metric."""
    return path_step(theory, settings) * system_of(theory).descent_step(baryons)


def _steps(
    top: Field,
    mode: Floats,
    instability: float,
    baryons: int,
    step: float,
    max_steps: int,
    tolerance: float,
    hold: SymmetryHold,
) -> Iterator[Field]:
    """Each image below the top. In the last, the field is at rest."""
    images, minimiser, taken = [top], Minimiser(top), 0
    anchor, reach, guess, force = top, step, top.moved(mode, step), instability * step
    height, tries = np.inf, 0
    while taken < max_steps:
        # The spring is no stiffer than it need be: it stretches by a quarter of the reach.
        stiffness, slack = 4 * max(force, instability * step / 4) / reach, 0.75 * reach
        frozen, stride = Frozen.symmetries(guess, *hold.directions), anchor.towards(guess)
        guess = guess.moved(frozen.free_step(stride) - stride)
        spring = tethered(anchor, stiffness, slack, guess)
        wanted = max(_ACCURACY * force * step / hedgehog(top.theory).energy, tolerance)
        outcome = minimiser.run(guess, _STEPS_PER_IMAGE, wanted, frozen, spring)
        taken += outcome.steps + 1
        if distance(anchor, outcome.field) < 1.02 * slack:
            frozen = Frozen.symmetries(outcome.field, *hold.directions)
            outcome = minimiser.run(outcome.field, 5 * _STEPS_PER_IMAGE, tolerance, frozen, spring)
            taken += outcome.steps
        if tries < _MOST_TRIES and hold.restored(outcome.field):
            tries += 1
            anchor, guess = (symmetric_mean(each, hold.group) for each in (anchor, guess))
            continue
        before, height, tries = height, energy_of(outcome.field), 0
        if height >= before:
            # Along a very soft valley, extrapolated steps coast on uphill. This one starts at rest.
            anchor, frozen = images[-1], Frozen.symmetries(images[-1], *hold.directions)
            spring = tethered(anchor, stiffness, slack)
            outcome = minimiser.run(anchor, max_steps - taken, tolerance, frozen, spring)
            taken, height = taken + outcome.steps, energy_of(outcome.field)
        field, stretch = outcome.field, distance(anchor, outcome.field) - slack
        require_degree(field, baryons)
        yield field
        if stretch < -0.02 * slack and outcome.gain < tolerance:
            return
        images = [images[-1], field]
        force, reach = stiffness * max(stretch, 0.01 * reach), 2 * step / 3
        ahead = step / max(distance(images[-2], field), step / 2)
        anchor = blend(np.array([-ahead / 3, 1 + ahead / 3]), images[-2:])
        guess = blend(np.array([-ahead, 1 + ahead]), images[-2:])
        minimiser.refresh(field)
    raise FieldFailure(NOT_CONVERGED, f"a descent did not reach a minimum in {max_steps} steps")
