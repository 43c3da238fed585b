"""A field's values on a regular lattice, from an array, a file or a folder, and checked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.fields import skyrmions3d
from skyrmegraph.inputs.fields.numpy_files import lattice_steps, numpy_arrays
from skyrmegraph.inputs.fields.vti import parse_vti
from skyrmegraph.model.arrays import Floats

# Lets in a matrix that is typed to three decimals.
_DIRECTION_TOLERANCE = 2e-3
_FINEST, _WIDEST = 1e-6, 1e9
_COMPONENT = re.compile(r"sigma|(phi|pi|pion)s?_?[0-4xyz]?")

MOST_POINTS = 320**3
_FEWEST_ALONG_AXIS = 8
_LENGTH_TOLERANCE = 0.01
# Linear interpolation halves a vector only between neighbours that are 120 degrees apart.
_MENDABLE_LENGTH = 0.5
# Lets in the slow tail of a massless Skyrmion, cut off three radii out.
_BOUNDARY_TOLERANCE = 0.25


@dataclass(frozen=True, eq=False)
class Lattice:
    """Unit vectors (4, nx, ny, nz), sigma first, and the spacing along each axis."""

    values: Floats
    spacing: Floats
    mended: tuple[str, ...] = ()
    turn: Floats | None = None
    """The rotation that takes x, y and z to the axes, if these are at a slant."""
    as_stored: "Lattice | None" = None
    """The other reading of a file whose coordinates mirror it, but which does not need them."""

    @classmethod
    def checked(cls, values: ArrayLike, spacing: ArrayLike | None) -> "Lattice":
        """A checked lattice. Components come first or last, and the boundary shows sigma."""
        field, mended = checked_values(values)
        return cls(field, _spacing(spacing), mended)

    def facing(self, direction: Floats) -> "Lattice":
        """The lattice with its axes along these columns. Swaps and flips need no interpolation."""
        if not np.allclose(direction.T @ direction, np.eye(3), atol=_DIRECTION_TOLERANCE):
            raise UserError("the directions of the lattice's axes are not at right angles")
        if not np.allclose(direction, direction.round(), atol=_DIRECTION_TOLERANCE):
            if np.linalg.det(direction) > 0:
                return replace(self, turn=direction)
            return replace(self, values=self.values[:, ::-1], turn=direction * [-1, 1, 1])
        order = np.abs(direction).argmax(axis=1)
        backwards = tuple(1 + axis for axis in range(3) if direction[axis].sum() < 0)
        values = np.flip(self.values.transpose(0, *(1 + order)), backwards)
        return replace(self, values=values, spacing=self.spacing[order])


def read_lattice(path: Path, spacing: ArrayLike | None = None) -> Lattice:
    """The lattice in a file. A spacing that is given takes the place of the file's own."""
    try:
        if folder := skyrmions3d.folder_of(path):
            values, stated = skyrmions3d.read_folder(folder, MOST_POINTS)
            return Lattice.checked(values, stated if spacing is None else spacing)
        if path.suffix.lower() == ".vti":
            return _of_image(path, spacing)
        return _of_numpy(path, spacing)
    except OSError as error:
        raise UserError(error.strerror or str(error)) from None
    except MemoryError:
        raise UserError("the arrays do not fit in memory") from None


def _of_image(path: Path, spacing: ArrayLike | None) -> Lattice:
    arrays, stated, direction = parse_vti(path.read_bytes(), MOST_POINTS)
    if spacing is not None:
        return Lattice.checked(_field_among(arrays), spacing).facing(direction)
    return Lattice.checked(_field_among(arrays), np.abs(stated)).facing(direction * np.sign(stated))


def _of_numpy(path: Path, spacing: ArrayLike | None) -> Lattice:
    arrays, skipped = numpy_arrays(path)
    try:
        return _of_arrays(arrays, spacing)
    except UserError as problem:
        if not skipped:
            raise
        names = ", ".join(skipped)
        raise UserError(f"{problem}. Python objects are never read, here: {names}") from None


