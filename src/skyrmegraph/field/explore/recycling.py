"""Saddles carried over from a neighbouring minimum, as in eOn (Chill and others, 2014).

Two minima that one saddle joins mostly differ in one part. A way out of one that rearranges
another part is then likely to lead out of the other too.
"""

import numpy as np

from skyrmegraph.field.explore.field_landscape import FieldLandscape
from skyrmegraph.field.field import Field
from skyrmegraph.field.shape.identity import Shape
from skyrmegraph.field.space import Space

# Only the direction is used, and so short a step along it cannot lose the degree.
_NUDGE = 0.05


def carried_push(
    space: Space, landscape: FieldLandscape, index: int, ceiling: float, rng: np.random.Generator
) -> tuple[Field, Field] | None:
    """A minimum in this space, and the same nudged as a neighbour moves to one of its saddles.

    The neighbour, its saddle under the ceiling and the copy of that are drawn at random.
    """
    low = [saddle for saddle in landscape.saddles if saddle.energy < ceiling]
    exits = [(saddle, side) for saddle in low for side in (0, 1)]
    choices = [
        (link.descents[near].end, link.descents[1 - near].end, saddle, side)
        for link, near in exits
        if link.ends[near] == index != link.ends[1 - near]
        for saddle, side in exits
        if saddle is not link and saddle.ends[side] == link.ends[1 - near]
    ]
    if not choices:
        return None
    minimum, neighbour, saddle, side = choices[rng.integers(len(choices))]
    grid = space.holding([minimum.field, neighbour.field], room=space.resolution.core / 2)
    start, beside = minimum.field.on(grid), Shape(neighbour.field.on(grid), minimum.baryons)
    foot = Shape(saddle.descents[side].end.field, minimum.baryons)
    if not (alignments := foot.onto(beside)):
        return None  # the two rest far apart along a valley
    top = foot.laid_on(beside, alignments[rng.integers(len(alignments))], saddle.point.field)
    return start, start.moved(start.tangent(beside.field.towards(top)), _NUDGE)
