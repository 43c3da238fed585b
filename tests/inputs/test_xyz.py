"""Comment lines, periodic cells and the order of quaternions."""

import ase.io
import numpy as np
import pandas as pd
import pytest
from support import POTENTIAL, ROOT, SURFACE, lattice_start, minimum

from skyrmegraph import UserError, read_structures, read_table
from skyrmegraph.inputs.structures import named_structures, require_bound
from skyrmegraph.model.energy import energy_of
from skyrmegraph.tables.export import extended_xyz

PROPERTIES = "Properties=species:S:1:pos:R:3:orientation:R:4"
STATED = f"{PROPERTIES} quaternion_order=wxyz"
SCALAR_LAST = [0, 1, 2, 4, 5, 6, 3]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.xyz"


def write(path, x, comment="", properties=STATED):
    rows = "".join(f"X {' '.join(map(repr, row))}\n" for row in x.tolist())
    path.write_text(f"{len(x)}\n{comment} {properties}\n{rows}")
    return path


def energy(path, **options):
    (x,) = read_structures(path, **options).values()
    return pytest.approx(energy_of(POTENTIAL, x), abs=1e-6)


@pytest.mark.parametrize(
    "comment",
    [
        "name=a run-name=b run.name=c",
        "name='my triangle'",
        "name={my triangle}",
        "name=[my triangle]",
        'name = "my triangle" relaxed',
        '"name"=a "old name"=b',
        "name=a note='name=b' other=\"x name=c\" more={name=d}",
        r'name="a \"b\" \\ c"',
        r"name=a\ b",
        "name=a=b",
        "name=a Name=b",
        'name="Bob\'s"',
        "# name=a",
    ],
)
def test_a_comment_line_means_what_it_does_to_ase(path, comment):
    write(path, minimum("3a").coordinates, comment)
    assert list(read_structures(path)) == [ase.io.read(path).info["name"]]


@pytest.mark.parametrize(
    "cell",
    [20 * np.eye(3), [[19, 0, 0], [60, 18, 0], [-25, 40, 21]], np.diag([14, 0, 0])],
    ids=["cubic", "skewed", "one period"],
)
def test_a_cluster_that_ase_wrapped_is_put_together(path, cell):
    point, rng = minimum("5a"), np.random.default_rng(0)
    for shift in rng.normal(scale=0.3, size=(5, 3)):
        atoms = ase.Atoms("X5", point.coordinates[:, :3] + shift, cell=cell, pbc=np.any(cell, 1))
        atoms.new_array("orientation", point.coordinates[:, 3:])
        before = atoms.get_all_distances()
        atoms.wrap()
        assert not np.allclose(atoms.get_all_distances(), before)
        ase.io.write(path, atoms)
        assert energy(path, quaternion_order="wxyz") == point.energy


def test_cells_that_do_not_cut(path):
    point = minimum("5a")
    box = " ".join(map(str, np.diag(np.ptp(point.coordinates[:, :3], axis=0)).ravel()))
    assert energy(write(path, point.coordinates, f'Lattice="{box}"')) == point.energy
    cut = point.coordinates.copy()
    cut[0, 0] += 40
    cell = "Lattice=[[40, 0, 0], [0, 40, 0], [0, 0, 40]]"
    assert energy(write(path, cut, cell)) == point.energy
    assert energy(write(path, cut, f"{cell} pbc=[F, T, T]")) == energy_of(POTENTIAL, cut)


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ('Lattice="8 0 0 0 8 0 0 0 8"', "touches its own periodic images"),
        ('Lattice="40 40 40"', "Lattice must be nine numbers"),
        ('Lattice="40 0 0 0 40 0 0 0 40" pbc="T T"', "pbc must be"),
        ('name="open', "never closed"),
    ],
)
def test_a_wrong_comment_line_is_named(path, comment, message):
    cut = minimum("5a").coordinates.copy()
    cut[0, 0] += 40
    with pytest.raises(UserError, match=f"line 2: .*{message}"):
        read_structures(write(path, cut, comment))


def test_the_file_or_else_the_setting_gives_the_order(path):
    point = minimum("7b")
    x = point.coordinates[:, SCALAR_LAST]
    write(path, x, properties=PROPERTIES)
    assert energy(path, quaternion_order="xyzw") == point.energy
    assert energy(path, quaternion_order="wxyz") == energy_of(POTENTIAL, x.copy())
    write(path, x, "quaternion_order=xyzw", PROPERTIES)
    assert energy(path) == point.energy
    assert energy(path, quaternion_order="wxyz") == point.energy


@pytest.mark.parametrize("columns", [list(range(7)), SCALAR_LAST])
def test_an_order_that_nothing_states_is_never_guessed(path, columns):
    write(path, minimum("7b").coordinates[:, columns], properties=PROPERTIES)
    with pytest.raises(UserError, match=r"line 2: .*not stated.*`quaternion_order: wxyz`"):
        read_structures(path)


@pytest.mark.parametrize("order", ["zyxw", "hamilton"])
def test_an_unknown_order_is_refused(path, order):
    write(path, minimum("3a").coordinates, f"quaternion_order={order}", PROPERTIES)
    with pytest.raises(UserError, match=r"line 2: .*must be wxyz or xyzw"):
        read_structures(path, quaternion_order="wxyz")


