"""A field's values on a regular lattice, from an array or from a .npy, .npz or .vti file."""

import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.fields.vti import parse_vti
from skyrmegraph.model.arrays import Floats

MOST_POINTS = 320**3
_FEWEST_ALONG_AXIS = 8
_LENGTH_TOLERANCE = 0.01
# Lets in the slow tail of a massless Skyrmion, cut off three radii out.
_BOUNDARY_TOLERANCE = 0.25
_COMPONENT = re.compile(r"sigma|(phi|pi|pion)s?_?[0-4xyz]?")


@dataclass(frozen=True, eq=False)
class Lattice:
    """Unit vectors (4, nx, ny, nz), sigma first, and the spacing along each axis."""

    values: Floats
    spacing: Floats

    @classmethod
    def checked(cls, values: ArrayLike, spacing: ArrayLike | None) -> "Lattice":
        """Components may come first or last, and so may sigma, which the boundary shows."""
        field = _components_first(values)
        _require_unit_length(field)
        return cls(_sigma_first(field), _spacing(spacing))


def read_lattice(path: Path, spacing: ArrayLike | None = None) -> Lattice:
    """The lattice in a file. A spacing that is given takes the place of the file's own."""
    stated: ArrayLike | None
    try:
        if path.suffix.lower() == ".vti":
            arrays, stated = parse_vti(path.read_bytes(), MOST_POINTS)
            values = _field_among(arrays)
        else:
            arrays = _numpy_arrays(path)
            values = _field_among(arrays)
            stated = _spacing_among(arrays, values) if spacing is None else None
    except OSError as error:
        raise UserError(error.strerror or str(error)) from None
    except MemoryError:
        raise UserError("the arrays do not fit in memory") from None
    return Lattice.checked(values, stated if spacing is None else spacing)


