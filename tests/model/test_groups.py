import numpy as np
import pytest
from support import OLDER_SURFACE, explored

from skyrmegraph.model.symmetry import symmetries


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
