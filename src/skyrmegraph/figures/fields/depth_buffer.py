"""Which triangle each pixel sees, and what the triangle's corners give it there."""

import math

import numpy as np

from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.native.compiled import hot

# A pixel on an edge belongs to both triangles, so that rounding leaves no gap between them.
_ON_THE_EDGE = 1e-9


def rasterised(
    points: Floats, triangles: Integers, values: Floats, side: int
) -> tuple[Floats, Floats]:
    """The height (side, side) of the highest triangle over each pixel, and its `values` there.

    The points (n, 3) have x and y in pixels, and each has a row of values. A pixel that no triangle
    covers has the height minus infinity.
    """
    heights = np.full((side, side), -np.inf)
    seen = np.zeros((side, side, values.shape[1]), np.float32)
    _draw(points, triangles, values, heights, seen)
    return heights, seen


@hot
def _draw(
    points: Floats, triangles: Integers, values: Floats, heights: Floats, out: Floats
) -> None:
    for triangle in range(len(triangles)):
        a, b, c = triangles[triangle, 0], triangles[triangle, 1], triangles[triangle, 2]
        ax, ay = points[a, 0], points[a, 1]
        bx, by, cx, cy = points[b, 0] - ax, points[b, 1] - ay, points[c, 0] - ax, points[c, 1] - ay
        area = bx * cy - by * cx
        if abs(area) < _ON_THE_EDGE:
            continue
        left, right = math.ceil(ax + min(0.0, bx, cx)), math.floor(ax + max(0.0, bx, cx))
        bottom, top = math.ceil(ay + min(0.0, by, cy)), math.floor(ay + max(0.0, by, cy))
        for y in range(max(bottom, 0), min(top + 1, len(heights))):
            for x in range(max(left, 0), min(right + 1, len(heights))):
                of_b = ((x - ax) * cy - (y - ay) * cx) / area
                of_c = ((y - ay) * bx - (x - ax) * by) / area
                of_a = 1 - of_b - of_c
                height = of_a * points[a, 2] + of_b * points[b, 2] + of_c * points[c, 2]
                if min(of_a, of_b, of_c) > -_ON_THE_EDGE and height > heights[y, x]:
                    heights[y, x] = height
                    for k in range(values.shape[1]):
                        out[y, x, k] = (
                            of_a * values[a, k] + of_b * values[b, k] + of_c * values[c, k]
                        )
