"""The arrays of a .npy or .npz file, and the lattice that their coordinates describe."""

import zipfile
import zlib
from collections.abc import Mapping
from itertools import permutations
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from skyrmegraph.errors import UserError
from skyrmegraph.model.arrays import Floats

_EVENNESS = 1e-3


def numpy_arrays(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The arrays by name, and the names of those that hold Python objects and are left out.

    Nothing is unpickled, since that could run code.
    """
    try:
        with path.open("rb") as file:
            if _holds_objects(file):
                return {}, ["the whole file"]
            file.seek(0)
            loaded = np.load(file, allow_pickle=False)
            if isinstance(loaded, np.ndarray):
                return {"field": loaded}, []
            skipped = []
            for member in loaded.zip.namelist():
                with loaded.zip.open(member) as stream:
                    if _holds_objects(stream):
                        skipped.append(member.removesuffix(".npy"))
            return {name: loaded[name] for name in loaded if name not in skipped}, skipped
    except (ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        raise UserError(
            "this is cut short, damaged, or not plain arrays as numpy.save and numpy.savez write"
        ) from None


def _holds_objects(stream: IO[bytes]) -> bool:
    if stream.read(len(npy.MAGIC_PREFIX)) != npy.MAGIC_PREFIX:
        return False
    stream.seek(0)
    first_version = npy.read_magic(stream) == (1, 0)
    header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    return bool(header(stream)[2].hasobject)


def lattice_steps(arrays: Mapping[str, Any], counts: tuple[int, ...], needed: bool) -> list[Floats]:
    """Matrices whose columns are the lattice's steps: one from meshes, then one from lists.

    Coordinates that fit no lattice are passed over, unless some are `needed` and none fit.
    """
    found, problems = [], []
    arrays = {name: _flat_if_a_list(array) for name, array in arrays.items()}
    for rank in (3, 1):
        named = {name.lower(): array for name, array in arrays.items() if np.ndim(array) == rank}
        if set("xyz") <= set(named):
            given = [named[name] for name in "xyz"]
            try:
                found.append(_steps(given if rank == 3 else _as_meshes(given, counts), counts))
            except UserError as problem:
                problems.append(problem)
    if needed and problems and not found:
        raise problems[0]
    return found


def _flat_if_a_list(array: Any) -> Any:
    """Flatten a matrix of one row or one column, which is how MATLAB keeps a list."""
    return np.ravel(array) if np.ndim(array) == 2 and 1 in np.shape(array) else array


def _as_meshes(lists: list[Any], counts: tuple[int, ...]) -> list[Any]:
    """Lists of coordinates as meshes, along x, y, z unless their lengths fit one other order."""
    lengths = [len(coordinates) for coordinates in lists]
    orders = [axes for axes in permutations(range(3)) if [counts[a] for a in axes] == lengths]
    if (0, 1, 2) not in orders and len(orders) != 1:
        raise UserError(
            f"x, y and z must list the field's {counts} coordinates along its axes, "
            f"but they have {tuple(lengths)}"
        )
    return [np.moveaxis(x[:, None, None], 0, a) for x, a in zip(lists, orders[0], strict=True)]


def _steps(meshes: list[Any], counts: tuple[int, ...]) -> Floats:
    steps, scatter = np.zeros((2, 3, 3))
    for row, (name, mesh) in enumerate(zip("xyz", meshes, strict=True)):
        fits = all(size in (1, count) for size, count in zip(mesh.shape, counts, strict=True))
        if mesh.dtype.kind not in "fiu" or not fits or not np.isfinite(mesh).all():
            raise UserError(f"{name} must hold the coordinates of the field's {counts} points")
        for axis in np.flatnonzero(np.array(mesh.shape) > 1):
            differences = np.diff(mesh.astype(float), axis=axis)
            steps[row, axis] = differences.mean()
            scatter[row, axis] = np.abs(differences - steps[row, axis]).max()
    lengths = np.linalg.norm(steps, axis=0)
    for name, uneven in zip("xyz", scatter > _EVENNESS * lengths, strict=True):
        if uneven.any():
            raise UserError(f"{name} is not evenly spaced")
    if not lengths.all():
        raise UserError(f"x, y and z do not change along axis {lengths.argmin()} of the field")
    return steps