def _of_arrays(arrays: Mapping[str, Any], spacing: ArrayLike | None) -> Lattice:
    values = components_first(_field_among(arrays))
    named = {name.lower(): array for name, array in arrays.items()}
    stated = _spacing_among(named) if spacing is None else spacing
    found = lattice_steps(arrays, values.shape[1:], needed=stated is None)
    if not found:
        if stated is None and not {"dy", "dz"} & set(named):
            stated = named.get("dx")
        return Lattice.checked(values, stated)
    lengths = np.linalg.norm(found[0], axis=0)
    stored = Lattice.checked(values, lengths if stated is None else stated)
    direction = found[0] / lengths
    # The same three numbers may be stated for x, y and z, while the array has another order.
    agree = np.allclose(np.sort(stored.spacing), np.sort(lengths), rtol=1e-3)
    reordered = agree and not np.allclose(stored.spacing, lengths, rtol=1e-3)
    lattice = (replace(stored, spacing=lengths) if reordered else stored).facing(direction)
    if np.linalg.det(direction) < 0 and (stated is not None or len(found) > 1):
        return replace(lattice, as_stored=stored)
    return lattice


def _field_among(arrays: Mapping[str, Any]) -> Any:
    """The field among a file's arrays: one of four components, or sigma and the pions by name."""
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


def _spacing_among(named: Mapping[str, Any]) -> ArrayLike | None:
    if "spacing" in named:
        return named["spacing"]
    if {"dx", "dy", "dz"} <= set(named):
        return [named[name] for name in ("dx", "dy", "dz")]
    return None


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
    if steps.min() < _FINEST or steps.max() > _WIDEST:
        raise UserError(
            f"the spacing must be from {_FINEST:g} to {_WIDEST:g} in the model's units of length, "
            f"not {spacing}"
        )
    return np.broadcast_to(steps, 3).astype(float)


def _positive(numbers: Floats) -> bool:
    return bool((np.isfinite(numbers) & (numbers > 0)).all())


def checked_values(values: ArrayLike) -> tuple[Floats, tuple[str, ...]]:
    """Unit vectors (4, nx, ny, nz) with sigma first, and what was mended to get them."""
    field, mended = components_first(values), []
    _require_finite(field)
    lengths = np.sqrt(np.einsum("i...,i...", field, field, dtype=float))
    outside = _outside(lengths)
    lengths[outside] = 1
    misses = np.abs(lengths - 1)
    worst = (
        f"the field is not of unit length: at point {_argmax(misses)} "
        f"its length is {lengths.flat[misses.argmax()]:.4g}"
    )
    if misses.max() > _MENDABLE_LENGTH:
        raise UserError(worst)
    if misses.max() > _LENGTH_TOLERANCE:
        field = field / lengths
        mended.append(f"{worst}. Interpolation does that, so it was normalised")
    field = _sigma_first(field, ~outside & ~ndimage.binary_erosion(~outside))
    if outside.any():
        field = field.copy()
        field[0, outside] = 1
        mended.append(f"the field is zero at {outside.sum()} outer points, which count as vacuum")
    return field, tuple(mended)


def components_first(values: ArrayLike) -> Floats:
    """The array as (4, nx, ny, nz)."""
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


def _require_finite(field: Floats) -> None:
    wrong = ~np.isfinite(field).all(axis=0)
    if wrong.any():
        count, first = wrong.sum(), _argmax(wrong)
        raise UserError(f"the field is NaN or infinite at {count} of its points, first at {first}")


def _outside(lengths: Floats) -> NDArray[np.bool_]:
    """Which points are zeros joined to the boundary, as VTK leaves them beyond its data."""
    empty = lengths == 0
    if empty.all():
        raise UserError("the field is zero everywhere")
    return ndimage.binary_propagation(np.zeros_like(empty), mask=empty, border_value=1)


def _argmax(values: Any) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(values.argmax(), values.shape)))


def _sigma_first(field: Floats, on_boundary: NDArray[np.bool_]) -> Floats:
    boundary = field[:, on_boundary].astype(float)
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
