"""All that is known of one B in one field theory: its named minima and saddles, by energy."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import DescentPath, TransitionState
from skyrmegraph.network.catalogue import Saddle
from skyrmegraph.network.routes import Network, Route, Waypoint
from skyrmegraph.quantum.graph import SymmetryOperation


@dataclass(eq=False)
class KnownPoint:
    """A minimum or saddle, and the names of the `starts` from which searches reached it."""

    point: StationaryPoint
    starts: list[str]
    name: str = field(default="", kw_only=True)

    @property
    def energy(self) -> float:
        """E - B E1."""
        return self.point.energy


@dataclass(eq=False)
class KnownMinimum(KnownPoint):
    """A minimum. It is a `vertex` if it is one of those that the graph joins.

    It is `undecided` if the grid decides where it rests, and so which symmetry it seems to have.
    """

    vertex: bool = False
    undecided: bool = False


@dataclass(eq=False)
class KnownSaddle(KnownPoint):
    """A saddle whose descents lead to the minima with the indices `ends`, the lower first."""

    descents: tuple[DescentPath, DescentPath]
    ends: tuple[int, int]


@dataclass(eq=False)
class FieldLandscape:
    """Distinct minima and saddles, each in order of energy."""

    minima: list[KnownMinimum]
    saddles: list[KnownSaddle]
    _gluings: dict[DescentPath, SymmetryOperation] = field(default_factory=dict)

    @property
    def vertices(self) -> list[int]:
        """The indices of the minima that the graph joins."""
        return [index for index, minimum in enumerate(self.minima) if minimum.vertex]

    @cached_property
    def network(self) -> Network:
        """The minima and saddles, for the route finder."""
        saddles = (Saddle(s.energy, np.empty(0), ends=s.ends) for s in self.saddles)
        return Network(len(self.minima), saddles)

    def transition_states_along(self, route: Route) -> Iterator[TransitionState]:
        """Each saddle of a route, with the descent by which the route arrives first."""
        for start, index in zip(route.minima, route.saddles, strict=False):
            saddle = self.saddles[index]
            descents = saddle.descents if saddle.ends[0] == start else saddle.descents[::-1]
            yield TransitionState(saddle.point, descents)

    def waypoints(self, route: Route) -> list[Waypoint]:
        """The images of the descents along a route, end to end."""
        points: list[Waypoint] = []
        for transition in self.transition_states_along(route):
            piece = transition.waypoints()
            shift = (points[-1].distance if points else 0.0) - piece[0].distance
            points += [p._replace(distance=p.distance + shift) for p in piece[bool(points) :]]
        return points

    @property
    def unit(self) -> float:
        """The unit of distance, which all its points share."""
        return self.minima[0].point.unit

    def barrier_error(self, route: Route) -> float:
        """The error of the height of a route's highest saddle above its first minimum."""
        top = max((self.saddles[index].point for index in route.saddles), key=lambda s: s.energy)
        return top.error_above(self.minima[route.minima[0]].point)

    def gluing(self, descent: DescentPath, end: int) -> SymmetryOperation:
        """The operation from the minimum `end` to a descent's copy of it, with the path's sign."""
        if descent not in self._gluings:
            shape = self.minima[end].point.shape
            operation = descent.along_valley or shape.gluing(descent.end.shape)
            self._gluings[descent] = replace(operation, sign=operation.sign * descent.sign)
        return self._gluings[descent]
