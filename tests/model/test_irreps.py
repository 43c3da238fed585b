"""Mulliken's names, against the polynomials that character tables list beside them."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from skyrmegraph.model.irreps import PointGroup, irrep_name


def dihedral_with_inversion(fold):
    """The matrices of D_nh for an even n, with a half turn about x."""
    about_z = Rotation.from_rotvec(np.outer(np.arange(fold), [0, 0, 2 * np.pi / fold])).as_matrix()
    proper = np.concatenate([about_z, about_z @ np.diag([1, -1, -1])])
    return np.concatenate([proper, -proper])


# A group, one corner of a body, and polynomials with their names. The corners of a polygon are on
# the x axis, and a brick is longest along z and shortest along x.
BODIES = {
    "brick": (2, [1, 2, 3], {"z": "B1u", "y": "B2u", "x": "B3u", "x*y": "B1g", "x*y*z": "Au"}),
    "square": (4, [1, 0, 0], {"x*x - y*y": "B1g", "x*y": "B2g", "z": "A2u", "x*y*z": "B1u"}),
    "hexagon": (6, [1, 0, 0], {"x**3 - 3*x*y*y": "B1u", "y**3 - 3*y*x*x": "B2u", "z*z": "A1g"}),
}


@pytest.mark.parametrize("body", BODIES)
def test_names_are_those_of_the_tables_however_the_body_is_turned(body, rng):
    fold, corner, names = BODIES[body]
    elements, probe = dihedral_with_inversion(fold), np.array([0.3, 0.7, 1.1])
    for turn in Rotation.random(10, rng).as_matrix():
        shuffled = elements[rng.permutation(len(elements))]
        corners = turn @ (elements @ corner).T
        group = PointGroup(turn @ shuffled @ turn.T, corners, np.ones(len(elements)))
        for polynomial, name in names.items():
            images, own = (
                eval(polynomial, dict(zip("xyz", x, strict=True)))
                for x in ((shuffled @ probe).T, probe)
            )
            assert irrep_name(group, images / own) == name
