"""The rotations that roughly take one field to another, from spherical harmonics on shells.

Every rotation is scored at once, so nothing rests on principal axes, which a cube does not have.
"""

import math
from functools import cache

import numpy as np
from scipy import fft, linalg, ndimage

from skyrmegraph.field.field import VACUUM, Field
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import from_rotation_vector, multiply
from skyrmegraph.quantum.spin import Matrix, representation

_SHELLS = 8
# A perfect match scores 1, and more than this at the nearest rotation that is tried.
_PROMISING = 0.6
_Y, _Z = np.eye(3)[1:]


class Harmonics:
    """A field's spherical harmonics on shells round a centre, to the order that B needs."""

    def __init__(self, field: Field, centre: Floats, radius: float, baryons: int) -> None:
        self._l_max = l_max = max(10, math.ceil(2.5 * math.sqrt(baryons)))
        radii = (np.arange(_SHELLS) + 0.5) * radius / _SHELLS
        directions, projection = _sphere(l_max)
        points = directions[:, None] * radii[:, None, None] + centre[:, None, None, None]
        rings = fft.fft((field.at(points) - VACUUM) * radii[:, None, None])
        parts = np.einsum("csrm,lrm->lmcs", rings[..., _orders(l_max)], projection, optimize=True)
        # With the components made orthonormal, an isorotation leaves the score unchanged.
        gram = np.einsum("lmcs,lmds->cd", parts.conj(), parts).real
        gram[0, 1:] = gram[1:, 0] = 0
        sizes, axes = linalg.eigh(gram)
        self._parts = axes / np.sqrt(sizes) @ axes.T @ parts

    def rotations_onto(self, other: "Harmonics", mirror: bool) -> tuple[Floats, Floats]:
        """The scores and quaternions h at which the overlap with another field has a peak."""
        l_max, parts = self._l_max, self._parts
        if mirror:
            parts = parts * (-1) ** np.arange(l_max + 1)[:, None, None, None]
        tilts, wigner, phases = _euler_grid(l_max)
        products = np.einsum("lmcs,lnds->mnlcd", other._parts.conj(), parts, optimize=True)
        pairs = np.concatenate(
            [products[..., :1, 0], products[..., 1:, 1:].reshape(*products.shape[:3], 9)], axis=-1
        )
        turned = (wigner @ np.ascontiguousarray(pairs, np.complex64).view(np.float32)).view(
            np.complex64
        )
        once = (phases @ turned.reshape(len(turned), -1)).reshape(len(phases), len(turned), -1)
        overlaps = (phases @ once).real.reshape(len(phases), len(phases), len(tilts), -1)
        scores = np.einsum("abtk,abtk->tab", overlaps, overlaps) / 4
        highest = ndimage.maximum_filter(scores, 3, mode=("nearest", "wrap", "wrap"))
        peaks = tilt, first, last = np.nonzero((scores == highest) & (scores > _PROMISING))
        about_z = from_rotation_vector(np.outer(_turns(len(phases)), _Z))
        return scores[peaks], multiply(about_z[first], multiply(tilts[tilt], about_z[last]))


def _orders(l_max: int) -> Matrix:
    return np.arange(l_max, -l_max - 1, -1)


def _turns(count: int) -> Floats:
    return 2 * np.pi * np.arange(count) / count


def _wigner(l_max: int, tilts: Floats) -> Floats:
    """Wigner's d(l, tilt, m, n) for rotations about y, padded with zeros to the largest size."""
    return np.array(
        [
            np.pad(representation(k, tilts).real, ((0, 0), (l_max - k,) * 2, (l_max - k,) * 2))
            for k in range(l_max + 1)
        ]
    )


@cache
def _sphere(l_max: int) -> tuple[Floats, Floats]:
    """Directions (3, rings, turns), and the weights (l, ring, m) that project on each harmonic."""
    heights, weights = np.polynomial.legendre.leggauss(2 * l_max)
    across = np.outer(np.sqrt(1 - heights**2), np.exp(1j * _turns(4 * l_max)))
    directions = np.array(np.broadcast_arrays(across.real, across.imag, heights[:, None]))
    legendre = _wigner(l_max, from_rotation_vector(np.outer(np.arccos(heights), _Y)))[..., l_max]
    norms = np.sqrt(2 * np.arange(l_max + 1) + 1)
    return directions, legendre * weights[:, None] * norms[:, None, None]


@cache
def _euler_grid(l_max: int) -> tuple[Floats, Floats, Matrix]:
    """A grid of Euler angles: the tilts, their d (m, n, tilt, l), and the other angles' phases."""
    count = 2 * l_max
    tilts = from_rotation_vector(np.outer((np.arange(count) + 0.5) * np.pi / count, _Y))
    phases = np.exp(-1j * np.outer(_turns(2 * count), _orders(l_max)))
    wigner = np.ascontiguousarray(_wigner(l_max, tilts).transpose(2, 3, 1, 0), np.float32)
    return tilts, wigner, phases.astype(np.complex64)
