"""The subgroup that two nearby fields share."""

import numpy as np
import pytest

from skyrmegraph.field.shape.groups import AXIAL_FOLD, shared_subgroup
from skyrmegraph.model.quaternions import from_rotation_vector
from skyrmegraph.quantum.graph import SymmetryOperation


def turns_about_z(count):
    turns = from_rotation_vector(np.outer(np.arange(count) / count, [0, 0, 2 * np.pi]))
    return [SymmetryOperation(turn, turn) for turn in turns]


@pytest.mark.parametrize("count", [1, 2, 3, 4, AXIAL_FOLD])
def test_an_axis_that_breaks_keeps_no_turns_that_are_merely_near_a_symmetry(count):
    shared = shared_subgroup(turns_about_z(AXIAL_FOLD), turns_about_z(count))
    np.testing.assert_allclose(
        [k.h for k in shared], [k.h for k in turns_about_z(count)], atol=1e-9
    )
