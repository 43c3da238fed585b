"""The nudged elastic band (NEB) between two aligned configurations.

Its springs and its default tangent are those of Henkelman and Jonsson (2000).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.energy import energy_of, frame_components
from skyrmegraph.model.hessian import largest_curvature
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.quaternions import normalised
from skyrmegraph.search.band_force import TANGENTS
from skyrmegraph.search.damped_band import damped_flow
from skyrmegraph.search.lbfgs import TURN_STIFFNESS
from skyrmegraph.search.newton_band import newton_flow
from skyrmegraph.search.saddle import refine
from skyrmegraph.search.stationary import Point
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.points import BandSettings

CONVERGED, OUT_OF_STEPS, DIVERGED = "converged", "out_of_steps", "diverged"
USUAL_FAILURES = 0.1
"""Up to this share of bands may fail. The other labellings of their pairs make up for them."""
_KICK = 0.02
# The estimate of the curvature is low, and a band is stiffer between its ends than at them.
_SAFETY = 2.3
_STEPS_PER_SPACING_CHECK = 100
_WIDEST_SPACING = 0.12  # bond lengths


@dataclass(frozen=True, eq=False)
class Band:
    """A nudged elastic band after relaxation. `residual` is the largest force on a particle."""

    images: Floats
    energies: Floats
    status: str
    residual: float
    steps: int

    def maxima(self) -> Integers:
        """The indices of the images whose energy is above that of both neighbours."""
        return _peaks(self.energies)

    def minima(self) -> Integers:
        """The indices of the images whose energy is below that of both neighbours."""
        return _peaks(-self.energies)

    def saddles(self, potential: Potential) -> list[Point]:
        """The transition states refined from the band's maxima, not yet verified."""
        images = self.images
        refined = (
            refine(potential, images[i], frame_components(images[i], images[i + 1] - images[i - 1]))
            for i in self.maxima()
        )
        return [saddle for saddle in refined if saddle]


def _peaks(values: Floats) -> Integers:
    return 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))


def straight_band(start: Floats, end: Floats, images: int, rng: np.random.Generator) -> Floats:
    """Evenly spaced images, bowed a little at random so that no symmetry holds them on a ridge."""
    t = np.linspace(0, 1, images)[:, None, None]
    band = (1 - t) * start + t * end + 4 * t * (1 - t) * rng.normal(scale=_KICK, size=start.shape)
    band[..., 3:] = normalised(band[..., 3:])
    return band


def relax_band(surface: Surface, images: Floats, settings: BandSettings) -> Band:
    """Relax a copy of the images, with the first and last held. Failure shows in the status.

    A path can grow far longer than the straight line, and a band too coarse for it never settles.
    So it gets more images, up to `max_images`. The damped method's are also spaced out anew now and
    then, since its springs cannot pull them round a sharp corner.
    """
    steps = 0
    while True:
        count, left = len(images), settings.max_steps - steps
        may_grow = 2 * count - 1 <= settings.max_images
        if may_grow or settings.method == "damped":
            left = min(left, _STEPS_PER_SPACING_CHECK)
        band = _relax(surface, images, settings, left)
        steps += band.steps
        if band.status != OUT_OF_STEPS or steps >= settings.max_steps:
            return replace(band, steps=steps)
        spacing = surface.arc_lengths(band.images)[-1] / (count - 1)
        too_coarse = may_grow and spacing > _WIDEST_SPACING * surface.potential.bond_length
        images = surface.evenly_spaced(band.images, 2 * count - 1 if too_coarse else count)


def _relax(surface: Surface, images: Floats, settings: BandSettings, most_steps: int) -> Band:
    images, table, weight = images.copy(), surface.potential.table, surface.orientation_weight
    (count, baryons, _), energies = images.shape, np.empty(len(images))
    energies[0], energies[-1] = (energy_of(surface.potential, images[end]) for end in (0, -1))
    # The function, the mass that it gives orientations, and the shapes of its working space.
    methods: dict[str, tuple[Callable[..., tuple[int, float]], float, list[tuple[int, ...]]]] = {
        "damped": (damped_flow, TURN_STIFFNESS, [images.shape, (count, baryons, 8), (2, count)]),
        "newton_rk4": (newton_flow, weight, [(6, *images.shape), (2, baryons, 8)]),
    }
    flow, mass, shapes = methods[settings.method]
    stiffness = _SAFETY * max(largest_curvature(table, images[end], mass) for end in (0, -1))
    rule = TANGENTS.index(settings.tangent)
    spring, tolerance = float(settings.spring), float(settings.tolerance)
    steps, residual = flow(
        table,
        images,
        energies,
        weight,
        rule,
        spring,
        stiffness,
        tolerance,
        most_steps,
        *map(np.zeros, shapes),
    )
    if not (math.isfinite(residual) and np.isfinite(energies).all()):
        return Band(images, energies, DIVERGED, math.inf, steps)
    status = CONVERGED if residual < settings.tolerance else OUT_OF_STEPS
    return Band(images, energies, status, residual, steps)
