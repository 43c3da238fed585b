"""The vibrations that quantization on a graph freezes: how much they weigh, and how far they go."""

import math
from collections.abc import Sequence

import numpy as np

from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownSaddle
from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.model.arrays import Floats


def zero_point_sum(frequencies: Floats, pion_mass: float, hbar: float) -> float:
    """The sum of hbar (omega - m) / 2 over these bound modes. An unstable one has omega = 0.

    As in transition state theory, a saddle then has one real vibration fewer than a minimum. To
    leave that mode out would be to give it the frequency m of all those that are not counted.
    """
    return hbar * float((np.maximum(frequencies, 0) - pion_mass).sum()) / 2


def ground_state_width(frequency: float, hbar: float) -> float:
    """The root mean square arc length by which a mode's ground state strays from its centre."""
    return math.sqrt(hbar / (2 * frequency))


def softest_across(multiplets: Sequence[Multiplet]) -> float | None:
    """The lowest frequency of a minimum along which no known descent arrives."""
    return next((each.frequency for each in multiplets if each.barrier is None), None)


def half_length(saddle: KnownSaddle) -> float:
    """Half the arc length of the path through a saddle, across isorotations and rotations."""
    segments = (segment for descent in saddle.descents for segment in descent.segments)
    return sum(float(segment.profile[0].lengths.sum()) for segment in segments) / 2


def saddles_of_lowest_routes(landscape: FieldLandscape) -> list[KnownSaddle]:
    """The saddles on the lowest route between any two vertices, in order of energy."""
    routes = landscape.network.lowest_routes(landscape.vertices).values()
    return [landscape.saddles[n] for n in sorted({n for route in routes for n in route.saddles})]
