"""A user's own field: an exact formula on a lattice, saved as other programs save it."""

import numpy as np
import pytest
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLImageDataWriter

from skyrmegraph import UserError
from skyrmegraph.field.energy import energy_of
from skyrmegraph.field.shape.density import centre_and_radius
from skyrmegraph.field.space import Space
from skyrmegraph.field.theory import LIGHTLY_BOUND, STANDARD
from skyrmegraph.inputs.fields.lattices import read_lattice
from skyrmegraph.inputs.fields.reading import field_from_array, read_field
from skyrmegraph.tables.fields.rows import field_row
from skyrmegraph.tables.fields.vti import write_vti
from skyrmegraph.tables.storage import write_table

SPACE = Space.of(STANDARD)
SPACING = (0.2, 0.25, 0.22)
AXES = [step * np.arange(count) for step, count in zip(SPACING, (36, 29, 31), strict=True)]
CENTRE = np.array([3.3, 3.6, 3.2])


def torus(points):
    """The rational map z^2 with a Gaussian profile: B = 2."""
    x, y, z = points + 1e-9
    r = np.sqrt(x**2 + y**2 + z**2)
    w, f = ((x + 1j * y) / (r + z)) ** 2, np.pi * np.exp(-r / 2 - r**2 / 3)
    direction = np.array([2 * w.real, 2 * w.imag, 1 - abs(w) ** 2]) / (1 + abs(w) ** 2)
    return np.array([np.cos(f), *(np.sin(f) * direction)])


VALUES = torus(np.array(np.meshgrid(*AXES, indexing="ij")) - CENTRE[:, None, None, None])
LAST = np.moveaxis(VALUES, 0, 3)


def changed(index, value):
    values = VALUES.copy()
    values[index] = value
    return values


def vtk_file(path, arrays, *options, cells=False):
    image, writer = vtkImageData(), vtkXMLImageDataWriter()
    image.SetExtent(*(end for axis in AXES for end in (-3, len(axis) - 4 + cells)))
    image.SetSpacing(*SPACING)
    for name, values in arrays.items():
        array = numpy_to_vtk(values.T.reshape(VALUES[0].size, -1), deep=True)
        array.SetName(name)
        (image.GetCellData() if cells else image.GetPointData()).AddArray(array)
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    for option in options:
        getattr(writer, option)()
    assert writer.Write()
    return path


def test_an_array_is_centred_and_resampled(rng):
    field, baryons = field_from_array(VALUES, SPACE, SPACING)
    centre, points = centre_and_radius(field)[0], rng.normal(size=(3, 300))
    assert baryons == 2
    assert field.grid.spacing == SPACE.resolution.spacing
    assert np.abs(centre).max() < 0.05
    misses = np.abs(field.at(points + centre[:, None]) - torus(points))
    assert np.quantile(misses, 0.95) < 0.005


@pytest.mark.parametrize(
    "arrays",
    [
        {"anything": VALUES, "spacing": SPACING},
        {"phi": np.asfortranarray(LAST, np.float32), "velocity": 0 * LAST, "spacing": SPACING},
        {"field": np.roll(LAST, -1, 3)} | dict(zip("xyz", AXES, strict=True)),
        {"sigma": VALUES[0], "pion": LAST[..., 1:], "dx": 0.2, "dy": 0.25, "dz": 0.22},
        dict(zip(["phi4", "phi1", "phi2", "phi3"], VALUES, strict=True)) | {"spacing": SPACING},
    ],
)
def test_layouts_of_npz(tmp_path, arrays):
    np.savez(tmp_path / "mine.npz", **arrays)
    lattice = read_lattice(tmp_path / "mine.npz")
    assert np.abs(lattice.values - VALUES).max() < 1e-6
    assert lattice.spacing == pytest.approx(SPACING)


def test_a_spacing_is_never_guessed_and_the_given_one_wins(tmp_path):
    np.save(tmp_path / "mine.npy", LAST)
    with pytest.raises(UserError, match=r"mine\.npy: the spacing of the lattice is not stated"):
        read_field(tmp_path / "mine.npy", SPACE)
    assert read_field(tmp_path / "mine.npy", SPACE, 0.22)[1] == 2
    np.savez(tmp_path / "mine.npz", field=LAST, dx=7)
    assert read_lattice(tmp_path / "mine.npz", 0.2).spacing.tolist() == [0.2] * 3


@pytest.mark.parametrize("compressor", ["None", "ZLib", "LZ4", "LZMA"])
@pytest.mark.parametrize(
    "options",
    [
        ["SetDataModeToAscii"],
        ["SetDataModeToBinary"],
        ["SetDataModeToBinary", "SetHeaderTypeToUInt64", "SetByteOrderToBigEndian"],
        ["SetDataModeToAppended", "EncodeAppendedDataOn"],
        ["SetDataModeToAppended", "EncodeAppendedDataOff", "SetHeaderTypeToUInt64"],
    ],
)
def test_files_that_vtk_writes(tmp_path, options, compressor):
    arrays = {"energy": VALUES[1] ** 2, "U": VALUES.astype(np.float32), "later": VALUES[2]}
    path = vtk_file(tmp_path / "mine.vti", arrays, *options, f"SetCompressorTypeTo{compressor}")
    lattice = read_lattice(path)
    assert np.abs(lattice.values - VALUES).max() < 1e-6
    assert lattice.spacing == pytest.approx(SPACING)