@pytest.mark.parametrize(
    "text",
    [
        '3\nnote="open {properties}\n{rows}',
        "3\nstep 1,{properties}\n{rows}",
        "3\n{properties} name=\n{rows}",
        "3\n{properties} name of the run unknown\n{rows}",
        "3\n{properties} lattice=fcc pbc=none\n{rows}",
        "3\n{properties} quaternion_order=w,x,y,z\n{rows}",
        '3\n{properties} Lattice="1 0 0 0 1 0 0 0 1"\n{rows}',
        "3\n# was {properties}\n\n{properties}\n{rows}",
        "3\n{properties}:a:S:1:b:S:1\n{rows_with_words}",
    ],
)
@pytest.mark.filterwarnings("error::skyrmegraph.inputs.text.InputWarning")
def test_loosely_written_frames_are_read_as_written(path, text):
    x = lattice_start("3a") * [2, 2, 2, 1, 1, 1, 1]
    rows = write(path, x).read_text().split("\n", 2)[2]
    with_words = rows.replace("\n", ' "a b"\n')
    path.write_text(text.format(properties=PROPERTIES, rows=rows, rows_with_words=with_words))
    found = read_structures(path, quaternion_order="wxyz")["mine"]
    assert energy_of(POTENTIAL, found) == pytest.approx(energy_of(POTENTIAL, x))


@pytest.mark.parametrize("comment", ["lattice=2.9", 'Lattice="5 0 0 0 5 0 0 0 5"'])
def test_a_key_that_cannot_apply_is_ignored_with_a_warning(path, comment):
    x = lattice_start("3a") * [2, 2, 2, 1, 1, 1, 1]
    with pytest.warns(UserWarning, match="line 2: .* is ignored"):
        assert energy(write(path, x, comment)) == energy_of(POTENTIAL, x)


def test_named_columns_give_the_order(tmp_path):
    point, path = minimum("7b"), tmp_path / "mine.csv"
    table = pd.DataFrame(point.coordinates[:, SCALAR_LAST])
    table.to_csv(path, header=["x", "y", "z", "qx", "qy", "qz", "qw"])
    assert energy(path, quaternion_order="xyzw") == point.energy
    table.to_csv(path, header=["x", "y", "z", "q0", "q1", "q2", "q3"])
    with pytest.raises(UserError, match="line 1: q0 names the scalar"):
        read_structures(path, quaternion_order="xyzw")
    assert energy(path) == energy_of(POTENTIAL, table.to_numpy().copy(order="C"))
    path.write_text(f"# quaternion_order=xyzw\n{path.read_text()}")
    assert energy(path) == point.energy


def test_xyz_under_another_name(tmp_path):
    point = minimum("3a")
    assert energy(write(tmp_path / "mine.txt", point.coordinates)) == point.energy


def as_particles(x):
    """In the reader's order of rows."""
    return x[np.lexsort(x.T[::-1])]


@pytest.mark.parametrize("setting", ["auto", "xyzw"])
@pytest.mark.parametrize("kind", ["minima", "saddles", "paths"])
@pytest.mark.parametrize("release", ["5aa99cd", "224ef0f", "224ef0f_ovito"])
def test_the_exports_of_earlier_releases_are_read(release, kind, setting):
    """These files must never be regenerated. The two releases between write as the last does."""
    first = read_table(ROOT / f"tests/data/format1/{kind}.parquet")["coordinates"][0]
    path = ROOT / f"tests/data/format1/exports/{kind}_{release}.xyz"
    (found,) = read_structures(path, quaternion_order=setting).values()
    assert found == pytest.approx(as_particles(first.reshape(-1, 7).round(12)), abs=1e-9)


@pytest.mark.parametrize("for_ovito", [False, True])
def test_exports_read_back(path, for_ovito):
    table = read_table(ROOT / "tests/data/format1/minima.parquet")
    path.write_text(extended_xyz(table, for_ovito))
    first = table["coordinates"][0].reshape(-1, 7)
    found = read_structures(path)[table["name"][0]]
    assert found == pytest.approx(as_particles(first.round(12)), abs=1e-9)
    columns = SCALAR_LAST[3:] if for_ovito else [3, 4, 5, 6]
    assert ase.io.read(path, 0).arrays["orientation"] == pytest.approx(first[:, columns])


def test_an_export_that_lost_its_order_in_another_program_is_refused(path):
    atoms = ase.io.read(ROOT / "tests/data/format1/exports/minima_224ef0f_ovito.xyz")
    del atoms.info["quaternion_order"], atoms.arrays["aspherical_shape"]
    ase.io.write(path, atoms)
    with pytest.raises(UserError, match="not stated"):
        read_structures(path)


@pytest.mark.parametrize("text", ["T", "F", "true", "12", "1e3", "nan", "1, 2", '_JSON "a"', "7-3"])
def test_exported_text_stays_text(path, text):
    x = minimum("4a").coordinates.ravel()
    table = pd.DataFrame([{"name": text, "symmetry_group": "T", "chiral": True, "coordinates": x}])
    path.write_text(extended_xyz(table))
    info = ase.io.read(path).info
    assert (info["name"], info["symmetry_group"], info["chiral"]) == (text, "T", True)
    assert list(read_structures(path)) == [text]


def test_a_structure_that_falls_apart_is_named_with_its_line(path):
    x = minimum("3a").coordinates.copy()
    write(path, x)
    require_bound(named_structures([path]), SURFACE, seed=0)
    x[0, 0] += 50
    write(path, x)
    with pytest.raises(UserError, match=r"mine\.xyz, line 3: 'mine' does not relax"):
        require_bound(named_structures([path]), SURFACE, seed=0)
