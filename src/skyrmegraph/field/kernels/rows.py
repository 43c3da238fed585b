"""Products and sums of a few very long rows, taken a stretch at a time to stay in the cache.

BLAS first copies such matrices into blocks of its own, which takes several times as long.
"""

from skyrmegraph.model.arrays import Floats
from skyrmegraph.native.compiled import hot, inner

_STRETCH = 1024


@inner
def _four(rows: Floats, j: int, part: slice) -> tuple[Floats, Floats, Floats, Floats]:
    """A stretch of four rows from the j-th on. The last row stands in for any that are lacking."""
    last = len(rows) - 1
    k, m, n = min(j + 1, last), min(j + 2, last), min(j + 3, last)
    return rows[j][part], rows[k][part], rows[m][part], rows[n][part]


@hot
def add_overlaps(vectors: Floats, rows: Floats, out: Floats) -> None:
    """out += vectors @ rows.T. The stretches are added up in the precision of `out`."""
    for start in range(0, rows.shape[1], _STRETCH):
        part = slice(start, start + _STRETCH)
        for j in range(0, len(rows), 4):
            a, b, c, d = _four(rows, j, part)
            for i in range(len(vectors)):
                v = vectors[i][part]
                with_a = with_b = with_c = with_d = v.dtype.type(0)
                for n in range(len(v)):
                    with_a += v[n] * a[n]
                    with_b += v[n] * b[n]
                    with_c += v[n] * c[n]
                    with_d += v[n] * d[n]
                four = with_a, with_b, with_c, with_d
                for k in range(min(4, len(rows) - j)):
                    out[i, j + k] += four[k]


@hot
def add_mixtures(weights: Floats, rows: Floats, out: Floats) -> None:
    """out += weights @ rows. The weights are padded with zeros to a multiple of four columns."""
    for start in range(0, rows.shape[1], _STRETCH):
        part = slice(start, start + _STRETCH)
        for j in range(0, len(rows), 4):
            a, b, c, d = _four(rows, j, part)
            for i in range(len(out)):
                v, w = out[i][part], weights[i]
                of_a, of_b, of_c, of_d = w[j], w[j + 1], w[j + 2], w[j + 3]
                for n in range(len(v)):
                    v[n] += of_a * a[n] + of_b * b[n] + of_c * c[n] + of_d * d[n]
