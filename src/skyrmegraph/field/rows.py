"""Matrix products of tangent vectors, which are a few long rows in single precision."""

import numpy as np

from skyrmegraph.field.kernels.rows import add_mixtures, add_overlaps
from skyrmegraph.model.arrays import Floats


def overlaps(vectors: Floats, rows: Floats) -> Floats:
    """The product of each vector with each row, as a matrix in double precision."""
    result = np.zeros((len(vectors), len(rows)))
    add_overlaps(_single(vectors), _single(rows), result)
    return result


def mixed(weights: Floats, rows: Floats, onto: Floats | None = None) -> Floats:
    """The sums of the rows with each row of weights. They may be added `onto` others, in place."""
    result = np.zeros((len(weights), rows.shape[1]), np.float32) if onto is None else onto
    padded = np.zeros((len(weights), len(rows) + 3), np.float32)
    padded[:, : len(rows)] = weights
    add_mixtures(padded, _single(rows), result)
    return result


def _single(rows: Floats) -> Floats:
    return np.ascontiguousarray(rows, np.float32)
