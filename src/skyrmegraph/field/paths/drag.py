"""The drag method: a path between two unlike minima that keeps the degree, to start an NEB.

A blend of the two would lose baryon number. So one field takes short strides towards the other,
and is relaxed across each of them. Where the two are opposite on S^3 the pull has no direction, so
it can stall. The path then ends in the minimum below, from which a later search can go on.
"""

import math
from collections.abc import Iterator

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.failure import require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.paths.curves import arc_lengths, blend, spline_weights
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space
from skyrmegraph.model.quaternions import random_quaternions
from skyrmegraph.quantum.graph import SymmetryOperation

# A stride moves the whole cluster's worth of mass by this many radii of a Skyrmion.
_STRIDE, _MOST_STRIDES, _PATIENCE = 0.1, 60, 4
_STEPS_PER_STRIDE, _STEPS_PER_FALL = 10, 5
_TURNS_TRIED = 80
# Mismatches: of alignments that are copies under a symmetry, and of a path that has arrived.
_SAME_ALIGNMENT, _ARRIVED = 0.012, 0.15


def alignments(source: Shape, target: Shape, rng: np.random.Generator) -> list[SymmetryOperation]:
    """The different ways to lay the target on the source, the closest first."""
    turns = random_quaternions(rng, _TURNS_TRIED)
    starts = (SymmetryOperation(h=h, mirror=bool(n % 2)) for n, h in enumerate(turns))
    fits = sorted((target.fit_near(source, start) for start in starts), key=lambda f: f.mismatch)
    distinct = fits[:1]
    for fit in fits:
        if fit.mismatch > distinct[-1].mismatch + _SAME_ALIGNMENT:
            distinct.append(fit)
    return [fit.operation for fit in distinct]


def dragged_path(
    space: Space, source: Shape, target: Shape, alignment: SymmetryOperation, count: int
) -> list[Field]:
    """At least this many fields from the source to the target, or to a minimum on the way."""
    start = _with_room_for_both(space, source, target, alignment)
    path = [start, *_pulled(start, target, alignment)]
    path += _falling(path[-1], source.baryons)
    lengths = arc_lengths(path)
    count = max(count, min(2 * count, math.ceil(lengths[-1] / (2 * _stride(source)))))
    places = np.linspace(0, lengths[-1], count)
    return [blend(weights, path) for weights in spline_weights(lengths, places)]


def _stride(shape: Shape) -> float:
    single = hedgehog(shape.field.theory)
    return _STRIDE * single.radius * math.sqrt(shape.baryons * single.energy)


def _pulled(field: Field, target: Shape, alignment: SymmetryOperation) -> list[Field]:
    """The strides up to the one that came nearest."""
    minimiser, path, mismatches = Minimiser(field), [field], []
    for _ in range(_MOST_STRIDES):
        here = Shape(field, target.baryons)
        fit = target.fit_near(here, alignment)
        alignment, goal = fit.operation, target.laid_on(here, fit.operation)
        mismatches.append(fit.mismatch)
        if fit.mismatch < _ARRIVED:
            return [*path[1:], goal]
        if len(mismatches) > np.argmin(mismatches) + _PATIENCE:
            break
        towards = field.tangent(field.towards(goal).astype(np.float32))
        frozen = Frozen.roughly(field).including(field, towards)
        ahead = field.moved(frozen.vectors[-1], _stride(target))
        path.append(
            field := minimiser.run(ahead, _STEPS_PER_STRIDE, tolerances.IN_A_BASIN, frozen).field
        )
        require_degree(field, target.baryons)
        minimiser.refresh(field)
    return path[1 : np.argmin(mismatches) + 1]


def _falling(field: Field, baryons: int) -> Iterator[Field]:
    minimiser = Minimiser(field)
    for _ in range(_MOST_STRIDES):
        outcome = minimiser.run(
            field, _STEPS_PER_FALL, tolerances.IN_A_BASIN, Frozen.roughly(field)
        )
        if not outcome.steps:
            return
        require_degree(field := outcome.field, baryons)
        yield field


def _with_room_for_both(
    space: Space, source: Shape, target: Shape, alignment: SymmetryOperation
) -> Field:
    ball = space.resolution.grid(np.full(3, target.reach))
    turned = target.field.transformed(
        ball, alignment.g, alignment.h, alignment.mirror, target.centre
    )
    centred = source.field.on(source.field.grid, source.centre)
    grid = space.holding([centred, turned], room=space.resolution.core / 4)
    return source.field.on(grid, source.centre)
