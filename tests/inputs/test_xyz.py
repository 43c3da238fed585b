"""Comment lines, periodic cells and the order of quaternions."""

import warnings

import ase.io
import numpy as np
import pandas as pd
import pytest
from support import POTENTIAL, ROOT, SURFACE, lattice_start, minimum, random_configuration

from skyrmegraph import UserError, read_structures, read_table
from skyrmegraph.inputs.config import load_config
from skyrmegraph.inputs.relaxing import check_structures
from skyrmegraph.model.energy import energy_of
from skyrmegraph.tables.export import extended_xyz

PROPERTIES = "Properties=species:S:1:pos:R:3:orientation:R:4"
SCALAR_LAST = [0, 1, 2, 4, 5, 6, 3]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.xyz"


def write(path, x, comment=""):
    rows = "".join(f"X {' '.join(map(repr, row))}\n" for row in x.tolist())
    path.write_text(f"{len(x)}\n{comment} {PROPERTIES}\n{rows}")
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
        assert energy(path) == point.energy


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
        ("quaternion_order=zyxw", "must be wxyz or xyzw"),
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
    with pytest.raises(UserError, match=r"line 3: .*is stationary.*quaternion_order=xyzw"):
        read_structures(write(path, x))
    assert energy(path, quaternion_order="xyzw") == point.energy
    assert energy(path, quaternion_order="wxyz") == energy_of(POTENTIAL, x.copy())
    write(path, x, "quaternion_order=xyzw")
    assert energy(path) == point.energy
    assert energy(path, quaternion_order="wxyz") == point.energy


@pytest.mark.parametrize("baryons", [2, 3])
def test_random_starts_are_read_as_written_with_at_most_a_warning(path, rng, baryons):
    with warnings.catch_warnings(record=True, action="always") as caught:
        for _ in range(40):
            starts = [random_configuration(rng, baryons) for _ in range(10)]
            path.write_text("".join(write(path, x).read_text() for x in starts))
            found = [energy_of(POTENTIAL, x) for x in read_structures(path).values()]
            assert sorted(found) == pytest.approx(sorted(energy_of(POTENTIAL, x) for x in starts))
    assert any("That may be chance" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "configuration",
    [
        lambda: np.array([[0, 0, 0, 1, 0, 0, 0], [0, 0, POTENTIAL.bond_length, 0, 0.6, 0.8, 0]]),
        lambda: lattice_start("4a"),
        lambda: minimum("7b").coordinates * [1.1, 1.1, 1.1, 1, 1, 1, 1],
    ],
    ids=["a pair", "rotations of a cube", "not stationary"],
)
def test_weak_evidence_of_the_other_order_gives_a_warning(path, configuration):
    x = np.ascontiguousarray(configuration()[:, SCALAR_LAST])
    with pytest.warns(UserWarning, match="far better bound.*scalar is read first"):
        assert energy(write(path, x)) == energy_of(POTENTIAL, x)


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
    assert energy_of(POTENTIAL, read_structures(path)["mine"]) == pytest.approx(
        energy_of(POTENTIAL, x)
    )


@pytest.mark.parametrize(
    "comment", ["lattice=2.9", 'Lattice="5 0 0 0 5 0 0 0 5"', "quaternion_order=hamilton"]
)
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
    with pytest.raises(UserError, match="name the columns qx, qy, qz and qw"):
        read_structures(path)
    path.write_text(f"# quaternion_order=xyzw\n{path.read_text()}")
    assert energy(path) == point.energy


def test_xyz_under_another_name(tmp_path):
    point = minimum("3a")
    assert energy(write(tmp_path / "mine.txt", point.coordinates)) == point.energy


@pytest.mark.parametrize("kind", ["minima", "saddles"])
def test_exports_read_back_marked_or_not(path, kind):
    table = read_table(ROOT / f"tests/data/format1/{kind}.parquet")
    marked = extended_xyz(table)
    unmarked = marked.replace(" quaternion_order=wxyz", "")
    assert marked != unmarked
    for text in (marked, unmarked, extended_xyz(table, for_ovito=True)):
        path.write_text(text)
        found = read_structures(path)
        energies = [energy_of(POTENTIAL, found[name]) for name in table["name"]]
        assert energies == pytest.approx(list(table["energy"]))
    first = table["coordinates"][0].reshape(-1, 7)
    assert ase.io.read(path, 0).arrays["orientation"] == pytest.approx(first[:, [4, 5, 6, 3]])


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
    config = load_config(None, {"B": 3, "vertices": {"files": write(path, x)}})
    check_structures(config, SURFACE)
    x[0, 0] += 50
    write(path, x)
    with pytest.raises(UserError, match=r"mine\.xyz, line 3: 'mine' does not relax"):
        check_structures(config, SURFACE)
