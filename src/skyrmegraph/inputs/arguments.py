"""The arguments of the library's functions, as the types that the code within expects."""

import math
import os
import reprlib
from contextlib import suppress
from typing import Any

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import Floats, Integers
from skyrmegraph.model.structure import as_configuration, real_array
from skyrmegraph.quantum.spin import Sector
from skyrmegraph.search.stationary import Point

_FARTHEST_SITE = 1e9


def configuration(value: object) -> Floats:
    """A configuration (B, 7), from coordinates or from a Point."""
    return as_configuration(_real(value.coordinates if isinstance(value, Point) else value))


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
    if not len(rows) or np.abs(rows).max() > _FARTHEST_SITE:
        raise UserError(f"a cluster has at least one site, and all within {_FARTHEST_SITE:g}")
    if len(np.unique(rows, axis=0)) < len(rows):
        raise UserError("two sites coincide")
    return rows.astype(np.int64)


def sector(isospin: object, spin: object, parity: Any) -> Sector:
    """The sector of these quantum numbers, which may be numbers of any type."""
    if parity is not None and abs(_scalar(parity)) != 1:
        raise wrong("parity must be +1, -1 or None", parity)
    sign = None if parity is None else int(_scalar(parity))
    return Sector(number(isospin, "isospin"), number(spin, "spin"), sign)


def flag(value: object, name: str) -> bool:
    """True or False, as Python or numpy writes it."""
    if not isinstance(value, bool | np.bool_):
        raise wrong(f"{name} must be True or False", value)
    return bool(value)


def path(value: Any) -> str:
    """A file's path, from text or from a path object."""
    try:
        return os.fsdecode(value)
    except TypeError:
        raise wrong("expected the path of a file", value) from None


def number(value: Any, name: str) -> float:
    """A float, from anything that is one finite real number."""
    if not math.isfinite(scalar := _scalar(value)):
        raise wrong(f"{name} must be a finite number", value)
    return scalar


def _scalar(value: Any) -> float:
    """The value as a float; NaN unless it is one real number, which may be alone in an array."""
    try:
        return float(np.asarray(_real(value)).item())
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _real(value: Any) -> Any:
    """Drop an imaginary part of zero, which eigenvectors and roots often come with."""
    with suppress(TypeError, ValueError):
        if np.iscomplexobj(value) and not np.any(np.imag(value)):
            return np.real(value)
    return value


def wrong(expectation: str, value: object) -> UserError:
    """An error that shows, briefly, what was given instead."""
    return UserError(f"{expectation}, not {reprlib.repr(value)}")
