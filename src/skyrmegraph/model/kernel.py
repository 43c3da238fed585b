"""Energy and gradient, four pairs at a time.

Pairs go through three short loops (geometry, table look-up, forces) that hand their results
on in scratch space. One long loop would stall on its square root and its table look-up.

The forces loop works with torques. Turning particle a by q -> exp(alpha) q changes
Q = (w, v) by (-alpha.v, w alpha + alpha x v), and turning b changes it by
(beta.v, -w beta + beta x v), so a pair needs only w, v and the unit vector n.

The density round each particle is summed in the spare lane of its torque. Only then can the forces
of a density term be found, in one more pass over the pairs.
"""

from typing import Any

import numpy as np

from skyrmegraph.model.arrays import MAX_PARTICLES, Floats
from skyrmegraph.model.potential import HAS_DENSITY, INTERVALS, R_MIN, STEP
from skyrmegraph.native.compiled import hot, inner
from skyrmegraph.native.lanes import (
    clip,
    floor,
    load,
    pack,
    scratch,
    sqrt,
    store,
    total,
    transpose,
)

# Particles are copied to rows of eight doubles, so that loads are aligned, and these are the rows
# of each pair. In this order the pairs of B particles are the first B (B - 1) / 2, whatever B is.
# The last block runs on into pairs with two extra rows, whose terms are then set to zero.
_ROWS = MAX_PARTICLES + 2
_FIRST, _SECOND = (8 * side.astype(np.uint16) for side in np.tril_indices(_ROWS, -1))

# Scratch space of one block of four pairs: where each vector starts.
_N, _INVERSE_R, _W, _V, _ROW, _T, _TERMS, _SLOPES, _BLOCK = 0, 12, 16, 20, 32, 36, 40, 56, 72
_CHUNK = 128
_FAR = 1e30
_BLOCK_SPACE = _BLOCK * _CHUNK // 4
_ROW_SPACE = 8 * _ROWS
_PAIR_SPACE = _ROWS * (_ROWS - 1) // 2


@inner
def _pair_rows(rows: Any, pair: int) -> tuple[Any, Any, Any]:
    a, b = _FIRST[np.uint64(pair)], _SECOND[np.uint64(pair)]
    return load(rows, a) - load(rows, b), load(rows, a + 4), load(rows, b + 4)


@inner
def _geometry(rows: Any, pair: int, blocks: Any, at: int) -> None:
    i, j = _pair_rows(rows, pair), _pair_rows(rows, pair + 1)
    k, m = _pair_rows(rows, pair + 2), _pair_rows(rows, pair + 3)
    d1, d2, d3, _ = transpose(i[0], j[0], k[0], m[0])
    r = sqrt(d1 * d1 + d2 * d2 + d3 * d3)
    inverse_r = 1.0 / r
    scaled_r = (r - R_MIN) * (1 / STEP)
    row = floor(clip(scaled_r, 0.0, INTERVALS))
    store(blocks, at + _ROW, row)
    store(blocks, at + _T, scaled_r - row)
    store(blocks, at + _INVERSE_R, inverse_r)
    store(blocks, at + _N, d1 * inverse_r)
    store(blocks, at + _N + 4, d2 * inverse_r)
    store(blocks, at + _N + 8, d3 * inverse_r)
    a0, a1, a2, a3 = transpose(i[1], j[1], k[1], m[1])
    b0, b1, b2, b3 = transpose(i[2], j[2], k[2], m[2])
    store(blocks, at + _W, a0 * b0 + a1 * b1 + a2 * b2 + a3 * b3)
    store(blocks, at + _V, a1 * b0 - a0 * b1 - a2 * b3 + a3 * b2)
    store(blocks, at + _V + 4, a2 * b0 - a0 * b2 - a3 * b1 + a1 * b3)
    store(blocks, at + _V + 8, a3 * b0 - a0 * b3 - a1 * b2 + a2 * b1)


@inner
def _look_up(table: Floats, blocks: Any, at: int, lane: int) -> None:
    """Interpolate one pair's four radial terms. They share a vector, which avoids a gather."""
    row, t = 16 * int(blocks[at + _ROW + lane]), blocks[at + _T + lane]
    cubic = load(table, row + 12)
    quadratic = cubic * t + load(table, row + 8)
    linear = quadratic * t + load(table, row + 4)
    store(blocks, at + _TERMS + 4 * lane, linear * t + load(table, row))
    store(blocks, at + _SLOPES + 4 * lane, (cubic * t + quadratic) * t + linear)


@inner
def _columns(blocks: Any, at: int) -> Any:
    return transpose(
        load(blocks, at), load(blocks, at + 4), load(blocks, at + 8), load(blocks, at + 12)
    )


@inner
def _add_pair(sums: Any, pair: int, force: Any, twist: Any, shared: Any) -> None:
    a, b = _FIRST[np.uint64(pair)], _SECOND[np.uint64(pair)]
    store(sums, a, load(sums, a) + force)
    store(sums, b, load(sums, b) - force)
    store(sums, a + 4, load(sums, a + 4) + (shared + twist))
    store(sums, b + 4, load(sums, b + 4) + (shared - twist))


