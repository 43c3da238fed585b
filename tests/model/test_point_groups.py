"""The Schoenflies names of groups that are built from their textbook generators."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import minimum

from skyrmegraph import Model
from skyrmegraph.model.symmetry import point_group_name, rotation_group_name

INVERSION, ACROSS_AXIS, ALONG_AXIS = -np.eye(3), np.diag([1, 1, -1]), np.diag([1, -1, 1])
DIAGONAL = np.eye(3)[[1, 0, 2]]


def rotoreflection(fold):
    return Rotation.from_rotvec([0, 0, 2 * np.pi / fold]).as_matrix() @ ACROSS_AXIS


@pytest.mark.parametrize(
    ("name", "rotations", "improper"),
    [
        ("C1", "C1", None),
        ("D3", "D3", None),
        ("Cs", "C1", ACROSS_AXIS),
        ("Ci", "C1", INVERSION),
        *((f"C{n}v", f"C{n}", ALONG_AXIS) for n in (2, 3, 4)),
        *((f"C{n}h", f"C{n}", ACROSS_AXIS) for n in (2, 3, 4)),
        *((f"S{2 * n}", f"C{n}", rotoreflection(2 * n)) for n in (2, 3)),
        *((f"D{n}h", f"D{n}", ACROSS_AXIS) for n in (2, 3, 4, 5, 6)),
        *((f"D{n}d", f"D{n}", rotoreflection(2 * n)) for n in (2, 3, 4, 5, 6)),
        ("Td", "T", DIAGONAL),
        ("Th", "T", INVERSION),
        ("Oh", "O", INVERSION),
        ("Ih", "I", INVERSION),
    ],
)
def test_a_group_has_its_name_in_any_orientation(name, rotations, improper, rng):
    proper, frame = Rotation.create_group(rotations), Rotation.from_quat(rng.normal(size=4))
    cosets = {False: proper}
    if improper is not None:
        cosets[True] = Rotation.from_matrix(-improper) * proper
    group = [
        SimpleNamespace(h=h, mirror=mirror)
        for mirror, turns in cosets.items()
        for h in (frame * turns * frame.inv()).as_quat()[:, [3, 0, 1, 2]]
    ]
    assert point_group_name(rotation_group_name(group), group) == name


def test_the_tetrahedron_of_particles():
    assert Model().point_group(minimum("4a")) == "Td"
