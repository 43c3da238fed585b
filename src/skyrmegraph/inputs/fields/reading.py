"""A user's own fields, checked and put on one of a model's grids."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from skyrmegraph.errors import UserError, located_in, warn_caller
from skyrmegraph.field.cost import require_memory
from skyrmegraph.field.energy import degree_of
from skyrmegraph.field.failure import is_whole
from skyrmegraph.field.field import VACUUM, Field
from skyrmegraph.field.grid import Axis, Grid, along_axes
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.kernels.nodes import HELD
from skyrmegraph.field.kernels.sweep import SLAB
from skyrmegraph.field.shape.lumps import bounds
from skyrmegraph.field.space import Space
from skyrmegraph.field.starts.arranging import turned
from skyrmegraph.field.theory import Theory
from skyrmegraph.files import PathLike
from skyrmegraph.inputs.fields.lattices import Lattice, read_lattice
from skyrmegraph.inputs.fields.skyrmions3d import folder_of, length_unit, other_theory
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.quaternions import from_rotation_matrix
from skyrmegraph.quantum.graph import SymmetryOperation
from skyrmegraph.tables.fields.rows import field_of
from skyrmegraph.tables.fields.skyrmions3d import METADATA, VALUES
from skyrmegraph.tables.storage import read_rows

_SUFFIXES = (".npy", ".npz", ".vti", ".parquet")
_NAMES_SHOWN = 12


def _field_source(setting: PathLike) -> tuple[str, str | None]:
    """The file that a setting names, and the field's name if it is like fields.parquet:7a."""
    text = os.fspath(setting)
    match = re.fullmatch(r"(.+?\.parquet):(.+)", text, re.I)
    return (match[1], match[2]) if match else (text, None)


def field_files(setting: PathLike) -> list[Path]:
    """The files that are read for a setting that names a field."""
    path = Path(_field_source(setting)[0])
    return [folder / VALUES, folder / METADATA] if (folder := folder_of(path)) else [path]


def read_field(
    source: PathLike,
    space: Space,
    spacing: ArrayLike | None = None,
    warn: Callable[[str], None] = warn_caller,
) -> tuple[Field, int]:
    """The field in a file, and its B. A spacing that is given takes the place of the file's own."""
    file, name = _field_source(source)
    path = Path(file)
    if not (os.path.isfile(path) or os.path.isdir(path)):
        raise UserError(f"{path}: there is no such file")
    suffix = None if folder_of(path) else path.suffix.lower()
    if suffix not in (None, *_SUFFIXES):
        raise UserError(
            f"{path}: a field's file ends in one of {', '.join(_SUFFIXES)}, "
            f"or is the {VALUES} of Skyrmions3D.jl"
        )
    stored = _stored(path, name) if suffix == ".parquet" else None
    with located_in(path):
        if stored is not None:
            if spacing is not None:
                raise UserError("a stored field has its own grid, so it takes no spacing")
            return adopted(stored, space)
        lattice = _right_handed(read_lattice(path, spacing), space.theory)
        if spacing is None:
            lattice = replace(lattice, spacing=lattice.spacing * length_unit(path, space.theory))
        result = _resampled(lattice, space)
        remarks = [*lattice.mended, other_theory(path, space.theory)]
    for remark in filter(None, remarks):
        warn(f"{path}: {remark}")
    return result


def field_from_array(
    values: ArrayLike, space: Space, spacing: ArrayLike | None
) -> tuple[Field, int]:
    """The field with these values on a regular lattice, and its B."""
    lattice = Lattice.checked(values, spacing)
    result = _resampled(lattice, space)
    for remark in lattice.mended:
        warn_caller(remark)
    return result


def adopted(field: Field, space: Space) -> tuple[Field, int]:
    """A field of any model and grid as one of this space, and its B."""
    baryons = _baryons(field)
    grid, wanted = field.grid, space.resolution.grid(np.zeros(3))
    # How far a box reaches beyond its even part depends on the margin, and not on the field.
    tail, wanted_tail = (g.axes[0].reach - g.axes[0].even for g in (grid, wanted))
    same_box = np.isclose(tail, wanted_tail)
    if same_box and (field.theory, grid.spacing) == (space.theory, wanted.spacing):
        return field, baryons
    field = Field(space.theory, field.grid, field.coefficients)
    require_memory(space.placing(field)[1].shape, baryons)
    return _still_whole(space.fitted(field), baryons), baryons


def _stored(path: Path, name: str | None) -> Field:
    rows, about = read_rows(path)
    if about.get("table") != "fields":
        raise UserError(f"{path} is a table of {about.get('table')}; fields are in fields.parquet")
    named = {row["name"]: row for row in rows if row["image"] == 0}
    if name is None and len(named) == 1:
        (name,) = named
    if name not in named:
        names = ", ".join(list(named)[:_NAMES_SHOWN])
        if len(named) > _NAMES_SHOWN:
            names += ", ..."
        advice = f"write {path.name}:NAME with one of {names}" if named else "it is empty"
        raise UserError(f"{path} holds {f'no field {name}' if name else 'no one field'}; {advice}")
    return field_of(named[name])


