"""Compiled ways to relax a band in place. The force is no gradient, so both converge on force.

Each returns the number of steps it took and the largest remaining force on a particle. Time
steps follow the band's stiffness, because one that suits a smooth band blows up on a rough one.
"""

import math

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.compiled import compiled, inner
from skyrmegraph.model.tangent import add_multiple, dot, largest, project, renormalise, set_multiple
from skyrmegraph.search.band_force import IMBALANCE, TURNING, fill_band_force, largest_force
from skyrmegraph.search.lbfgs import TURN_STIFFNESS

_LONGEST_MOVE = 0.2
_MOMENTUM = 0.5
_GREATEST_SLIDE = 0.35
# How much the heavy orientations lower the stiffness that limits the step.
_SOFTENING = 8.0


@inner
def _constrain(images: Floats, velocities: Floats) -> None:
    for i in range(1, len(images) - 1):
        renormalise(images[i])
        project(images[i], velocities[i])


@compiled
def newton_flow(
    table: Floats,
    images: Floats,
    profile: Floats,
    metric: Floats,
    rule: int,
    spring: float,
    stiffness: float,
    tolerance: float,
    most_steps: int,
) -> tuple[int, float]:
    """The paper's method: v'' = F by RK4, brought to rest whenever it runs against the force.

    It is also brought to rest unless the force is the lowest so far. Without that, ripples
    travel down a fine band and grow, at any time step, with velocity and force in agreement.
    """
    space = np.zeros((6, *images.shape))
    velocities, forces, trial, trial_forces = space[0], space[1], space[2], space[3]
    x, flat = images.reshape(images.size), space.reshape(6, images.size)
    v, f1, probe, f, f2, f3 = flat[0], flat[1], flat[2], flat[3], flat[4], flat[5]
    lowest = math.inf
    for step in range(most_steps + 1):
        fill_band_force(table, images, metric, rule, spring, profile, forces)
        if step == most_steps or not tolerance <= largest_force(forces, tolerance) < math.inf:
            break
        strength = dot(f1, f1)
        if dot(v, f1) < 0 or strength > lowest:
            set_multiple(v, 0.0, v)
        lowest = min(lowest, strength)
        dt = 2.5 / math.sqrt(stiffness + 4 * spring + 10 * largest(profile[TURNING]))
        dt = min(dt, _LONGEST_MOVE / largest(v), math.sqrt(_LONGEST_MOVE / largest(f1)))
        set_multiple(probe, 1.0, x)
        add_multiple(probe, dt / 2, v)
        fill_band_force(table, trial, metric, rule, spring, profile, trial_forces)
        set_multiple(f2, 1.0, f)
        add_multiple(probe, dt * dt / 4, f1)
        fill_band_force(table, trial, metric, rule, spring, profile, trial_forces)
        for k in range(len(x)):
            f3[k], probe[k] = f[k], x[k] + dt * v[k] + dt * dt / 2 * f2[k]
        fill_band_force(table, trial, metric, rule, spring, profile, trial_forces)
        for k in range(len(x)):
            x[k] += dt * v[k] + dt * dt / 6 * (f1[k] + f2[k] + f3[k])
            v[k] += dt / 6 * (f1[k] + 2 * f2[k] + 2 * f3[k] + f[k])
        _constrain(images, velocities)
    return step, largest_force(forces, math.inf)


@compiled
def damped_flow(
    table: Floats,
    images: Floats,
    profile: Floats,
    metric: Floats,
    rule: int,
    spring: float,
    stiffness: float,
    tolerance: float,
    most_steps: int,
) -> tuple[int, float]:
    """Heavily damped motion, with heavy orientations so that all modes settle alike.

    Each image has its own time step. The springs slide it along a segment, not along the
    tangent: at a corner of a coarse band, that would stretch the band without end.
    """
    count, size = len(images), len(metric)
    space, lightness = np.zeros((3, *images.shape)), np.empty(size)
    x, flat = images.reshape(count, size), space.reshape(3, count, size)
    forces, moves = space[1], flat[2]
    for k in range(size):
        lightness[k] = 1.0 if k % 7 < 3 else metric[k] / TURN_STIFFNESS
    for step in range(most_steps + 1):
        fill_band_force(table, images, metric, rule, 0.0, profile, forces)
        if step == most_steps or not tolerance <= largest_force(forces, tolerance) < math.inf:
            fill_band_force(table, images, metric, rule, spring, profile, space[2])
            if step == most_steps or not tolerance <= largest_force(space[2], tolerance) < math.inf:
                break
        for i in range(1, count - 1):
            v, f, here, move, square = flat[0, i], flat[1, i], x[i], moves[i], 0.0
            dt = 2 * (1 + _MOMENTUM) / (stiffness / _SOFTENING + 4 * profile[TURNING, i])
            keep = _MOMENTUM if dot(v, f) > 0 else 0.0
            for k in range(size):
                v[k] = keep * v[k] + dt * lightness[k] * f[k]
                square += v[k] * v[k]
            if square > _LONGEST_MOVE**2:
                set_multiple(v, _LONGEST_MOVE / math.sqrt(square), v)
            farther = x[i + 1] if profile[IMBALANCE, i] > 0 else x[i - 1]
            slide = min(dt * spring, _GREATEST_SLIDE) * abs(profile[IMBALANCE, i])
            for k in range(size):
                move[k] = v[k] + slide * (farther[k] - here[k])
        for i in range(1, count - 1):
            add_multiple(x[i], 1.0, moves[i])
            renormalise(images[i])
    return step, largest_force(space[2], math.inf)
