"""Compiled L-BFGS (Nocedal, 1980) on (R^3 x S^3)^B. It is quick, but may change basin."""

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.model.tangent import (
    add_multiple,
    advance,
    dot,
    largest,
    padded,
    set_multiple,
    to_frame,
)
from skyrmegraph.native.compiled import compiled, inner
from skyrmegraph.native.lanes import WIDE, load, load_wide, store

_MEMORY = 6
_LONGEST_STEP = 0.5
# Turning a particle is about this many times stiffer than moving it.
TURN_STIFFNESS = 12.0
# The rows of the work space that follow the stored steps and changes of the gradient.
_GRADIENT, _PREVIOUS, _DIRECTION, _HELD, _SOFTNESS, _ROWS = range(2 * _MEMORY, 2 * _MEMORY + 6)


@inner
def _precondition(vector: Floats, factor: float, softness: Floats, out: Floats) -> None:
    """Fill `out` with a padded vector, times a factor and times each component's `softness`."""
    for i in range(0, len(vector), WIDE):
        store(out, i, factor * load_wide(vector, i) * load_wide(softness, i))


@inner
def _quasi_newton(space: Floats, numbers: Floats, stored: int, scale: float) -> None:
    """The two-loop recursion: multiply the direction by the L-BFGS inverse Hessian."""
    direction, oldest = space[_DIRECTION], max(0, stored - _MEMORY)
    for entry in range(stored - 1, oldest - 1, -1):
        i = entry % _MEMORY
        numbers[1, i] = numbers[0, i] * dot(space[i], direction)
        add_multiple(direction, -numbers[1, i], space[_MEMORY + i])
    _precondition(direction, scale, space[_SOFTNESS], direction)
    for entry in range(oldest, stored):
        i = entry % _MEMORY
        along = numbers[1, i] - numbers[0, i] * dot(space[_MEMORY + i], direction)
        add_multiple(direction, along, space[i])


@compiled
def minimise(
    table: Floats, x: Floats, held: Floats, tolerance: float, most_steps: int
) -> tuple[float, float]:
    """Lower the energy in place, without moving along the frame vector `held` (unit, or zero).

    Returns the energy and the largest component of the remaining gradient.
    """
    space, ambient = np.zeros((_ROWS, padded(6 * len(x)))), np.empty((2, len(x), 7))
    for i in range(6 * len(x)):
        space[_HELD, i], space[_SOFTNESS, i] = held[i], 1 / TURN_STIFFNESS if i % 6 > 2 else 1.0
    return _iterate(table, x, tolerance, most_steps, space, ambient, np.empty((2, _MEMORY)))


@inner
def _iterate(
    table: Floats,
    x: Floats,
    tolerance: float,
    most_steps: int,
    space: Floats,
    ambient: Floats,
    numbers: Floats,
) -> tuple[float, float]:
    gradient, previous, direction = space[_GRADIENT], space[_PREVIOUS], space[_DIRECTION]
    held, trial, ambient_gradient = space[_HELD], ambient[0], ambient[1]
    energy = energy_gradient(table, x, ambient_gradient)
    stored, scale, length, holding = 0, 0.3, 0.0, dot(held, held) > 0
    for iteration in range(most_steps + 1):
        to_frame(x, ambient_gradient, gradient)
        if holding:
            add_multiple(gradient, -dot(gradient, held), held)
        if iteration == most_steps or not largest(gradient) > tolerance:
            break
        if iteration > 0:
            add_multiple(previous, -1.0, gradient)
            curvature = -length * dot(direction, previous)
            if curvature > 0:
                i = stored % _MEMORY
                set_multiple(space[i], length, direction)
                set_multiple(space[_MEMORY + i], -1.0, previous)
                _precondition(previous, -1.0, space[_SOFTNESS], previous)
                numbers[0, i], scale = 1 / curvature, curvature / dot(space[_MEMORY + i], previous)
                stored += 1
            else:
                scale *= 2
                stored = 0
        set_multiple(previous, 1.0, gradient)
        set_multiple(direction, -1.0, gradient)
        _quasi_newton(space, numbers, stored, scale)
        if holding:
            add_multiple(direction, -dot(direction, held), held)
        length = min(1.0, _LONGEST_STEP / largest(direction))
        for _ in range(20):
            advance(x, direction, length, trial)
            trial_energy = energy_gradient(table, trial, ambient_gradient)
            if trial_energy <= energy + 1e-13 * abs(energy):
                break
            length *= 0.3
        else:
            break
        for a in range(len(x)):
            store(x, 7 * a, load(trial, 7 * a))
            store(x, 7 * a + 3, load(trial, 7 * a + 3))
        energy = trial_energy
    return energy, largest(gradient)