@inner
def _forces(blocks: Any, at: int, pair: int, sums: Any) -> Any:
    """Add the block's forces and torques to `sums`; return its four energies."""
    base, of_w, of_p, density = _columns(blocks, at + _TERMS)
    zero = pack(0.0, 0.0, 0.0, 0.0)
    base_slope, of_w_slope, of_p_slope, _ = _columns(blocks, at + _SLOPES)
    n1, n2, n3 = load(blocks, at + _N), load(blocks, at + _N + 4), load(blocks, at + _N + 8)
    v1, v2, v3 = load(blocks, at + _V), load(blocks, at + _V + 4), load(blocks, at + _V + 8)
    w, p = load(blocks, at + _W), v1 * n1 + v2 * n2 + v3 * n3
    by_w, by_p = 2.0 * w * of_w, 2.0 * p * of_p
    along_v = by_p * load(blocks, at + _INVERSE_R)
    along_n = (base_slope + w * w * of_w_slope + p * p * of_p_slope) * (1 / STEP) - along_v * p
    force = transpose(
        along_n * n1 + along_v * v1, along_n * n2 + along_v * v2, along_n * n3 + along_v * v3, zero
    )
    by_pw = by_p * w
    twist = transpose(by_pw * n1 - by_w * v1, by_pw * n2 - by_w * v2, by_pw * n3 - by_w * v3, zero)
    shared = transpose(
        by_p * (v2 * n3 - v3 * n2), by_p * (v3 * n1 - v1 * n3), by_p * (v1 * n2 - v2 * n1), density
    )
    _add_pair(sums, pair, force[0], twist[0], shared[0])
    _add_pair(sums, pair + 1, force[1], twist[1], shared[1])
    _add_pair(sums, pair + 2, force[2], twist[2], shared[2])
    _add_pair(sums, pair + 3, force[3], twist[3], shared[3])
    return base + w * w * of_w + p * p * of_p


@inner
def _keep_density(blocks: Any, at: int, pair: int, densities: Any, pulls: Any) -> None:
    """Keep the block's d(r), and d'(r) / r, for `_density_term`."""
    store(densities, pair, _columns(blocks, at + _TERMS)[3])
    store(pulls, pair, _columns(blocks, at + _SLOPES)[3] * load(blocks, at + _INVERSE_R))


@inner
def _both_densities(sums: Any, pair: int) -> Any:
    """A vector whose last lane is the sum of the densities round the two particles."""
    return load(sums, _FIRST[np.uint64(pair)] + 4) + load(sums, _SECOND[np.uint64(pair)] + 4)


@inner
def _pull_pair(rows: Any, sums: Any, pair: int, strength: Any) -> None:
    a, b = _FIRST[np.uint64(pair)], _SECOND[np.uint64(pair)]
    force = strength * (load(rows, a) - load(rows, b))
    store(sums, a, load(sums, a) + force)
    store(sums, b, load(sums, b) - force)


@inner
def _density_term(pair: int, rows: Any, densities: Any, pulls: Any, sums: Any) -> Any:
    """Add a block's forces from the density term to `sums`; return its four energies.

    A pair's energy is its d(r) times the density that all other particles give the two.
    """
    i, j = _both_densities(sums, pair), _both_densities(sums, pair + 1)
    k, m = _both_densities(sums, pair + 2), _both_densities(sums, pair + 3)
    own = load(densities, pair)
    others = transpose(i, j, k, m)[3] - 2.0 * own
    strength = (2 / STEP) * others * load(pulls, pair)
    each = transpose(strength, strength, strength, strength)
    _pull_pair(rows, sums, pair, each[0])
    _pull_pair(rows, sums, pair + 1, each[1])
    _pull_pair(rows, sums, pair + 2, each[2])
    _pull_pair(rows, sums, pair + 3, each[3])
    return own * others


@hot
def energy_gradient(table: Floats, x: Floats, gradient: Floats) -> float:
    """Return the energy and fill `gradient` (B, 7), which is tangent to each S^3."""
    if len(x) > MAX_PARTICLES:
        return np.nan
    blocks, rows, sums = scratch(_BLOCK_SPACE, x), scratch(_ROW_SPACE, x), scratch(_ROW_SPACE, x)
    densities, pulls = scratch(_PAIR_SPACE, x), scratch(_PAIR_SPACE, x)
    zero = energies = pack(0.0, 0.0, 0.0, 0.0)
    for a in range(len(x) + 2):
        store(rows, 8 * a, load(x, 7 * a) if a < len(x) else pack(_FAR, a, 0.0, 0.0))
        store(rows, 8 * a + 4, load(x, 7 * a + 3) if a < len(x) else zero)
        store(sums, 8 * a, zero)
        store(sums, 8 * a + 4, zero)
    all_pairs = len(x) * (len(x) - 1) // 2
    for start in range(0, all_pairs, _CHUNK):
        pairs = min(_CHUNK, all_pairs - start)
        count = (pairs + 3) >> 2
        for block in range(count):
            _geometry(rows, start + 4 * block, blocks, _BLOCK * block)
        for block in range(count):
            for lane in range(4):
                _look_up(table, blocks, _BLOCK * block, lane)
        for spare in range(pairs, 4 * count):
            store(blocks, _BLOCK * (count - 1) + _TERMS + 4 * (spare & 3), zero)
            store(blocks, _BLOCK * (count - 1) + _SLOPES + 4 * (spare & 3), zero)
        for block in range(count):
            energies = energies + _forces(blocks, _BLOCK * block, start + 4 * block, sums)
        for block in range(count if table[HAS_DENSITY] else 0):
            _keep_density(blocks, _BLOCK * block, start + 4 * block, densities, pulls)
    for pair in range(0, all_pairs if table[HAS_DENSITY] else 0, 4):
        energies = energies + _density_term(pair, rows, densities, pulls, sums)
    for a in range(len(x)):
        q0, q1, q2, q3 = x[a, 3], x[a, 4], x[a, 5], x[a, 6]
        store(gradient, 7 * a, load(sums, 8 * a))
        turned = (
            sums[8 * a + 4] * pack(-q1, q0, -q3, q2)
            + sums[8 * a + 5] * pack(-q2, q3, q0, -q1)
            + sums[8 * a + 6] * pack(-q3, -q2, q1, q0)
        )
        store(gradient, 7 * a + 3, turned)
    return float(total(energies))
