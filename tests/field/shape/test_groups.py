"""The subgroup that a field keeps as it moves along a mode."""

import numpy as np
import pytest

from skyrmegraph.field.shape.groups import AXIAL_FOLD, subgroup_by
from skyrmegraph.model.quaternions import from_rotation_vector
from skyrmegraph.quantum.graph import SymmetryOperation


def turns_about_z(count):
    turns = from_rotation_vector(np.outer(np.arange(count) / count, [0, 0, 2 * np.pi]))
    return [SymmetryOperation(turn, turn) for turn in turns]


@pytest.mark.parametrize("count", [1, 2, 3, 4, AXIAL_FOLD])
def test_an_axis_that_breaks_keeps_no_turns_that_are_merely_near_a_symmetry(count):
    cosines = np.cos(
        2 * np.pi * count * np.arange(AXIAL_FOLD) / AXIAL_FOLD
    )  # of a mode of that order
    shared = subgroup_by(turns_about_z(AXIAL_FOLD), 1 - cosines, 0.2)
    np.testing.assert_allclose(
        [k.h for k in shared], [k.h for k in turns_about_z(count)], atol=1e-9
    )
