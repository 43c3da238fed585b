import pytest

from skyrmegraph.field.rows import mixed, overlaps


@pytest.mark.parametrize("count", [0, 1, 4, 7])
def test_products_of_long_rows_are_those_of_numpy(count, rng):
    vectors, rows = (rng.normal(size=(n, 2500)).astype("f4") for n in (3, count))
    weights = rng.normal(size=(3, count))
    assert overlaps(vectors, rows) == pytest.approx(vectors.astype(float) @ rows.T, abs=1e-3)
    assert mixed(weights, rows, vectors.copy()) == pytest.approx(vectors + weights @ rows, abs=1e-5)
