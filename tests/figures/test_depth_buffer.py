"""The depth buffer, against planes whose heights are known everywhere."""

import numpy as np
import pytest

from skyrmegraph.figures.fields.depth_buffer import rasterised

SQUARE = np.array([[0, 1, 2], [0, 2, 3]])


def test_each_pixel_sees_the_higher_of_two_planes_that_cross():
    # Both overhang the picture, and the edge between their triangles runs through pixels.
    corners = np.array([[-3.0, -3], [12, -3], [12, 12], [-3, 12]])
    points = np.vstack([np.column_stack([corners, corners @ way]) for way in ([1, 0], [-1, 1.9])])
    heights, seen = rasterised(points, np.vstack([SQUARE, 4 + SQUARE]), points, 8)
    y, x = np.indices((8, 8))
    assert heights == pytest.approx(np.maximum(x, 1.9 * y - x))
    assert seen == pytest.approx(np.dstack([x, y, heights]), abs=1e-5)


def test_a_pixel_outside_every_triangle_stays_empty():
    points = np.array([[0.5, 0.5, 1], [4.2, 0.5, 1], [0.5, 4.2, 1]])
    heights, _ = rasterised(points, np.array([[0, 1, 2], [0, 1, 1]]), points, 6)
    y, x = np.indices((6, 6))
    assert np.array_equal(np.isfinite(heights), (x > 0) & (y > 0) & (x + y < 4.7))
