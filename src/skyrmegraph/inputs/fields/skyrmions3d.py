"""Reading the folder that `save_skyrmion` of Skyrmions3D.jl writes."""

import math
import os
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from skyrmegraph.errors import UserError
from skyrmegraph.field.theory import Theory
from skyrmegraph.inputs.text import read_text
from skyrmegraph.model.arrays import Floats
from skyrmegraph.settings.models import COEFFICIENT_KEYS
from skyrmegraph.tables.fields.skyrmions3d import (
    DATASET,
    LENGTH_UNIT,
    METADATA,
    VALUES,
    is_standard,
    skyrme_length,
)


def folder_of(path: Path) -> Path | None:
    """The folder that is named, or of which one of the two files is named."""
    if os.path.isdir(path):
        return path
    return path.parent if path.name in (VALUES, METADATA) else None


def read_folder(folder: Path, most_points: int) -> tuple[Floats, Any]:
    """The values (nx, ny, nz, 4), and the spacing, which `physical` leaves in Skyrme units."""
    if not (folder / VALUES).is_file():
        raise UserError(f"a folder must hold {VALUES}, as Skyrmions3D.jl saves it")
    values, grid = _values(folder / VALUES, most_points), _section(_metadata(folder), "grid")
    if grid.get("lp", counts := list(values.shape[:3])) != counts:
        raise UserError(f"grid.lp of {METADATA} is {grid['lp']}, but {VALUES} has {counts} points")
    return values, grid.get("ls")


def length_unit(path: Path, theory: Theory) -> float:
    """The unit of the spacing that a file states, in the model's units of length."""
    about = _metadata(path)
    if "format_version" in (own := _section(about, "additional_metadata")):
        unit = own.get(LENGTH_UNIT, 1.0)
        if not (isinstance(unit, int | float) and 0 < unit < math.inf):
            raise UserError(f"{LENGTH_UNIT} of {METADATA} must be a positive number, not {unit!r}")
        return unit
    # Julia's own folder is in Skyrme units. A Skyrmion of an unlike theory has another size in
    # those, so they apply to it only if the pion mass shows that the field came from it.
    length = skyrme_length(theory)
    alike = is_standard(theory) or _agree(about.get("mpi"), theory.m * length)
    return length if about and alike else 1.0


def _agree(saved: object, ours: float) -> bool:
    return isinstance(saved, int | float) and math.isclose(saved, ours, rel_tol=1e-6)


def other_theory(path: Path, theory: Theory) -> str | None:
    """A warning if the path is a folder of Skyrmions3D.jl that was saved in another theory."""
    if "mpi" not in (about := _metadata(path)):
        return None
    own, mass = _section(about, "additional_metadata"), about["mpi"]
    if isinstance(mass, int | float):
        mass = float(f"{mass / length_unit(path, theory):.12g}")
    keys, beyond_julia = {"alpha": 0, "m": mass} | own, "alpha" in own or not is_standard(theory)
    if own.keys() & COEFFICIENT_KEYS or (theory.alpha is None and beyond_julia):
        pairs = [(saved, str(theory))] if (saved := _named(keys)) != str(theory) else []
    else:
        values = ("m", mass, theory.m), ("alpha", keys["alpha"], theory.alpha)
        unlike = ((k, a, b) for k, a, b in values if b is not None and not _agree(a, b))
        pairs = [(f"{key} = {saved!r}", f"{key} = {ours:g}") for key, saved, ours in unlike]
    changes = ", and with ".join(f"{saved}, but the model has {ours}" for saved, ours in pairs)
    return f"it was saved with {changes}; relaxing will change the field" if changes else None


def _named(keys: dict[str, Any]) -> str:
    try:
        return str(Theory.named_by(keys))
    except (TypeError, ValueError, ArithmeticError):
        return "a theory that cannot be read"


def _values(file: Path, most_points: int) -> Floats:
    import h5py  # slow to import

    # Given a stream, HDF5 takes no lock, which some cluster file systems would refuse.
    with file.open("rb") as stream, _undamaged(), h5py.File(stream, "r") as content:
        data = content.get(DATASET)
        if not isinstance(data, h5py.Dataset) or data.ndim != 4 or data.shape[0] != 4:
            raise UserError(f"{VALUES} has no {DATASET} of Julia's size (nx, ny, nz, 4)")
        if data.size > 4 * most_points:
            raise UserError(f"the field has more than the limit of {most_points:,} points")
        try:
            # In Julia the first index runs fastest, so h5py sees the axes reversed.
            return data[...].T
        except OSError:
            _load_filters(data)
            return data[...].T


def _load_filters(data: Any) -> None:
    """Load hdf5plugin's compression filters if it is there, and refuse data that needs others."""
    import h5py

    with suppress(ImportError):
        import_module("hdf5plugin")
    properties = data.id.get_create_plist()
    for code, _, _, name in map(properties.get_filter, range(properties.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            called = f"{name.decode(errors='replace').partition(';')[0]} {code}".strip()
            raise UserError(
                f"{VALUES} is compressed with the HDF5 filter {called}, which is not "
                "installed. Run `pip install hdf5plugin` for the usual filters, name the filter's "
                "folder in HDF5_PLUGIN_PATH, or save the field uncompressed"
            )


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (OSError, KeyError, RuntimeError):
        raise UserError(f"{VALUES} is cut short, damaged, or not an HDF5 file") from None


def _metadata(path: Path) -> dict[str, Any]:
    """The metadata of the folder that a path names; empty if it names none."""
    file = (folder := folder_of(path)) and folder / METADATA
    try:
        return tomllib.loads(read_text(file)) if file and file.exists() else {}
    except tomllib.TOMLDecodeError as error:
        raise UserError(f"{METADATA} is not TOML: {error}") from None


def _section(about: dict[str, Any], name: str) -> dict[str, Any]:
    return about[name] if isinstance(about.get(name), dict) else {}
