"""A field as the folder that `load_skyrmion` of Skyrmions3D.jl reads."""

from pathlib import Path

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.field import Field
from skyrmegraph.files import replacing
from skyrmegraph.tables.fields.vti import regular_lattice
from skyrmegraph.tables.formats import FORMAT_VERSION

VALUES, METADATA, DATASET = "pion_field.h5", "metadata.toml", "pion_field"

# Fpi and ee are that program's defaults, and change nothing while physical is false.
_METADATA = """\
Fpi = 180.0
ee = 4.0
mpi = {m}
physical = false
vac = [0.0, 0.0, 0.0, 1.0]

[grid]
boundary_conditions = "dirichlet"
lp = {counts}
ls = {spacing}

[additional_metadata]
{theory}
format_version = {version}
"""


def write_skyrmions3d(folder: Path, field: Field, spacing: float | None = None) -> None:
    """Write sigma last, on a lattice that is centred on the origin, as all of its lattices are."""
    import h5py  # slow to import

    if not (folder / VALUES).exists() and any(folder.glob("[!.]*")):
        raise UserError(f"{folder} holds other files; give the field a folder of its own")
    coordinates = regular_lattice(field, spacing, centred=True)
    theory = field.theory
    names = theory.coefficients if theory.alpha is None else {"alpha": theory.alpha}
    metadata = _METADATA.format(
        m=theory.m,
        counts=[len(x) for x in coordinates],
        spacing=[float(f"{x[1] - x[0]:.12g}") for x in coordinates],
        theory="\n".join(f"{name} = {value}" for name, value in names.items()),
        version=FORMAT_VERSION,
    )
    # In Julia the first index runs fastest, so this is its (nx, ny, nz, 4).
    values = np.roll(field.on_lattice(coordinates), -1, axis=0).transpose(0, 3, 2, 1)
    with replacing(folder / METADATA) as text, replacing(folder / VALUES) as binary:
        text.write_text(metadata, encoding="utf-8")
        with binary.open("w+b") as stream, h5py.File(stream, "w") as file:
            file.create_dataset(DATASET, data=values, compression="gzip")
