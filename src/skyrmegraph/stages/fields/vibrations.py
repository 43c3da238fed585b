"""The rows that come from vibrations: what the graph freezes, and displaced minima to draw."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from skyrmegraph.field.explore.field_landscape import FieldLandscape, KnownMinimum, KnownSaddle
from skyrmegraph.field.levels.bound_modes import bound_modes
from skyrmegraph.field.levels.multiplets import Multiplet
from skyrmegraph.field.levels.zero_point import (
    ground_state_width,
    half_length,
    saddles_of_lowest_routes,
    softest_across,
    zero_point_sum,
)
from skyrmegraph.field.optimize.modes import frequencies_of
from skyrmegraph.field.space import Space
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.tables.fields.rows import field_row
from skyrmegraph.tables.storage import Row

_MULTIPLETS_SHOWN = 3
# The most that any coefficient turns, in radians.
_AMPLITUDE = 0.5


def vertex_row(
    landscape: FieldLandscape,
    vertex: KnownMinimum,
    curvatures: Floats,
    multiplets: Sequence[Multiplet],
) -> Row:
    """The bound modes of a vertex, and the half length of the shortest listed path that it ends."""
    index, saddles = landscape.minima.index(vertex), saddles_of_lowest_routes(landscape)
    lengths = [half_length(saddle) / landscape.unit for saddle in saddles if index in saddle.ends]
    return _bound(vertex, curvatures) | {
        "kind": "minimum",
        "softest_frequency": softest_across(multiplets),
        "half_length": min(lengths, default=None),
    }


def saddle_row(
    space: Space,
    landscape: FieldLandscape,
    saddle: KnownSaddle,
    most: int,
    rng: np.random.Generator,
) -> Row:
    """The bound modes of a saddle, of which about `most` are sought, and half its path's length."""
    found = bound_modes(space, saddle.point.field, most, rng).curvatures
    # The unstable mode is known from the saddle's verification, whether or not it is met again.
    stable = found[found > 0]
    return _bound(saddle, np.append(-(saddle.point.frequencies[0] ** 2), stable)) | {
        "kind": "saddle",
        "softest_frequency": math.sqrt(stable[0]),
        "half_length": half_length(saddle) / landscape.unit,
    }


def _bound(known: KnownMinimum | KnownSaddle, curvatures: Floats) -> Row:
    frequencies = frequencies_of(curvatures)
    bound = frequencies < known.point.field.theory.m
    return {"name": known.name, "frequencies": frequencies[bound], "complete": not bound.all()}


def in_units(row: Row, landscape: FieldLandscape, constants: Constants) -> Row:
    """A row with what depends on hbar: its sum, if it has every bound mode, and its width."""
    pion_mass, hbar = landscape.minima[0].point.field.theory.m, constants.hbar
    total = zero_point_sum(row["frequencies"], pion_mass, hbar) * constants.energy_unit_mev
    softest = row["softest_frequency"]
    return row | {
        "zero_point_sum_mev": total if row["complete"] else None,
        "width": softest and ground_state_width(softest, hbar) / landscape.unit,
    }


def displacement_rows(minimum: KnownMinimum, multiplets: Sequence[Multiplet]) -> Iterator[Row]:
    """Rows of "fields": the minimum displaced each way along each of its lowest multiplets."""
    for multiplet in multiplets[:_MULTIPLETS_SHOWN]:
        mode = multiplet.modes[0]
        label = f"{minimum.name}: {multiplet.irrep} at {multiplet.frequency:.3f}"
        length = _AMPLITUDE / float(np.linalg.norm(mode.reshape(4, -1), axis=0).max())
        energy = minimum.energy + (multiplet.frequency * length) ** 2 / 2
        for sign in (-1, 1):
            field = minimum.point.field.moved(mode, sign * length)
            where = {"image": sign, "distance": sign * length, "energy": energy}
            yield {"name": label} | where | field_row(field)
