import re

import numpy as np
import pytest
from support import POTENTIAL, lattice_start

from skyrmegraph import UserError, read_structures
from skyrmegraph.inputs.potentials import load_potential
from skyrmegraph.inputs.structures import structures_by_baryons
from skyrmegraph.inputs.text import MAX_BYTES
from skyrmegraph.model.potential import RADII
from skyrmegraph.model.published_potential import published_channels
from skyrmegraph.numerals import parse_number
from skyrmegraph.tables.export import potential_csv


def csv(header, rows):
    return "\n".join([header, *(",".join(f"{value:.8e}" for value in row) for row in rows)]) + "\n"


def potential_text(first=3.0, last=12.0):
    r = np.arange(first, last, 0.05)
    return csv("r,same,parallel,attractive", np.column_stack([r, *published_channels(r)]))


STRUCTURE = csv("x,y,z,q0,q1,q2,q3", lattice_start("4a"))
COMMENT = 'Properties=species:S:1:pos:R:3:orientation:R:4 name="file" quaternion_order=wxyz'
XYZ = f"4\n{COMMENT}\n" + "".join(
    f"X {row.replace(',', ' ')}\n" for row in STRUCTURE.splitlines()[1:]
)


def rows_reversed(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *rows[::-1]])


WAYS_TO_SAVE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: re.sub(
        r"[^,\n]+", lambda cell: f'"{cell[0].replace(".", ",")}"', text
    ),
    "tabs": lambda text: text.replace(",", "\t"),
    "aligning tabs": lambda text: text.replace(",-", "\t\t-").replace(",", "\t"),
    "spaces": lambda text: "  " + text.replace(",", "   "),
    "upper case": str.upper,
    "title in a code page": lambda text: ("Résultats, 3 mai\n\n" + text).encode("cp1252"),
    "title that names the columns": lambda text: (
        "columns: " + text.split("\n")[0].replace(",", " ") + "\n" + text
    ),
    "comments": lambda text: "# made by hand\n" + text.replace("\n", "\n! checked\n", 2),
    "comments after rows": lambda text: re.sub(r"(e.\d\d)\n", r"\1  # a, b\n", text),
    "commented header": lambda text: "# " + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "trailing separators": lambda text: text.replace("\n", ",\n"),
    "rows out of order": rows_reversed,
    "fortran": lambda text: re.sub(r"e([+-])", r"D\1", text),
    "typographic minus": lambda text: text.replace("-", "\u2212"),
}


def saved(tmp_path, content, name="file.csv"):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return str(path)


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_files_as_people_save_them(tmp_path, way):
    clean_potential = load_potential(saved(tmp_path, potential_text()))
    clean_structure = read_structures(saved(tmp_path, STRUCTURE))["file"]
    assert np.array_equal(
        load_potential(saved(tmp_path, WAYS_TO_SAVE[way](potential_text()))).table,
        clean_potential.table,
    )
    assert np.array_equal(
        read_structures(saved(tmp_path, WAYS_TO_SAVE[way](STRUCTURE)))["file"], clean_structure
    )


@pytest.mark.parametrize(
    "way", ["byte-order mark", "utf-16", "windows", "fortran", "empty rows", "comments"]
)
def test_xyz_as_people_save_it(tmp_path, way):
    found = read_structures(saved(tmp_path, WAYS_TO_SAVE[way](XYZ), "other.xyz"))
    assert np.array_equal(found["file"], read_structures(saved(tmp_path, STRUCTURE))["file"])


def test_numbers():
    assert [parse_number(text) for text in ("1.5-102", "1,5d+2", ".5", "+2.")] == [
        1.5e-102,
        150,
        0.5,
        2,
    ]
    assert [parse_number(text) for text in ("nan", "inf", "1e999", "1.234,5", "3-4", "")] == [
        None
    ] * 6


def test_a_table_is_interpolated_and_dies_away_smoothly(tmp_path):
    potential = load_potential(saved(tmp_path, potential_text()))
    inside = (RADII > 3.1) & (RADII < 11.9)  # the wall is too steep for the first two steps
    assert potential.values[inside] == pytest.approx(POTENTIAL.values[inside], abs=1e-4)
    assert np.abs(potential.values[-1]).max() < 1e-6
    assert (potential.slopes[RADII < 3, :3] < 0).all()


