"""The least energy at which a nucleus can break up, from the minima of every smaller B."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.levels.graph import rigid_vertex
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.binding import free_nucleons
from skyrmegraph.quantum.rigid import rigid_states
from skyrmegraph.quantum.spin import Sector, least_spin
from skyrmegraph.tables.storage import Row

# How many of the lowest isospins, and of the lowest spins, a part is tried with.
_ISOSPINS, _SPINS = 3, 6


class Channel(NamedTuple):
    """Parts of these baryon numbers, far apart and at rest, and their interaction energy."""

    energy: float
    parts: tuple[int, ...]


def lowest_minima(attempts: Iterable[Attempt]) -> dict[int, StationaryPoint]:
    """The lowest minimum of each B among what some searches reached."""
    points = (r for attempt in attempts for r in attempt.results if isinstance(r, StationaryPoint))
    return {point.baryons: point for point in sorted(points, key=lambda point: -point.energy)}


def thresholds(
    baryons: int, smaller: Mapping[int, StationaryPoint], constants: Constants
) -> dict[float, Channel]:
    """The lowest channel for each total isospin; none unless every smaller B has a minimum.

    Each part is a rigid body in its lowest state of some isospin. Their relative motion can supply
    any spin and parity, so only isospin restricts a channel.
    """
    if not smaller.keys() >= set(range(2, baryons)):
        return {}
    lowest = {1: {0.5: Channel(free_nucleons(1, constants), (1,))}}
    for size in range(2, baryons + 1):
        pairs = ((lowest[n], lowest[size - n]) for n in range(1, size // 2 + 1))
        channels = [channel for pair in pairs for channel in _together(*pair)]
        if size < baryons:
            channels += _whole(smaller[size], constants.hbar)
        lowest[size] = dict(sorted(channels, key=lambda entry: -entry[1].energy))
    return dict(sorted(lowest[baryons].items()))


def mark_levels(
    levels: Iterable[Row], channels: Mapping[float, Channel], baryons: int, constants: Constants
) -> list[Row]:
    """Give each level its height above the threshold of its isospin, and describe those."""
    used = {}
    for level in levels:
        if channel := channels.get(level["isospin"]):
            above, used[level["isospin"]] = level["energy"] - channel.energy, channel
            level["above_threshold"] = above
            level["above_threshold_mev"] = above * constants.energy_unit_mev
    return [
        {"isospin": isospin, "parts": list(parts), "energy": energy}
        | {"energy_mev": constants.total_mev(baryons, energy)}
        for isospin, (energy, parts) in sorted(used.items())
    ]


def _whole(minimum: StationaryPoint, hbar: float) -> Iterator[tuple[float, Channel]]:
    body, least = rigid_vertex(minimum, True), least_spin(minimum.baryons)
    for i, j in itertools.product(range(_ISOSPINS), range(_SPINS)):
        for state in rigid_states(body, Sector(least + i, least + j), hbar):
            yield least + i, Channel(state.energy, (minimum.baryons,))


def _together(
    one: Mapping[float, Channel], other: Mapping[float, Channel]
) -> Iterator[tuple[float, Channel]]:
    for (i, first), (j, second) in itertools.product(one.items(), other.items()):
        both = Channel(first.energy + second.energy, tuple(sorted(first.parts + second.parts)))
        yield from ((abs(i - j) + step, both) for step in range(round(2 * min(i, j)) + 1))
