"""Mulliken's names for the real irreducible representations of point groups."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from skyrmegraph.model.arrays import Floats

# In radians, and in the cosine between two axes.
_CLOSE = 0.04


class PointGroup:
    """A body's symmetries (n, 3, 3), each as +-1 times an n-fold rotation about some axis.

    The body has these `weights` at these `points` (3, m), which are measured from its centre.
    """

    def __init__(self, elements: Floats, points: Floats, weights: Floats) -> None:
        signs = np.linalg.det(elements)
        turns = Rotation.from_matrix(signs[:, None, None] * elements).as_rotvec()
        angles = np.linalg.norm(turns, axis=1)
        self.proper, self.axes = signs > 0, turns / np.maximum(angles, _CLOSE)[:, None]
        self.folds = _folds(angles)
        self.reflections = ~self.proper & (self.folds == 2)
        # An improper element is also a rotation by this angle and a reflection.
        self.true_angles = np.where(self.proper, angles, np.pi - angles)
        self.orders = _folds(self.true_angles)
        main = self.axes[np.argmax(2 * self.folds + self.proper)]
        self.along = (np.abs(self.axes @ main) > 1 - _CLOSE) | (self.folds == 1)
        self.polyhedral = bool(((self.folds > 2) & ~self.along).any())
        # The eighth moment along each axis tells corners from sides, for up to eight corners.
        self.reaches = np.square(np.square(np.square(self.axes @ points))) @ weights

    def longest(self, chosen: NDArray[np.bool_]) -> int:
        """The index of the chosen element along whose axis the body reaches furthest."""
        return int(np.where(chosen, self.reaches, -1).argmax())


def irrep_name(group: PointGroup, characters: Floats) -> str:
    """The Mulliken symbol, such as E2g, of these characters of a group's elements.

    Where names depend on a choice of axis, or of a plane's normal, that along which the body
    reaches furthest is taken. So no name depends on how the body is turned.
    """
    size = round(characters.max())

    def odd(chosen: NDArray[np.bool_]) -> bool:
        return bool(chosen.any() and characters[group.longest(chosen)] < 0)

    inversion, across = ~group.proper & (group.folds == 1), group.along & group.reflections
    if inversion.any():
        ending = "u" if odd(inversion) else "g"
    elif across.any():
        ending = "''" if odd(across) else "'"
    else:
        ending = ""
    if group.polyhedral:
        highest = group.folds == group.folds.max()
        telling = highest & (group.proper if inversion.any() else True)
        number = ("2" if odd(telling) else "1") if group.folds.max() > 3 else ""
        plain = size not in (1, 3) or (size == 1 and group.folds.max() == 5)
        return "AETGH"[size - 1] + ("" if plain else number) + ending
    principal = group.along & (group.proper | (not ending))
    order = int(group.orders[principal].max())
    generator = principal & (np.abs(group.true_angles - 2 * np.pi / order) < _CLOSE)
    half_turns = group.proper & (group.folds == 2)
    if order == 2 and half_turns.sum() == 3:
        kept = half_turns & (characters > 0)
        rank = (group.reaches[half_turns] >= group.reaches[kept][0]).sum()
        return ("A" if kept.sum() == 3 else f"B{rank}") + ending
    if size == 2:
        cosine = np.clip(characters[group.longest(generator)] / 2, -1, 1)
        number = str(round(np.arccos(cosine) * order / (2 * np.pi))) if order > 4 else ""
        return "E" + number + ending
    sideways = half_turns & ~group.along
    sideways = sideways if sideways.any() else group.reflections & ~group.along
    number = ("2" if odd(sideways) else "1") if sideways.any() else ""
    return ("B" if order > 1 and odd(generator) else "A") + number + ending


def _folds(angles: Floats) -> Floats:
    """The order n of each rotation by 2 pi / n, and 0 for any other angle."""
    counts = np.round(2 * np.pi / np.where(angles < _CLOSE, 2 * np.pi, angles))
    return np.where((np.abs(2 * np.pi / counts - angles) < _CLOSE) | (counts == 1), counts, 0)