def _right_handed(lattice: Lattice, theory: Theory) -> Lattice:
    """The lattice, or its axes as stored if its coordinates would make the degree negative."""
    if lattice.as_stored is None or degree_of(_on_own_grid(lattice, theory)) > 0:
        return lattice
    remark = "by x, y and z the degree is negative, so the axes were taken as they are stored"
    return replace(lattice.as_stored, mended=(*lattice.mended, remark))


def _resampled(lattice: Lattice, space: Space) -> tuple[Field, int]:
    """The field interpolated onto a centred grid, and its B. Beyond the lattice its tail decays."""
    own = _on_own_grid(lattice, space.theory)
    baryons = _baryons(own)
    centre, extent = bounds(own)
    grid = space.resolution.grid(extent)
    require_memory(grid.shape, baryons)
    matrices, fading = [], np.ones(())
    for old, new, middle, count in zip(
        own.grid.axes, grid.axes, centre, lattice.values.shape[1:], strict=True
    ):
        known, wanted = old.nodes[HELD : HELD + count], new.nodes + middle
        inside = np.clip(wanted, known[0], known[-1])
        matrices.append(make_interp_spline(known, np.eye(count))(inside))
        beyond = np.abs(wanted - inside) / hedgehog(space.theory).radius
        fading = np.multiply.outer(fading, np.exp(-beyond))
    values = along_axes(matrices, lattice.values)
    values[1:] *= fading
    field = Field.through(space.theory, grid, values)
    if lattice.turn is not None:
        # In space alone: a lattice's directions leave the values as they are.
        turn = SymmetryOperation(h=from_rotation_matrix(lattice.turn))
        field = turned(space, field, baryons, turn, centred=True)
    return _still_whole(field, baryons), baryons


def _on_own_grid(lattice: Lattice, theory: Theory) -> Field:
    """The lattice's values as spline coefficients: a little blurred, but of the same degree."""
    counts = lattice.values.shape[1:]
    x, y, z = (
        Axis(-(-(count + 2 * HELD - 3) // SLAB) * SLAB, float(step))
        for count, step in zip(counts, lattice.spacing, strict=True)
    )
    grid = Grid((x, y, z))
    coefficients: Floats = np.broadcast_to(VACUUM, (4, *grid.shape)).copy()
    coefficients[(slice(None), *(slice(HELD, HELD + count) for count in counts))] = lattice.values
    return Field(theory, grid, coefficients)


def _baryons(field: Field) -> int:
    degree = degree_of(field)
    if not is_whole(degree, np.rint(degree)):
        raise UserError(
            f"the field's degree is {degree:.3f}, which is no integer: "
            "the field jumps somewhere, or its lattice is too coarse for it"
        )
    if round(degree) == 0:
        raise UserError("the field's degree is 0, so it holds no Skyrmion")
    if degree < 0:
        raise UserError(
            f"the field's degree is {round(degree)}. If its axes are in the order z, y, x, "
            "transpose them; if it is in the opposite convention, change the sign of the pions"
        )
    return round(degree)


def _still_whole(field: Field, baryons: int) -> Field:
    if not is_whole(degree := degree_of(field), baryons):
        raise UserError(
            f"the field has degree {baryons}, but {degree:.3f} on the model's grid of spacing "
            f"{field.grid.spacing:g}. Check that its lengths are in the model's units, where a "
            f"Skyrmion's radius is {hedgehog(field.theory).radius:.2f}, "
            "or lower the model's spacing"
        )
    return field


def read_end_points(
    sources: Sequence[str],
    space: Space,
    spacing: Sequence[float] = (),
    warn: Callable[[str], None] = lambda _: None,
) -> tuple[dict[str, Field], int]:
    """The fields by their files' names, and the B that they share.

    A job needs no warnings, since the campaign gave them when it began.
    """
    if len(sources) < 2:
        raise UserError("fields.end_points needs at least two fields")
    given = spacing[0] if len(spacing) == 1 else list(spacing) or None
    with located_in("fields.end_points"):
        fields, degrees = zip(
            *(read_field(name, space, given, warn) for name in sources), strict=True
        )
    if len(set(degrees)) > 1:
        each = ", ".join(f"{name} has B = {b}" for name, b in zip(sources, degrees, strict=True))
        raise UserError(f"fields.end_points: no path joins fields of different degree; {each}")
    names = [(folder_of(path) or path).name or str(path) for path in map(Path, sources)]
    distinct = names if len(set(names)) == len(names) else sources
    return dict(zip(distinct, fields, strict=True)), degrees[0]
