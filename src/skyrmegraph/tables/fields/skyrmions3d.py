"""A field as the folder that `load_skyrmion` of Skyrmions3D.jl reads."""

import math
from pathlib import Path

import numpy as np

from skyrmegraph.errors import UserError, warn_caller
from skyrmegraph.field.field import Field
from skyrmegraph.field.levels.units import Units
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import Theory
from skyrmegraph.files import replacing
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.constants import Constants
from skyrmegraph.tables.fields.vti import TAIL, finest_spacing, regular_lattice
from skyrmegraph.tables.formats import FORMAT_VERSION

VALUES, METADATA, DATASET = "pion_field.h5", "metadata.toml", "pion_field"

LENGTH_UNIT = "length_unit"
"""The key that gives the folder's unit of length in the model's. Without it the two are equal."""

# Its differences of fourth order lose 1.5% of B and of the energy at the spacing that suits our
# splines, and 0.1% at this share of it.
_FINER = 0.5

_NO_COUPLINGS = """\
# The model fixes no F_pi and e. These are the defaults of Skyrmions3D.jl, which needs some.
Fpi = 180.0
ee = 4.0"""
_METADATA = """\
{couplings}
mpi = {m}
physical = false
vac = [0.0, 0.0, 0.0, 1.0]

[grid]
boundary_conditions = "dirichlet"
lp = {counts}
ls = {spacing}

[additional_metadata]
{theory}
{length_key} = {length}
format_version = {version}
"""


def skyrme_length(theory: Theory) -> float:
    """The unit of length in which c2 = c4, as in Skyrmions3D.jl. There is none without c4."""
    return math.sqrt(theory.c4 / theory.c2) or 1.0


def is_standard(theory: Theory) -> bool:
    """Whether a theory is the standard model in some units, which is all Skyrmions3D.jl has."""
    return bool(theory.c4) and not theory.c6 and len(theory.potential) <= 1


def write_skyrmions3d(
    folder: Path, field: Field, spacing: float | None = None, units: Constants | None = None
) -> None:
    """Write in Skyrme units, sigma last, on a lattice centred on the origin, as its lattices are.

    `spacing` is in the model's units.
    """
    import h5py  # slow to import

    if not (folder / VALUES).exists() and any(folder.glob("[!.]*")):
        raise UserError(f"{folder} holds other files; give the field a folder of its own")
    coordinates = regular_lattice(field, spacing, centred=True) if spacing else _lattice(field)
    theory, length = field.theory, skyrme_length(field.theory)
    names = theory.coefficients if theory.alpha is None else {"alpha": theory.alpha}
    metadata = _METADATA.format(
        couplings=_couplings(theory, units),
        m=theory.m * length,
        counts=[len(x) for x in coordinates],
        spacing=[float(f"{(x[1] - x[0]) / length:.12g}") for x in coordinates],
        theory="\n".join(f"{name} = {value}" for name, value in names.items()),
        length_key=LENGTH_UNIT,
        length=length,
        version=FORMAT_VERSION,
    )
    # In Julia the first index runs fastest, so this is its (nx, ny, nz, 4).
    values = np.roll(field.on_lattice(coordinates), -1, axis=0).transpose(0, 3, 2, 1)
    with replacing(folder / METADATA) as text, replacing(folder / VALUES) as binary:
        text.write_text(metadata, encoding="utf-8")
        with binary.open("w+b") as stream, h5py.File(stream, "w") as file:
            file.create_dataset(
                DATASET, data=values, compression="gzip", compression_opts=1, shuffle=True
            )
    if not is_standard(theory):
        warn_caller(
            f"{folder}: Skyrmions3D.jl has only the terms c2, c4 and the pion mass, and cannot "
            f"hold {theory}; there the field has another energy, and is no minimum"
        )


def _lattice(field: Field) -> list[Floats]:
    """A lattice that is fine enough for finite differences.

    If the file would be too large, it gives up some of the tail, which holds far less energy.
    """
    step = _FINER * Space.of(field.theory).resolution.spacing
    for tail in (TAIL, 2 * TAIL, 4 * TAIL):
        if finest_spacing(field, centred=True, tail=tail) <= step:
            return regular_lattice(field, step, centred=True, tail=tail)
    finest = finest_spacing(field, centred=True, tail=TAIL)
    raise UserError(
        f"Skyrmions3D.jl needs a spacing of {step:g} for this field, which makes too large a file; "
        f"for a coarser copy, give a spacing of {1.01 * finest:.3g} or more"
    )


def _couplings(theory: Theory, units: Constants | None) -> str:
    """The lines that give F_pi and e for the model's units."""
    if units is None or math.isnan(units.energy_unit_mev) or not theory.c4:
        return _NO_COUPLINGS
    f_pi, e = Units(units.hbar, units.energy_unit_mev).couplings(theory)
    return f"Fpi = {float(f'{f_pi:.12g}')}\nee = {float(f'{e:.12g}')}"
