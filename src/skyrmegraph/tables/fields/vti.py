"""A field as a VTK image, for ParaView and for other programs."""

import base64
import math
import zlib
from xml.etree import ElementTree

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.field.field import Field
from skyrmegraph.field.hedgehog import hedgehog
from skyrmegraph.field.shape.density import baryon_density
from skyrmegraph.files import PathLike, write_text
from skyrmegraph.model.arrays import Floats
from skyrmegraph.tables.formats import FORMAT_VERSION

TAIL = 0.005
"""Radians from the vacuum. The rest of a massless field's box would be most of the file."""

_MOST_POINTS = 200**3
_BLOCK = 1 << 16
_COMPONENTS = ("sigma", "pi1", "pi2", "pi3")


def regular_lattice(
    field: Field, spacing: float | None = None, centred: bool = False, tail: float = TAIL
) -> list[Floats]:
    """Evenly spaced x, y and z round all but the faintest tail, by default at the grid's step."""
    if spacing and spacing > (size := hedgehog(field.theory).radius):
        raise UserError(f"the spacing must be less than a Skyrmion's radius, which is {size:.2f}")
    step, ends = spacing or field.grid.spacing, _ends(field, centred, tail)
    if (finest := finest_spacing(field, centred, tail)) > step:
        if spacing:
            raise UserError(f"that spacing makes too large a file; use {1.01 * finest:.3g} or more")
        step = float(f"{1.05 * finest:.2g}")
    if centred:
        return [step * np.arange(low // step, 1 - low // step) for low, _ in ends]
    return [step * np.arange(low // step, high / step + 1) for low, high in ends]


def finest_spacing(field: Field, centred: bool, tail: float) -> float:
    """The spacing at which a lattice out to this tail has the most points that a file may hold."""
    return float((np.ptp(_ends(field, centred, tail), axis=1).prod() / _MOST_POINTS) ** (1 / 3))


def _ends(field: Field, centred: bool, tail: float) -> list[Floats]:
    """Along each axis, the two positions beyond which the field is within `tail` of the vacuum."""
    in_field, ends = field.coefficients[0] < math.cos(tail), []
    for axis, others in zip(field.grid.axes, ((1, 2), (0, 2), (0, 1)), strict=True):
        indices = np.flatnonzero(in_field.any(axis=others))
        span = axis.nodes[[indices[0] - 1, indices[-1] + 1]]
        ends.append(np.abs(span).max() * np.array([-1, 1]) if centred else span)
    return ends


def write_vti(path: PathLike, field: Field, spacing: float | None = None) -> None:
    """Write `field` (sigma first) and `baryon_density`, whole or not at all."""
    coordinates = regular_lattice(field, spacing)
    extent = " ".join(f"0 {len(x) - 1}" for x in coordinates)
    root = ElementTree.Element(
        "VTKFile",
        type="ImageData",
        version="1.0",
        byte_order="LittleEndian",
        header_type="UInt64",
        compressor="vtkZLibDataCompressor",
    )
    image = ElementTree.SubElement(
        root,
        "ImageData",
        WholeExtent=extent,
        Origin=" ".join(f"{x[0]:.12g}" for x in coordinates),
        Spacing=" ".join(f"{x[1] - x[0]:.12g}" for x in coordinates),
    )
    about = ElementTree.SubElement(image, "FieldData")
    theory = field.theory
    facts = {"format_version": FORMAT_VERSION, "alpha": theory.alpha, "m": theory.m}
    for name, value in (facts | theory.coefficients).items():
        if numbers := [] if value is None else np.ravel(value).tolist():
            kind = {"type": "Float64", "NumberOfTuples": str(len(numbers)), "format": "ascii"}
            array = ElementTree.SubElement(about, "DataArray", kind, Name=name)
            array.text = " ".join(map(str, numbers))
    piece = ElementTree.SubElement(image, "Piece", Extent=extent)
    data = ElementTree.SubElement(piece, "PointData", Scalars="baryon_density")
    values = _add_array(data, "field", field.on_lattice(coordinates))
    values.attrib |= {f"ComponentName{i}": name for i, name in enumerate(_COMPONENTS)}
    _add_array(data, "baryon_density", baryon_density(field, coordinates)[None])
    ElementTree.indent(root)
    write_text(path, f'<?xml version="1.0"?>\n{ElementTree.tostring(root, "unicode")}\n')


def _add_array(parent: ElementTree.Element, name: str, values: Floats) -> ElementTree.Element:
    """Add values (components, nx, ny, nz) as VTK's compressed blocks, behind their header."""
    raw = values.T.astype("<f4").tobytes()
    blocks = [zlib.compress(raw[i : i + _BLOCK], 1) for i in range(0, len(raw), _BLOCK)]
    header = np.array([len(blocks), _BLOCK, len(raw) % _BLOCK, *map(len, blocks)], "<u8")
    element = ElementTree.SubElement(
        parent,
        "DataArray",
        type="Float32",
        Name=name,
        NumberOfComponents=str(len(values)),
        format="binary",
    )
    element.text = (
        base64.b64encode(header.tobytes()) + base64.b64encode(b"".join(blocks))
    ).decode()
    return element
