"""The route that `FieldModel.connect` returns, and the bands that look for it."""

import itertools
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from skyrmegraph.errors import UserError, warn_caller
from skyrmegraph.field.cost import require_memory
from skyrmegraph.field.explore.bands import examine
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.explore.transition_states import Picture, TransitionState
from skyrmegraph.field.failure import CONVERGED, NO_BARRIER, Remark
from skyrmegraph.field.field import Field
from skyrmegraph.field.paths.neb import Band
from skyrmegraph.field.starts.placing import path_start
from skyrmegraph.files import PathLike
from skyrmegraph.library.common import Pathway
from skyrmegraph.library.fields.skyrme_field import Setting, SkyrmeField, plotted
from skyrmegraph.library.model import Model
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.streams import Random

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CAUSES_SHOWN = 3


@dataclass(frozen=True, eq=False, repr=False)
class FieldConnection(Pathway[SkyrmeField]):
    """A way from one minimum to another: `saddles[i]` joins `minima[i]` and `minima[i + 1]`.

    Its descent curves have these `energies` at these `distances`.
    """

    barrier_error: float
    distances: Floats
    energies: Floats
    # For each saddle, the fields that were kept of its path, at their distances from it.
    _images: tuple[Sequence[Picture], ...]
    _descended: tuple[TransitionState, ...] | None

    @cached_property
    def fields(self) -> dict[float, SkyrmeField]:
        """The fields that were kept along it, by distance. Each lies as its own saddle does."""
        start, by_distance = 0.0, dict[float, SkyrmeField]()
        for saddle, images in zip(self.saddles, self._images, strict=True):
            for image in images[bool(by_distance) :]:
                between = SkyrmeField(image.field, saddle._setting, saddle.baryons)
                distance = float(start + image.distance - images[0].distance)
                by_distance[distance] = between if image.distance else saddle
            start = distance
        return by_distance

    @property
    def _transition_states(self) -> tuple[TransitionState, ...]:
        if self._descended is None:
            raise UserError(
                "this needs the inertia along the connection's descents, which its campaign kept "
                "under work/, and that has been deleted. Its minima still serve as rigid bodies; "
                "for more, run the campaign again, or call model.connect"
            )
        return self._descended

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw each saddle between its two minima, and save the figure if given a path."""
        from skyrmegraph.figures.fields.snapshots import draw_transition_states

        baryons = self.minima[0].baryons
        triples = [
            [
                ("minimum", self.minima[i].energy, images[0].field),
                ("saddle", self.saddles[i].energy, self.saddles[i]._field),
                ("minimum", self.minima[i + 1].energy, images[-1].field),
            ]
            for i, images in enumerate(self._images)
        ]
        return plotted(partial(draw_transition_states, f"B = {baryons}", triples, baryons), path)


def connection_over(
    minima: Sequence[SkyrmeField],
    saddles: Sequence[SkyrmeField],
    images: Sequence[Sequence[Picture]],
    curves: Sequence[Floats],
    transitions: Sequence[TransitionState] | None,
) -> FieldConnection:
    """The connection that has these images and this curve (distances, energies) at each saddle."""
    steps = np.concatenate([[0.0], *(np.diff(curve[0]) for curve in curves)])
    energies = np.concatenate([curves[0][1, :1], *(curve[1, 1:] for curve in curves)])
    highest = max((saddle._point for saddle in saddles), key=lambda point: point.energy)
    return FieldConnection(
        tuple(minima),
        tuple(saddles),
        highest.error_above(minima[0]._point),
        np.cumsum(steps),
        energies,
        tuple(images),
        None if transitions is None else tuple(transitions),
    )


def curve_over(transition: TransitionState) -> Floats:
    """The distances from a saddle and the energies (2, n) along its two descents."""
    return np.array([(point.distance, point.energy) for point in transition.waypoints()]).T


def _images_over(transition: TransitionState) -> list[Picture]:
    unit = transition.saddle.unit
    back, forth = (
        [replace(image, distance=way * image.distance / unit) for image in d.pictures]
        for way, d in zip((-1, 1), transition.descents, strict=True)
    )
    return [*back[::-1], Picture(0.0, transition.saddle.energy, transition.saddle.field), *forth]


def connection(
    setting: Setting, ends: tuple[StationaryPoint, StationaryPoint], results: Sequence[object]
) -> FieldConnection:
    """The lowest route between two minima, over the transition states among a search's results."""
    transitions = list(dict.fromkeys(r for r in results if isinstance(r, TransitionState)))
    failures = [r for r in results if isinstance(r, Remark) and r.status != CONVERGED]
    catalogue = Catalogue.of([*ends, *transitions])
    landscape, (source, target) = catalogue.landscape, map(catalogue.index_of, ends)
    route = landscape.network.lowest_routes([source, target]).get((source, target))
    causes = list(dict.fromkeys(failure.note for failure in failures))[:_CAUSES_SHOWN]
    if route is None:
        pairs = {
            " and ".join(f"{descent.end.energy:.3f}" for descent in each.descents)
            for each in transitions
        }
        if pairs:
            causes.insert(0, f"its saddles join minima of the energies {', '.join(sorted(pairs))}")
        remedy = "raise fields.pairs" if ends[0].coordinates is None else "change lowest"
        reasons = "".join(f"; {reason}" for reason in causes)
        raise UserError(f"the search found no route, so {remedy} or try another seed{reasons}")
    if any(failure.status != NO_BARRIER for failure in failures):
        warn_caller(f"a lower route may have been missed: {'; '.join(causes)}")
    onward = tuple(landscape.transition_states_along(route))
    return connection_over(
        [SkyrmeField._measured(landscape.minima[index].point, setting) for index in route.minima],
        [SkyrmeField._measured(transition.saddle, setting) for transition in onward],
        list(map(_images_over, onward)),
        list(map(curve_over, onward)),
        onward,
    )


def band_starts(
    setting: Setting, points: Model, first: Floats, second: Floats, lowest: bool
) -> Iterator[list[Field]]:
    """The first images of an NEB for each saddle on the point model's route between clusters."""
    space, count = setting.space, setting.search.images
    try:
        with warnings.catch_warnings(action="ignore"):  # the route is only a start
            way = points.connect(points.relax(first), points.relax(second), lowest=lowest)
    except UserError as problem:
        raise UserError(f"the point model gives no path to start from: {problem}") from None
    dips = [np.abs(way.energies - minimum.energy).argmin() for minimum in way.minima[1:-1]]
    for begin, end in itertools.pairwise([0, *dips, len(way.images)]):
        path = way.images[begin : end + 1]
        require_memory(space.grid_round(path).shape, len(first), 2 * count)
        yield path_start(space, path, count)


def band_results(
    setting: Setting, baryons: int, starts: Iterable[list[Field]], random: Random
) -> Iterator[object]:
    """The transition states, minima and failures of the NEBs that start from these images."""
    for number, images in enumerate(starts):
        band, stream = partial(Band.through, images), partial(random, number)
        yield from examine(setting.space, band, baryons, setting.search, stream)
