"""The arguments of the library's functions, as the types that the code within expects."""

import math
import numbers
import os
import reprlib
from typing import Any

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import MAX_PARTICLES, Floats, Integers
from skyrmegraph.model.structure import as_configuration, real_array
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.search.stationary import Point

_FARTHEST_SITE = 1e9


def configuration(value: object) -> Floats:
    """From coordinates or a Point."""
    return as_configuration(value.coordinates if isinstance(value, Point) else value)


def point(value: object) -> Point:
    """A Point that is sound, even if it was put together by hand."""
    if not isinstance(value, Point):
        raise wrong("expected minima, as Model.relax returns them", value)
    return Point(number(value.energy, "the energy of a Point"), configuration(value))


def sites(value: object) -> Integers:
    """Distinct sites of the face-centred cubic lattice."""
    rows = real_array(value, "a cluster that is not a published name")
    if rows.shape[1:] != (3,) or (rows % 1).any() or (rows.sum(axis=1) % 2).any():
        raise UserError("sites are rows of three integers with an even sum")
    if not 1 <= len(rows) <= MAX_PARTICLES or np.abs(rows).max() > _FARTHEST_SITE:
        raise UserError(f"a cluster has 1 to {MAX_PARTICLES} sites, within {_FARTHEST_SITE:g}")
    if len(np.unique(rows, axis=0)) < len(rows):
        raise UserError("two sites coincide")
    return rows.astype(np.int64)


def sector(isospin: object, spin: object, parity: Any) -> Sector:
    """From any kind of number."""
    if parity is not None and not (isinstance(parity, numbers.Real) and parity in (1, -1)):
        raise wrong("parity must be +1, -1 or None", parity)
    sign = None if parity is None else 1 if parity == 1 else -1
    return Sector(number(isospin, "isospin"), number(spin, "spin"), sign)


def flag(value: object, name: str) -> bool:
    """Text is refused, since "no" would count as true."""
    if value is not None and not (
        isinstance(value, int | np.integer | np.bool_) and value in (0, 1)
    ):
        raise wrong(f"{name} must be True or False", value)
    return bool(value)


def path(value: Any) -> str:
    """From text or a path object."""
    try:
        return os.fsdecode(value)
    except TypeError:
        raise wrong("expected the path of a file", value) from None


def number(value: Any, name: str) -> float:
    """From anything that is one finite real number."""
    try:
        found = math.nan if np.ndim(value) or np.iscomplexobj(value) else float(value)
    except (TypeError, ValueError, OverflowError):
        found = math.nan
    if not math.isfinite(found):
        raise wrong(f"{name} must be a finite number", value)
    return found


def wrong(expectation: str, value: object) -> UserError:
    """An error that shows, briefly, what was given instead."""
    return UserError(f"{expectation}, not {reprlib.repr(value)}")
