"""A verified saddle with its two descents, as the tables and the quantization need it."""

from dataclasses import dataclass

from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.field import Field
from skyrmegraph.field.paths.segments import PathSegment
from skyrmegraph.network.routes import Waypoint
from skyrmegraph.quantum.graph import SymmetryOperation


@dataclass(frozen=True, eq=False)
class Picture:
    """An image of a descent that is kept to be drawn."""

    distance: float
    energy: float
    field: Field


@dataclass(frozen=True, eq=False)
class DescentPath:
    """The steepest descent from a saddle to the minimum `end`, which is in the saddle's frame.

    `sign` is its Finkelstein-Rubinstein sign, unless labelled particles carry that. If the end is
    a known minimum at rest elsewhere in its valley, `along_valley` takes that minimum to it.
    """

    segments: list[PathSegment]
    end: StationaryPoint
    pictures: list[Picture]
    sign: int = 1
    along_valley: SymmetryOperation | None = None

    def waypoints(self, scale: float) -> list[Waypoint]:
        """Its images from the saddle down, with their distances scaled."""
        points: list[Waypoint] = []
        for part in self.segments:
            for i in range(bool(points), len(part.distances)):  # each begins where the last ends
                x = None if part.coordinates is None else part.coordinates[i]
                points.append(Waypoint(scale * part.distances[i], part.energies[i], x, not points))
        return [*points[:-1], points[-1]._replace(stationary=True)]


@dataclass(frozen=True, eq=False)
class TransitionState:
    """A verified saddle of index 1, and its two descents."""

    saddle: StationaryPoint
    descents: tuple[DescentPath, DescentPath]

    def waypoints(self) -> list[Waypoint]:
        """The images from its first minimum to its second, at their distances from the saddle."""
        (back, forth), unit = self.descents, self.saddle.unit
        return back.waypoints(-1 / unit)[:0:-1] + forth.waypoints(1 / unit)


Verified = StationaryPoint | TransitionState
