"""Transition states: refined from a band's maximum, or by a single-ended search from a minimum.

Both use hybrid eigenvector following (Munro and Wales, 1999). Each step goes uphill along the
Hessian's softest mode, and downhill in all other directions.
"""

import math

import numpy as np

from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.kernel import energy_gradient
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.quaternions import normalised
from skyrmegraph.model.structure import centred
from skyrmegraph.model.tangent import (
    ZERO_MODES,
    add_multiple,
    advance,
    dot,
    fill_zero_modes,
    largest,
    padded,
    set_multiple,
    to_frame,
)
from skyrmegraph.native.compiled import compiled, inner
from skyrmegraph.native.lanes import scratch
from skyrmegraph.search.lbfgs import TURN_STIFFNESS, minimise
from skyrmegraph.search.stationary import Point

# In bond lengths. Long drags pass the nearest saddles and reach the rarer ones.
_DRAG = (0.01, 1.0)

_MOST_STEPS = 120
_LONGEST_STEP = 0.25
_TOLERANCE = 1e-5
_NUDGE = 1e-6
# The mode only steers, so its residual may be this share of its curvature.
_ROUGHNESS = 0.6


def refine(potential: Potential, x: Floats, direction: Floats) -> Point | None:
    """The saddle near x whose unstable mode is like `direction`, centred but not yet verified."""
    return _search_from(potential, x, direction, drag=0.0, ceiling=math.inf)


def single_ended_search(
    potential: Potential, minimum: Floats, rng: np.random.Generator, ceiling: float
) -> Point | None:
    """A single-ended search from a minimum: an unverified saddle under the ceiling, or None."""
    push = _PUSHES[rng.integers(len(_PUSHES))](minimum[:, :3], rng)
    push += rng.normal(scale=0.02 * np.abs(push).max(), size=push.shape)
    drag = potential.bond_length * rng.uniform(*_DRAG)
    return _search_from(potential, minimum, push.ravel(), drag, ceiling)


def _search_from(
    potential: Potential, x: Floats, direction: Floats, drag: float, ceiling: float
) -> Point | None:
    x = x.copy()
    energy = follow_eigenvector(potential.table, x, np.ascontiguousarray(direction), drag, ceiling)
    return None if math.isnan(energy) else Point(energy, centred(x))


def _push_one(positions: Floats, rng: np.random.Generator) -> Floats:
    """A random direction that moves and turns one particle."""
    push = np.zeros((len(positions), 6))
    push[rng.integers(len(positions))] = rng.normal(size=6) * ([1.0] * 3 + [rng.random()] * 3)
    return push