def test_cell_data_with_sigma_and_pions_apart(tmp_path):
    path = vtk_file(tmp_path / "mine.vti", {"Pion": VALUES[1:], "Sigma": VALUES[0]}, cells=True)
    assert (read_lattice(path).values == VALUES).all()


def test_vtk_reads_our_export_and_so_do_we(tmp_path):
    field, _ = field_from_array(VALUES, SPACE, SPACING)
    write_vti(tmp_path / "ours.vti", field, 0.15)
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(tmp_path / "ours.vti"))
    reader.Update()
    image = reader.GetOutput()
    places = range(0, image.GetNumberOfPoints(), 97)
    points = np.array([image.GetPoint(place) for place in places])
    values = image.GetPointData().GetArray("field")
    assert vtk_to_numpy(values)[places] == pytest.approx(field.at(points.T).T, abs=1e-6)
    assert values.GetComponentName(0) == "sigma"
    density = vtk_to_numpy(image.GetPointData().GetScalars())
    assert density.sum() * 0.15**3 == pytest.approx(2, abs=2e-3)
    assert image.GetFieldData().GetArray("format_version").GetValue(0) >= 1
    again, _ = read_field(tmp_path / "ours.vti", SPACE)
    assert energy_of(again) == pytest.approx(energy_of(field), rel=1e-3)
    assert [path.name for path in tmp_path.iterdir()] == ["ours.vti"]


def test_stored_fields(tmp_path):
    field, _ = field_from_array(VALUES, SPACE, SPACING)
    path = tmp_path / "fields.parquet"
    rows = [field_row(field) | {"name": name, "image": 0} for name in ("2a", "2b")]
    write_table(path, "fields", rows, {})
    assert (read_field(f"{path}:2a", SPACE)[0].coefficients == field.coefficients).all()
    other, baryons = read_field(f"{path}:2b", Space.of(LIGHTLY_BOUND, 0.3))
    assert (other.theory, other.grid.spacing, baryons) == (LIGHTLY_BOUND, 0.3, 2)
    for source in (path, f"{path}:2c"):
        with pytest.raises(UserError, match="one of 2a, 2b"):
            read_field(source, SPACE)
    write_table(path, "attempts", [], {})
    with pytest.raises(UserError, match="is a table of attempts"):
        read_field(path, SPACE)


@pytest.mark.parametrize(
    ("values", "spacing", "cause"),
    [
        (VALUES[:3], 0.2, r"shape .* not \(3, 36, 29, 31\)"),
        (VALUES[:, 0], 0.2, "shape"),
        (VALUES[:, :, :, :1], 0.2, "8 points along each axis"),
        (VALUES.astype(complex), 0.2, "real numbers"),
        ([[1, 2], [3]], 0.2, "differ in length"),
        (changed((2, 5, 6, 7), np.nan), 0.2, r"NaN or infinite at 1 of .* \(5, 6, 7\)"),
        (changed(np.s_[:, 5, 6, 7], [0, 2, 0, 0]), 0.2, r"unit length: at point \(5, 6, 7\).* 2$"),
        (-VALUES, 0.2, r"must be the vacuum.*mean is \(-1"),
        (np.roll(VALUES, 1, 0), 0.2, "must be the vacuum"),
        (VALUES[:, 10:], 0.2, "boundary is not the vacuum"),
        (changed(np.s_[:], np.eye(4)[0, :, None, None, None]), 0.2, "degree is 0"),
        (VALUES.transpose(0, 3, 2, 1), 0.2, "degree is -2"),
        (VALUES[:, ::4, ::4, ::4], 0.8, "no integer"),
        (VALUES, 1000, "GB is available"),
        (VALUES, 0.03, "degree 2, but .* model's units"),
        *((VALUES, spacing, "positive") for spacing in (0, -1, np.nan, "0.2", True, (1, 2))),
    ],
)
def test_a_wrong_field_is_refused_with_the_cause(values, spacing, cause):
    with pytest.raises(UserError, match=cause):
        field_from_array(values, SPACE, spacing)


def test_wrong_files_are_refused_with_the_cause(tmp_path):
    whole = vtk_file(tmp_path / "whole.vti", {"field": VALUES}).read_bytes()
    np.save(tmp_path / "whole.npy", VALUES)
    np.savez(tmp_path / "two.npz", a=VALUES, b=VALUES)
    np.savez(tmp_path / "uneven.npz", field=VALUES, x=AXES[0] ** 2, y=AXES[1], z=AXES[2])
    np.save(tmp_path / "objects.npy", np.array([{}]))
    contents = {
        "short.vti": whole[: len(whole) // 2],
        "holed.vti": whole[:5000] + whole[5400:],
        "mesh.vti": b'<VTKFile type="PolyData"></VTKFile>',
        "turned.vti": whole.replace(b'Direction="1 0 0 0 1 0', b'Direction="0 1 0 1 0 0'),
        "short.npy": (tmp_path / "whole.npy").read_bytes()[:9999],
        "empty.npz": b"",
        "mine.txt": b"1 0 0 0",
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    causes = dict.fromkeys([*contents, "objects.npy"], "cut short, damaged") | {
        "mesh.vti": "holds PolyData",
        "turned.vti": "Direction",
        "mine.txt": "ends in one of",
        "two.npz": r"the arrays are: a \(4, 36",
        "uneven.npz": "x is not evenly spaced",
        "absent.npy": "no such file",
    }
    for name, cause in causes.items():
        with pytest.raises(UserError, match=f"{name}: .*{cause}"):
            read_field(tmp_path / name, SPACE)
