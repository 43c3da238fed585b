"""Elimination in blocks against dense linear algebra."""

import networkx as nx
import numpy as np
import pytest

from skyrmegraph.quantum.blocks import Pattern, eliminate, substitute


@pytest.mark.parametrize(("size", "imaginary"), [(1, 0), (9, 0), (2, 1j)])
@pytest.mark.parametrize("levels_under", [0, 5])
def test_it_solves_and_counts_as_dense_algebra_does(size, imaginary, levels_under, rng):
    links = nx.to_numpy_array(nx.gnm_random_graph(30, 45, seed=size)) + np.eye(30)
    real, other = rng.normal(size=(2, 30 * size, 30 * size))
    matrix = (real + imaginary * other) * np.kron(links, np.ones((size, size)))
    matrix += matrix.conj().T
    levels = np.append(-99, np.linalg.eigvalsh(matrix))
    matrix -= levels[levels_under : levels_under + 2].mean() * np.eye(len(matrix))

    pattern = Pattern.of(*links.nonzero())
    order = np.argsort(pattern.places)
    columns = np.repeat(np.arange(30), np.diff(pattern.starts))
    blocks = matrix.reshape(30, size, 30, size)[order[pattern.rows], :, order[columns]].copy()
    assert eliminate(pattern.starts, pattern.rows, blocks) == levels_under

    force = rng.normal(size=(30, size)).astype(matrix.dtype)
    x = force[order]
    substitute(pattern.starts, pattern.rows, blocks, x, np.empty_like(x[0]))
    assert x[pattern.places].ravel() == pytest.approx(np.linalg.solve(matrix, force.ravel()))
