"""Parts that only the grid's ripples hold apart are never called a minimum."""

from functools import cache

import numpy as np
import pytest

from skyrmegraph.field import tolerances
from skyrmegraph.field.energy import degree_of, energy_of
from skyrmegraph.field.failure import FieldFailure
from skyrmegraph.field.optimize.relax import quench, relax
from skyrmegraph.field.shape.lumps import separate_parts
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.particles import from_stereographic
from skyrmegraph.field.starts.rational_maps import RationalMap, rational_start
from skyrmegraph.field.starts.unions import drawn_together
from skyrmegraph.field.theory import STANDARD, Theory

SPACE = Space.of(STANDARD, 0.3, 4.0)


@cache
def cube():
    twist = 2j * 3**0.5
    cubic = RationalMap.of([1, 0, twist, 0, 1], [1, 0, -twist, 0, 1])
    return quench(rational_start(SPACE, cubic), 4, tolerances.ON_COARSE_GRID).field


def two_cubes(distance):
    """Face to face, in the most attractive of the isorotations by half a turn."""
    grid, shift = SPACE.resolution.grid(np.array([0.8, 0.8, distance / 2 + 0.8])), distance / 2
    values = (
        cube().at(np.add(grid.nodes().reshape(3, -1).T, [0, 0, z]).T) for z in (shift, -shift)
    )
    one, other = (phi[1:] / (1 + phi[0]) for phi in values)
    turns = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])[..., None]
    return min((from_stereographic(STANDARD, grid, one + t * other) for t in turns), key=energy_of)


def test_two_distant_cubes_are_drawn_together_and_fuse(rng):
    found = relax(two_cubes(10), 8, rng, space=SPACE)
    assert len(separate_parts(found.field)) == 1
    assert SPACE.interaction(found.total_energy, 8) == pytest.approx(-128.95, abs=0.3)


def test_without_a_new_grid_they_are_refused_as_not_bound(rng):
    with pytest.raises(FieldFailure, match="2 parts that are not bound") as failure:
        relax(two_cubes(10), 8, rng)
    assert failure.value.status == "not_bound"


def test_each_drawing_together_joins_two_parts_and_keeps_the_degree():
    x = np.array([[0, 0, 0, 1, 0, 0, 0], [0, 0, 7, 0, 1, 0, 0], [0, 8, 0, 0, 1, 0, 0]], float)
    field = SPACE.start(x - [0, 4, 3.5, 0, 0, 0, 0])
    for count in (3, 2):
        parts = separate_parts(field)
        assert len(parts) == count
        field = drawn_together(SPACE, field, parts)
        assert degree_of(field) == pytest.approx(3, abs=0.01)
    assert len(separate_parts(field)) == 1


def test_a_very_lightly_bound_pair_is_one_part():
    space = Space.of(Theory.of_family(0.998, 1))
    start = space.start(np.array([[0, 0, 2, 1, 0, 0, 0], [0, 0, -2, 0, 1, 0, 0]], float))
    assert len(separate_parts(quench(start, 2, tolerances.NEARLY_AT_REST, space=space).field)) == 1