def _push_fragment(positions: Floats, rng: np.random.Generator) -> Floats:
    """A random direction that slides and twists the particles beyond a plane as one body."""
    normal, slide, twist = normalised(rng.normal(size=(3, 3)))
    fragment = np.argsort(positions @ normal)[: rng.integers(1, len(positions) // 2 + 1)]
    twist *= rng.random()
    (x, y, z), push = twist.tolist(), np.zeros((len(positions), 6))
    turning = centred(positions[fragment]) @ [[0, z, -y], [-z, 0, x], [y, -x, 0]]
    push[fragment, :3] = slide - (slide @ normal) * normal + turning
    push[fragment, 3:] = twist / 2
    return push


def _push_all(positions: Floats, rng: np.random.Generator) -> Floats:
    """A random direction that moves every particle. Relaxing across it leaves its soft part."""
    return rng.normal(size=(len(positions), 6)) * ([1.0] * 3 + [0.2] * 3)


_PUSHES = (_push_one, _push_fragment, _push_all)


@inner
def _orthogonalise(vector: Floats, modes: Floats) -> None:
    # All the overlaps come first, since the processor can then work on several at once.
    along = scratch(ZERO_MODES, vector)
    for m in range(len(modes)):
        along[m] = dot(vector, modes[m])
    for m in range(len(modes)):
        add_multiple(vector, -along[m], modes[m])


@inner
def _make_unit(vector: Floats) -> None:
    set_multiple(vector, 1 / math.sqrt(dot(vector, vector)), vector)


@inner
def _hessian_times(
    table: Floats, x: Floats, gradient: Floats, vector: Floats, result: Floats, ambient: Floats
) -> None:
    """From the change of the gradient, which costs a twentieth of the whole Hessian."""
    nudge = _NUDGE / math.sqrt(dot(vector, vector))
    advance(x, vector, nudge, ambient[1])
    energy_gradient(table, ambient[1], ambient[0])
    to_frame(ambient[1], ambient[0], result)
    add_multiple(result, -1.0, gradient)
    set_multiple(result, 1 / nudge, result)
    # Turns do not commute, which adds a cross product that is no part of the Hessian.
    for turn in range(3, 6 * len(x), 6):
        for i in range(3):
            j, k = turn + (i + 1) % 3, turn + (i + 2) % 3
            result[turn + i] -= vector[j] * gradient[k] - vector[k] * gradient[j]


@inner
def _lowest_mode(
    table: Floats, x: Floats, modes: Floats, mode: Floats, space: Floats, ambient: Floats
) -> float:
    """Turn `mode` into the lowest eigenvector orthogonal to `modes`; return its eigenvalue.

    The last row of the `space` must hold the gradient at x.
    """
    image, residual, search, search_image = space[0], space[1], space[2], space[3]
    _orthogonalise(mode, modes)
    _make_unit(mode)
    _hessian_times(table, x, space[4], mode, image, ambient)
    curvature, last_size = dot(mode, image), 0.0
    for iteration in range(25):
        set_multiple(residual, 1.0, image)
        add_multiple(residual, -curvature, mode)
        _orthogonalise(residual, modes)
        if dot(residual, residual) < (_ROUGHNESS * curvature) ** 2:
            break
        set_multiple(search_image, 1.0, residual)
        for turn in range(3, 6 * len(x), 6):
            for i in range(turn, turn + 3):
                search_image[i] /= TURN_STIFFNESS
        size = dot(residual, search_image)
        if iteration:
            add_multiple(search_image, size / last_size, search)
        set_multiple(search, 1.0, search_image)
        _orthogonalise(search, modes)
        add_multiple(search, -dot(search, mode), mode)
        _hessian_times(table, x, space[4], search, search_image, ambient)
        last_size, length = size, math.sqrt(dot(search, search))
        coupling, other = dot(search, image) / length, dot(search, search_image) / length**2
        angle = math.atan2(-2 * coupling, other - curvature) / 2
        for vector, towards in ((mode, search), (image, search_image)):
            set_multiple(vector, math.cos(angle), vector)
            add_multiple(vector, math.sin(angle) / length, towards)
        curvature = dot(mode, image)
    return curvature


@compiled
def follow_eigenvector(
    table: Floats, x: Floats, direction: Floats, drag: float, ceiling: float
) -> float:
    """Move x in place to near a saddle and return its energy; NaN if none is met under `ceiling`.

    `direction` is a guess at the unstable mode. If `drag` is positive, x is first pushed that
    far along it, and on until the restoring force gives way: in a well, the softest mode would
    lead to the same few saddles.
    """
    size = padded(len(direction))
    modes, space, mode = np.zeros((ZERO_MODES, size)), np.zeros((5, size)), np.zeros(size)
    set_multiple(mode[: len(direction)], 1.0, direction)
    ambient, gradient, last_slope = np.empty((2, len(x), 7)), space[4], -math.inf
    dragging = drag > 0
    for taken in range(_MOST_STEPS):
        energy = energy_gradient(table, x, ambient[0])
        if not energy < ceiling:
            break
        to_frame(x, ambient[0], gradient)
        fill_zero_modes(x, modes)
        if dragging:
            _orthogonalise(mode, modes)
            _make_unit(mode)
            slope = dot(gradient, mode)
            dragging, last_slope = slope > last_slope or taken * _LONGEST_STEP < drag, slope
        if dragging:
            step, relaxations = _LONGEST_STEP, 6
        else:
            curvature = _lowest_mode(table, x, modes, mode, space, ambient)
            if largest(gradient) < _TOLERANCE:
                return energy if curvature < 0 else math.nan
            slope = dot(gradient, mode)
            step = 2 * slope / (abs(curvature) + math.sqrt(curvature**2 + 4 * slope**2))
            if curvature > 0 or abs(step) > _LONGEST_STEP:
                step = math.copysign(_LONGEST_STEP, slope)
            relaxations = 4 if curvature > 0 else 25 if abs(step) < 0.03 else 8
        advance(x, mode, step, x)
        minimise(table, x, mode, _TOLERANCE / 3, relaxations)
    return math.nan
