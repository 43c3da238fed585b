import numpy as np
import pytest
from support import OLDER_SURFACE, explored

from skyrmegraph.model.symmetry import SAME_PLACE, operations_between, symmetries


@pytest.mark.parametrize("baryons", [3, 4, 5, 6])
def test_the_symmetries_of_every_point_are_distinct_and_closed(rng, baryons):
    """Elements are told apart by what they do to a configuration that has no symmetry."""
    ranked, probe = explored(baryons), rng.normal(size=(baryons, 7))
    for point in (*ranked.minima, *ranked.saddles):
        group = symmetries(point.coordinates)
        images = np.array([element(probe) for element in group])
        for element in group:
            same = np.abs(element(images)[:, None] - images).max(axis=(2, 3)) < 1e-2
            assert (same.sum(axis=1) == 1).all()
            signs = np.array([other.sign for other in group])
            # (g, h) and its negatives differ by a flip of every particle, which is even for even B.
            assert baryons % 2 or (signs[same.argmax(axis=1)] == element.sign * signs).all()


def test_a_linear_shape_lists_each_symmetry_once():
    linear = explored(5, OLDER_SURFACE).minima[4].coordinates
    assert np.linalg.matrix_rank(linear[:, :3], tol=1e-4) == 1
    assert len(symmetries(linear)) == 8


def test_symmetries_at_the_edge_of_the_tolerance_still_form_a_group(rng):
    tetrahedron, probe, dropped = explored(4).minima[0].coordinates, rng.normal(size=(4, 7)), 0
    for _ in range(30):
        x = tetrahedron.copy()
        x[:, :3] += rng.normal(scale=SAME_PLACE / 4, size=(4, 3))
        group = symmetries(x)
        images = np.array([element(probe) for element in group])[..., :3]
        for element in group:
            products = np.array([element(other(probe)) for other in group])[..., :3]
            assert np.abs(products[:, None] - images).max(axis=(2, 3)).min(axis=1).max() < 0.05
        assert 24 % len(group) == 0
        dropped += 24 % len(operations_between(x, x)) != 0
    assert dropped