def _numpy_arrays(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            loaded = np.load(file, allow_pickle=False)
            return {"field": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    except (ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        raise UserError(
            "this is cut short, damaged, or not plain arrays as numpy.save and numpy.savez write"
        ) from None


def _field_among(arrays: Mapping[str, Any]) -> Any:
    """One array of four components, or sigma and the pions under their usual names."""
    shapes = {name: np.shape(array) for name, array in arrays.items()}
    whole = [name for name, shape in shapes.items() if len(shape) == 4 and 4 in shape[::3]]
    usual = [name for name in shapes if name.lower() in ("field", "phi")]
    for names in ([name for name in whole if name in usual], whole):
        if len(names) == 1:
            return arrays[names[0]]
    parts: list[Any] = []
    for name in sorted(filter(lambda name: _COMPONENT.fullmatch(name.lower()), shapes), key=_order):
        if len(shapes[name]) == 3:
            parts.append(arrays[name])
        elif len(shapes[name]) == 4 and 3 in shapes[name][::3]:
            parts.extend(np.moveaxis(arrays[name], 0 if shapes[name][0] == 3 else 3, 0))
    if len(parts) == 4 and len({part.shape for part in parts}) == 1:
        return np.array(parts)
    if len(usual) == 1:
        return arrays[usual[0]]
    found = ", ".join(f"{name} {shape}" for name, shape in shapes.items()) or "none"
    raise UserError(
        "expected one real array of four components, or one called field, or sigma and pion; "
        f"the arrays are: {found}"
    )


def _order(name: str) -> tuple[bool, str]:
    return name.lower() != "sigma", name.lower()


def _spacing_among(arrays: Mapping[str, Any], values: Any) -> ArrayLike | None:
    named = {name.lower(): array for name, array in arrays.items()}
    if "spacing" in named:
        return named["spacing"]
    if {"dx", "dy", "dz"} <= set(named):
        return [named[name] for name in ("dx", "dy", "dz")]
    if {"x", "y", "z"} <= set(named):
        counts = _components_first(values).shape[1:]
        return [_step(name, named[name], n) for name, n in zip("xyz", counts, strict=True)]
    return None if {"dy", "dz"} & set(named) else named.get("dx")


def _step(name: str, coordinates: Any, count: int) -> float:
    if np.shape(coordinates) != (count,) or coordinates.dtype.kind not in "fiu":
        raise UserError(f"{name} must list the field's {count} coordinates along that axis")
    steps = np.diff(coordinates.astype(float))
    if not np.allclose(steps, steps.mean(), rtol=1e-3, atol=0):
        raise UserError(f"{name} is not evenly spaced")
    return float(steps.mean())


def _spacing(spacing: ArrayLike | None) -> Floats:
    if spacing is None:
        raise UserError(
            "the spacing of the lattice is not stated; give spacing, in the model's units of length"
        )
    try:
        steps = np.asarray(spacing).ravel()
    except ValueError:
        steps = np.empty(0)
    if steps.dtype.kind not in "fiu" or len(steps) not in (1, 3) or not _positive(steps):
        raise UserError(f"the spacing must be one positive number or three, not {spacing}")
    return np.broadcast_to(steps, 3).astype(float)


def _positive(numbers: Floats) -> bool:
    return bool((np.isfinite(numbers) & (numbers > 0)).all())


def _components_first(values: ArrayLike) -> Floats:
    try:
        array = np.asarray(values)
    except ValueError:
        raise UserError("a field is an array, but these rows differ in length") from None
    if array.dtype.kind not in "fiu":
        raise UserError(f"a field holds real numbers, not {array.dtype}")
    if array.ndim != 4 or 4 not in array.shape[::3]:
        raise UserError(
            f"a field has the shape (4, nx, ny, nz) or (nx, ny, nz, 4), not {array.shape}"
        )
    field = array if array.shape[0] == 4 else np.moveaxis(array, 3, 0)
    if min(field.shape[1:]) < _FEWEST_ALONG_AXIS:
        raise UserError(
            f"a field needs {_FEWEST_ALONG_AXIS} points along each axis, "
            f"but the shape is {array.shape}"
        )
    if field[0].size > MOST_POINTS:
        raise UserError(f"the field has more than the limit of {MOST_POINTS:,} points")
    return field


def _require_unit_length(field: Floats) -> None:
    wrong = ~np.isfinite(field).all(axis=0)
    if wrong.any():
        raise UserError(
            f"the field is NaN or infinite at {wrong.sum()} of its points, first at {_place(wrong)}"
        )
    lengths = np.sqrt(np.einsum("i...,i...", field, field, dtype=float))
    misses = np.abs(lengths - 1)
    if misses.max() > _LENGTH_TOLERANCE:
        raise UserError(
            f"the field is not of unit length: at point {_place(misses)} "
            f"its length is {lengths.flat[misses.argmax()]:.4g}"
        )


def _place(values: Any) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(values.argmax(), values.shape)))


def _sigma_first(field: Floats) -> Floats:
    faces = [np.take(field, [0, -1], axis).reshape(4, -1) for axis in (1, 2, 3)]
    boundary = np.hstack(faces).astype(float)
    mean = boundary.mean(axis=1)
    sigma = 0 if mean[0] >= mean[3] else 3
    if mean[sigma] < 0.5:
        raise UserError(
            "the boundary must be the vacuum, (1, 0, 0, 0) or with sigma last (0, 0, 0, 1), "
            f"but its mean is {tuple((mean.round(2) + 0).tolist())}"
        )
    pions = np.linalg.norm(np.delete(boundary, sigma, 0), axis=0)
    angle = np.arctan2(pions, boundary[sigma]).max()
    if angle > _BOUNDARY_TOLERANCE:
        raise UserError(
            f"the boundary is not the vacuum: it is up to {angle:.2f} radians away, and "
            f"{_BOUNDARY_TOLERANCE} is allowed; sample the field in a larger box"
        )
    return np.roll(field, 1, axis=0) if sigma else field
