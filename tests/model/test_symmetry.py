import numpy as np
import pytest
from support import POTENTIAL, lattice_start, minimum, random_configuration

from skyrmegraph.model import lattice
from skyrmegraph.model.energy import energy_of
from skyrmegraph.model.operations import Operation
from skyrmegraph.model.structure import centred, is_one_cluster, mirrored, right_handed
from skyrmegraph.model.symmetry import (
    is_chiral,
    operations_between,
    proper,
    rotation_group_name,
    symmetries,
)


@pytest.mark.parametrize("baryons", [2, 3, 6, 13])
@pytest.mark.parametrize("mirror", [False, True])
def test_a_random_operation_is_recovered(rng, baryons, mirror):
    for _ in range(10):
        x = centred(random_configuration(rng, baryons))
        target = Operation.random(rng, baryons, mirror)(x)
        found = operations_between(x, target)
        assert mirror in [operation.mirror for operation in found]
        assert all(operation(x) == pytest.approx(target, abs=1e-9) for operation in found)


def test_equal_positions_with_one_other_orientation_do_not_match(rng):
    x = random_configuration(rng, 6)
    other = x.copy()
    other[3, 3:] = other[3, [4, 3, 6, 5]]
    assert not operations_between(x, other)


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("2a", "D2"),
        ("3a", "C3"),
        ("4a", "T"),
        ("5a", "C1"),
        ("5b", "C4"),
        ("6a", "O"),
        ("6b", "D2"),
        ("7b", "C2"),
        ("8a", "D3"),
    ],
)
def test_group_names_in_any_orientation(rng, name, group):
    x = minimum(name).coordinates
    assert rotation_group_name(symmetries(Operation.random(rng, len(x))(x))) == group


def test_the_signs_of_the_papers_7b_symmetry():
    """Section 5 of the paper: (g, h) = (j, -j) has sign -1, and so (j, j) has +1 as B is odd."""
    sites = [[1, 0, 0], [0, 0, -1], [-1, 0, 0], [0, 0, 1], [1, 1, 1], [-1, 1, -1], [0, 1, 0]]
    one, i, j, k = np.eye(4)
    x = np.hstack([2.9 * np.array(sites), [-j, one, -j, one, -k, k, i]])
    (turn,) = [element for element in proper(symmetries(x)) if abs(element.h[0]) < 0.5]
    assert abs(turn.g[2]) == pytest.approx(1)
    assert abs(turn.h[2]) == pytest.approx(1)
    assert turn.sign * turn.g[2] * turn.h[2] == pytest.approx(1)


def test_chirality_and_the_standard_hand(rng):
    x = random_configuration(rng, 5)
    assert is_chiral(symmetries(x))
    assert not is_chiral(symmetries(minimum("7a").coordinates))
    assert proper(operations_between(right_handed(x), right_handed(mirrored(x))))


def test_lattice_clusters_are_counted_up_to_symmetry():
    """Two bonds meet at 60, 90, 120 or 180 degrees, so there are four clusters of three."""
    assert [len(lattice.compact_clusters(n, 10**6)) for n in range(1, 4)] == [1, 1, 4]


def test_lattice_neighbours_attract():
    assert energy_of(POTENTIAL, lattice_start("4a")) == pytest.approx(
        -6 * POTENTIAL.bond_energy, abs=1e-6
    )


def test_a_detached_particle_is_noticed():
    x = lattice_start("5a")
    assert is_one_cluster(x, POTENTIAL.bond_length)
    x[4, :3] += 30
    assert not is_one_cluster(x, POTENTIAL.bond_length)
