"""The barriers that lie along a minimum's vibrations, beyond which these are not harmonic."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from skyrmegraph.field.energy import momentum
from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownMinimum
from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.field.metric import Frozen
from skyrmegraph.field.shape.lumps import bulk_of
from skyrmegraph.field.shape.system import AnyShape
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import rotation_matrix

# A direction lies along each multiplet that holds more than this share of its squared length.
# A descent can arrive along an even mixture of two close multiplets, as at the chain of B = 8.
_ALONG = 0.25


@dataclass(frozen=True, eq=False)
class Arrival:
    """A descent's last step, from `before` to its `end`, which is `barrier` under the saddle."""

    barrier: float
    before: Field
    end: Field
    shape: AnyShape


def arrivals_at(landscape: FieldLandscape, minimum: KnownMinimum) -> Iterator[Arrival]:
    """The last steps of all known descents that end on this minimum."""
    for saddle in landscape.saddles:
        for descent, end in zip(saddle.descents, saddle.ends, strict=True):
            if landscape.minima[end] is minimum:
                *_, before, last = saddle.point.field, *(p.field for p in descent.pictures)
                yield Arrival(saddle.energy - descent.end.energy, before, last, descent.end.shape)


def with_barriers(
    multiplets: Sequence[Multiplet], minimum: Field, shape: AnyShape, arrivals: Iterable[Arrival]
) -> list[Multiplet]:
    """Each multiplet with the lowest barrier whose descent reaches this minimum along it."""
    marked = list(multiplets)
    for arrival in sorted(arrivals, key=lambda arrival: arrival.barrier) if marked else []:
        for index in np.flatnonzero(shares(multiplets, minimum, shape, arrival) > _ALONG):
            if marked[index].barrier is None:
                marked[index] = replace(marked[index], barrier=arrival.barrier)
    return marked


def shares(
    multiplets: Sequence[Multiplet], minimum: Field, shape: AnyShape, arrival: Arrival
) -> Floats:
    """How much of the arrival's direction each multiplet holds; none if it ends elsewhere.

    A multiplet is closed under the minimum's symmetries, so any alignment of the two will do.
    """
    if not (alignments := arrival.shape.onto(shape)):
        return np.zeros(len(multiplets))
    operation, (there, here) = alignments[0], map(_centre, (arrival.end, minimum))
    origin = there - (-1) ** operation.mirror * here @ rotation_matrix(operation.h)
    end, before = (
        field.transformed(minimum.grid, operation.g, operation.h, operation.mirror, origin)
        for field in (arrival.end, arrival.before)
    )
    direction = Frozen.symmetries(minimum).free_step(minimum.tangent(end.towards(before)))
    covector = momentum(minimum, direction)
    squares = [((multiplet.modes @ covector) ** 2).sum() for multiplet in multiplets]
    return np.array(squares) / (direction @ covector)


def _centre(field: Field) -> Floats:
    nodes, _, bulk = bulk_of(field)
    return nodes @ bulk
