"""A nudged elastic band (NEB) of fields, in the kinetic metric.

Its tangent is the energy-weighted one of Henkelman and Jonsson (2000).
A sweep relaxes each image across its tangent for a few steps, and then spaces the images evenly,
as in the string method of E, Ren and Vanden-Eijnden (2002), which is what stiff springs would do.
A sweep needs nothing but the images, so a band can resume.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.failure import NOT_CONVERGED, FieldFailure, require_degree
from skyrmegraph.field.field import Field
from skyrmegraph.field.metric import NOTHING, Frozen
from skyrmegraph.field.optimize.lbfgs import Minimiser
from skyrmegraph.field.paths.curves import arc_lengths, blend, path_step, spline_weights, tethered
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.threads import in_parallel
from skyrmegraph.settings.fields import PathSettings

STEPS_PER_SWEEP = 8
# Respacing costs energy, as a chord cuts the curve's corner, so a band this even is left alone.
_UNEVEN = 0.2
# The widest spacing of images, in units of `path_step`.
_WIDEST = 4.0


@dataclass(frozen=True, eq=False)
class Band:
    """Images on one grid, and their total energies.

    `change` is the most that an energy moved in the last sweep, and `slides` counts `drawn_to`.
    """

    images: Sequence[Field]
    energies: Floats
    sweeps: int = 0
    change: float = np.inf
    spacing: float = np.nan
    slides: int = 0

    @classmethod
    def through(cls, images: Sequence[Field]) -> "Band":
        """An unrelaxed band."""
        return cls(images, np.array(in_parallel(energy_of, images)))

    def tangent(self, i: int) -> Floats:
        """Towards the higher neighbour, and a mixture at a maximum or a dip. Not of unit length."""
        image, last = self.images[i], len(self.images) - 1
        ahead = image.towards(self.images[min(i + 1, last)])
        behind = self.images[max(i - 1, 0)].towards(image)
        if i in (0, last):
            return image.tangent(ahead + behind)
        before, here, after = self.energies[i - 1 : i + 2]
        if before < here < after or before > here > after:
            return image.tangent(ahead if after > here else behind)
        small, large = np.sort(np.abs([after - here, before - here])) + 1e-12
        forward, backward = (large, small) if after > before else (small, large)
        return image.tangent((forward * ahead + backward * behind) / (small + large))

    def drawn_to(self, moved: Mapping[int, Field]) -> "Band":
        """The band with some images replaced, and so no longer relaxed."""
        images = [moved.get(i, image) for i, image in enumerate(self.images)]
        return replace(Band.through(images), sweeps=self.sweeps, slides=self.slides + 1)

    def extrema(self, sign: int) -> list[int]:
        """The inner images that are maxima, for the sign +1, or dips, for -1."""
        rises = np.diff(sign * self.energies)
        return [int(i) + 1 for i in np.flatnonzero((rises[:-1] > 0) & (rises[1:] <= 0))]


def relaxing(
    space: Space,
    band: Band,
    baryons: int,
    settings: PathSettings,
    tolerance: float = tolerances.NEARLY_AT_REST,
) -> Iterator[Band]:
    """The band after each sweep, until no image's energy changes by more than `band_tolerance`."""
    while band.change > settings.band_tolerance:
        if band.sweeps * STEPS_PER_SWEEP >= settings.max_steps:
            raise FieldFailure(
                NOT_CONVERGED, f"the band's energies still change by {band.change:.3f} a sweep"
            )
        band = _swept(_evenly_spaced(_with_room(space, band), settings), baryons, tolerance)
        yield band


def _with_room(space: Space, band: Band) -> Band:
    """The band on a larger grid, if it has outgrown its own."""
    if all(map(space.fits, band.images)):
        return band
    grid = space.holding(band.images, room=space.resolution.core / 2)
    return replace(band, images=in_parallel(lambda image: image.on(grid), band.images))


def _evenly_spaced(band: Band, settings: PathSettings) -> Band:
    """A band that has grown long gets more images, up to twice as many."""
    lengths = arc_lengths(band.images)
    needed = 1 + math.ceil(lengths[-1] / (_WIDEST * path_step(band.images[0].theory, settings)))
    even = np.linspace(0, lengths[-1], max(len(lengths), min(needed, 2 * settings.images)))
    if len(even) == len(lengths) and np.abs(lengths - even).max() < _UNEVEN * even[1]:
        return replace(band, spacing=float(even[1]))
    images = in_parallel(lambda row: blend(row, band.images), spline_weights(lengths, even))
    energies = np.interp(even, lengths, band.energies)
    return replace(band, images=images, energies=energies, spacing=float(even[1]))


def _swept(band: Band, baryons: int, tolerance: float) -> Band:
    before, spacing, last = band.energies, band.spacing, len(band.images) - 1
    if not band.sweeps:
        # A start's excess energy says nothing of which way is uphill.
        band = replace(band, energies=np.zeros(last + 1))
    slopes = np.abs(np.gradient(band.energies, spacing))

    def relaxed(i: int) -> tuple[Field, float]:
        image = band.images[i]
        free_end = band.sweeps > 0 and i in (0, last)
        frozen = NOTHING if free_end else Frozen.along(image, band.tangent(i)[None])
        # The tangent turns as the image moves, which acts as a spring of this stiffness. Without
        # it the images of a steep band overshoot, and the band kinks.
        stiffness = (slopes[i] + 0.2 * slopes.max()) / spacing
        spring = tethered(image, stiffness)
        image = (
            Minimiser(image, STEPS_PER_SWEEP)
            .run(image, STEPS_PER_SWEEP, tolerance, frozen, spring)
            .field
        )
        require_degree(image, baryons)
        return image, energy_of(image)

    images, energies = zip(*in_parallel(relaxed, range(last + 1)), strict=True)
    change = float(np.abs(np.array(energies) - before).max())
    return Band(images, np.array(energies), band.sweeps + 1, change, spacing, band.slides)
