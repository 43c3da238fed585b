"""Steepest descent in the kinetic metric, which decides what minima a saddle joins.

The flow is stiff, so each step is implicit: the lowest field within a set distance of an anchor.
With the anchor a third of the last step ahead, that is the backward difference rule of order 2.

The true flow is orthogonal to the zero modes, so they are frozen. Otherwise a step that has turned
a little over the grid's ripples is extrapolated, nothing pulls it back, and the curve never ends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.explore.stationary_point import StationaryPoint, copy_among
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure, require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.optimize.modes import verifying_modes
from skyrmegraph.field.optimize.relax import ConvergedField
from skyrmegraph.field.paths.curves import blend, distance, path_step, tethered
from skyrmegraph.field.shape.system import system_of
from skyrmegraph.field.theory import Theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.settings.fields import PathSettings

_STEPS_PER_IMAGE = 30
# Of the energy that a step of the descent gains.
_ACCURACY = 1e-3
_MOST_SADDLES = 6


@dataclass(frozen=True, eq=False)
class Descent:
    """Fields from a saddle down to the minimum `end`, and their total energies.

    A curve that keeps a symmetry can come to rest on further saddles: the images `stops`.
    If the minimum was a known one, `end` is a copy of that.
    """

    images: list[Field]
    energies: Floats
    stops: list[int]
    end: ConvergedField | StationaryPoint


def descend(
    saddle: ConvergedField,
    side: int,
    baryons: int,
    settings: PathSettings,
    rng: np.random.Generator,
    known: Sequence[StationaryPoint] = (),
    tolerance: float = tolerances.AT_REST,
) -> Descent:
    """The curve that leaves a saddle along +1 or -1 times its unstable mode.

    It ends as soon as it has the shape of a `known` minimum, which is not verified again.
    """
    theory, max_steps = saddle.field.theory, settings.max_steps
    step = descent_step(theory, baryons, settings)
    images, point = [saddle.field], saddle
    stops: list[int] = []
    for _ in range(_MOST_SADDLES):
        mode, curvature = side * point.modes.vectors[0], float(point.modes.curvatures[0])
        first = len(images)
        search = baryons, step, max_steps, tolerance
        for field, is_last in _steps(images[-1], mode, -curvature, *search):
            copy = copy_among(known, field)
            if (copy or is_last) and len(images) > first and distance(images[-1], field) < step / 3:
                images.pop()  # the spline through the images needs room between them
            if copy:
                images.append(copy.field)
                return Descent(images, np.array(list(map(energy_of, images))), stops, copy)
            images.append(field)
        frozen = Frozen.symmetries(field)
        modes = verifying_modes(field, frozen, rng)
        point = ConvergedField.checked(field, baryons, frozen, modes)
        if modes.curvatures[0] > 0:
            return Descent(images, np.array(list(map(energy_of, images))), stops, point)
        stops.append(len(images) - 1)
    raise FieldFailure(NOT_CONVERGED, "a descent keeps coming to rest on saddles")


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
) -> Iterator[tuple[Field, bool]]:
    """Each image below the top, and whether it is the last, in which the field is at rest."""
    images, minimiser, taken = [top], Minimiser(top), 0
    anchor, reach, guess, force = top, step, top.moved(mode, step), instability * step
    height = np.inf
    while taken < max_steps:
        # The spring is no stiffer than it need be: it stretches by a quarter of the reach.
        stiffness, slack = 4 * max(force, instability * step / 4) / reach, 0.75 * reach
        frozen, stride = Frozen.symmetries(guess), anchor.towards(guess)
        guess = guess.moved(frozen.free_step(stride) - stride)
        spring = tethered(anchor, stiffness, slack, guess)
        wanted = max(_ACCURACY * force * step / hedgehog(top.theory).energy, tolerance)
        outcome = minimiser.run(guess, _STEPS_PER_IMAGE, wanted, frozen, spring)
        taken += outcome.steps + 1
        if distance(anchor, outcome.field) < 1.02 * slack:
            frozen = Frozen.symmetries(outcome.field)
            outcome = minimiser.run(outcome.field, 5 * _STEPS_PER_IMAGE, tolerance, frozen, spring)
            taken += outcome.steps
        before, height = height, energy_of(outcome.field)
        if height >= before:
            # Along a very soft valley, extrapolated steps coast on uphill. This one starts at rest.
            anchor, frozen = images[-1], Frozen.symmetries(images[-1])
            spring = tethered(anchor, stiffness, slack)
            outcome = minimiser.run(anchor, max_steps - taken, tolerance, frozen, spring)
            taken, height = taken + outcome.steps, energy_of(outcome.field)
        field, stretch = outcome.field, distance(anchor, outcome.field) - slack
        require_degree(field, baryons)
        if stretch < -0.02 * slack and outcome.gain < tolerance:
            yield field, True
            return
        yield field, False
        images = [images[-1], field]
        force, reach = stiffness * max(stretch, 0.01 * reach), 2 * step / 3
        ahead = step / max(distance(images[-2], field), step / 2)
        anchor = blend(np.array([-ahead / 3, 1 + ahead / 3]), images[-2:])
        guess = blend(np.array([-ahead, 1 + ahead]), images[-2:])
        minimiser.refresh(field)
    raise FieldFailure(NOT_CONVERGED, f"a descent did not reach a minimum in {max_steps} steps")