@pytest.mark.parametrize("harmonics", [False, True])
def test_the_exported_potential_reads_back(tmp_path, harmonics):
    potential = load_potential(saved(tmp_path, potential_csv(POTENTIAL, harmonics)))
    rounding = 1e-15 * np.abs(POTENTIAL.values).max(axis=1, keepdims=True)  # the wall reaches 2e5
    assert (np.abs(potential.values - POTENTIAL.values) < 1e-11 + 2 * rounding).all()


def with_line(text, number, line):
    lines = text.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_line(potential_text(), 9, "3.0,1,1,1"), "line 9: r = 3 is repeated from line 2"),
        (with_line(potential_text(), 4, "3.1,NaN,1,1"), "line 4: same is 'NaN'"),
        (with_line(potential_text(), 4, "#DIV/0!,1,1,1"), "line 4: r is '#DIV/0!'"),
        (with_line(potential_text(), 4, "3.1,,1,1"), "line 4: same is empty"),
        (with_line(potential_text(), 4, "3,1,1,0,1,0,1,0"), "line 4: .*this row 8.*decimal commas"),
        (
            with_line(potential_text().replace(",", ";"), 4, "3.1;1,234;1;1"),
            "line 4: .*one decimal mark",
        ),
        (
            with_line(potential_text(), 1, "r (fm),same,parallel,attractive"),
            "line 1: expected a header",
        ),
        (potential_text(last=4.0), "line 21: the table is too short for the bond length"),
        (potential_text(first=4.0), "line 2: the table is too short for the bond length"),
        ("r,V0,V1,V2\n4,1,1,1\n", "line 2: the table is too short"),
        ("", "empty"),
        (b"PK\x03\x04\0\0\x08\x08binary", "not a text file"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "binary",
)
def test_a_wrong_table_is_refused_with_file_line_and_cause(tmp_path, content, message):
    with pytest.raises(UserError, match=rf"file\.csv.*{message}"):
        load_potential(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "a.csv",
            with_line(STRUCTURE, 3, "9,9,9,0,0,0,0"),
            "line 3: the orientation is the zero quaternion",
        ),
        (
            "a.csv",
            with_line(STRUCTURE, 4, "0,0,0,0,1,0,0"),
            "line 4: this particle coincides with the one on line 2",
        ),
        ("a.csv", with_line(STRUCTURE, 5, ""), "line 2: 'a' has 3 particles, but B is 4"),
        ("a.csv", b"name,x,y,z,q0,q1,q2,q3\nb\xe9ta,0,0,0,1,0,0,0", "line 2: .*unknown encoding"),
        ("a.xyz", with_line(XYZ, 1, "5"), "line 1: the count is '5', but 4 particles follow"),
        ("a.xyz", XYZ.replace(":orientation:R:4", ""), "line 2: Properties needs"),
        ("a.xyz", with_line(XYZ, 2, "a plain comment"), "line 1: expected"),
        ("a.xyz", XYZ + XYZ, "line 9: the name 'file' is already used"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_a_wrong_structure_is_refused_with_file_line_and_cause(tmp_path, name, content, message):
    with pytest.raises(UserError, match=f"{name}, {message}"):
        structures_by_baryons([saved(tmp_path, content, name)], [4])


def test_missing_and_oversized_files(tmp_path):
    with pytest.raises(UserError, match="no such file"):
        load_potential(str(tmp_path / "absent.csv"))
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(UserError, match="limit of 16 MiB"):
        load_potential(str(tmp_path / "huge.csv"))


FUNCTIONS = """import math
import numpy as np
def potential(r):
    e = np.exp(4 - r)
    return 2 * e, e, 0.3 * (e * e - 2 * e)
def scalar(r):
    e = math.exp(4 - r)
    s, p, a = 2 * e, e, 0.3 * (e * e - 2 * e)
    return dict(V0=(s + p + 2 * a) / 4, V1=(s - p) / 4, V2=(p - a) / 2)
def broken(r):
    return r + undefined
def unbound(r):
    return 1 / r, 1 / r, 0.0
def singular(r):
    return r, r, np.where(r < 1, np.inf, -r)
"""


def test_python_functions(tmp_path):
    path = saved(tmp_path, FUNCTIONS, "mine.py")
    potential = load_potential(path)
    assert (potential.bond_length, potential.bond_energy) == pytest.approx((4, 0.3))
    assert load_potential(f"{path}:scalar").values == pytest.approx(potential.values, abs=1e-10)
    for name, message in {
        "broken": "line 11: NameError",
        "absent": "no function",
        "unbound": "nothing is bound",
        "singular": "not finite at r = 0.5",
    }.items():
        with pytest.raises(UserError, match=message):
            load_potential(f"{path}:{name}")
