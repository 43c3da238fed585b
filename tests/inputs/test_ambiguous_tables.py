"""Headers, comments and rows that could be taken for one another."""

import numpy as np
import pytest

from skyrmegraph import UserError, read_structures
from skyrmegraph.inputs.potentials import load_potential
from skyrmegraph.numerals import parse_number

pytestmark = pytest.mark.filterwarnings("error::skyrmegraph.inputs.text.InputWarning")

R = np.arange(2.5, 9, 0.5)


def morse(r):
    e = np.exp(-1.3 * (r - 3.4))
    return np.column_stack([r, 1.5 * e, 2 * e, 0.8 * (e * e - 2 * e)])


def rows(values):
    return "".join(" ".join(map(repr, row)) + "\n" for row in values.tolist())


def lennard_jones(r):
    s = (3.4 / r) ** 6
    return np.column_stack([r, 0.8 * s * s, 1.2 * s * s, 0.8 * (s * s - 2 * s)])


NAMES, ROWS = "r same parallel attractive", rows(morse(R))
OLD_TABLE = "# r V0 V1 V2\n# 3 1 2 3\n# 4 1 2 3\n"
WITH_ERRORS = rows(np.column_stack([morse(R), 0.01 / R]))


@pytest.fixture
def potential(tmp_path):
    def load(text, name="mine.dat"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_potential(str(tmp_path / name))

    return load


@pytest.mark.parametrize(
    "text",
    [
        f"# Table of {NAMES}\n# {NAMES}\n{ROWS}",
        f"# r attractive parallel same\n# {NAMES}\n{ROWS}",
        f"My {NAMES}\n# {NAMES}\n{ROWS}",
        f"{NAMES}\n# r attractive parallel same\n{ROWS}",
        f"# {NAMES}\n# {NAMES} are in model units\n{ROWS}",
        f"# columns: {NAMES}\n{ROWS}",
        f"#! FIELDS {NAMES}\n{ROWS}",
        f"# Morse fit: {NAMES} error\n{WITH_ERRORS}",
        f"# i {NAMES}\n" + rows(np.column_stack([range(len(R)), morse(R)])),
        f"{NAMES}\n#NOTE! check these values\n#TODO? 1\n#### #### #### ####\n#3.2 1 1 1\n{ROWS}",
        f"{NAMES}\n" + ROWS.replace("e-", "*^-"),
        f"{NAMES}\n{ROWS}{OLD_TABLE}",
        f"# {NAMES}\n{ROWS}{OLD_TABLE}",
        f"# {NAMES}\n{rows(morse(R[:4]))}{OLD_TABLE}{rows(morse(R[4:]))}",
        f"{NAMES}\n#Why? 1 1 1\n{ROWS}",
        f"{NAMES}\n{ROWS}# {'long ' * 3000}",
        f"{NAMES} note\n" + ROWS.replace("\n", ' 5" # wide\n'),
    ],
    ids=lambda text: text[:45],
)
def test_titles_labels_and_comments_change_nothing(potential, text):
    assert np.array_equal(potential(text).table, potential(f"{NAMES}\n{ROWS}").table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"# columns: {NAMES}\n{WITH_ERRORS}", "header on line 1 has 4 columns, but this row 5"),
        (f"# Morse {NAMES}\n{WITH_ERRORS}", "line 1: the radii seem to stand under 'morse'"),
        (f"# {NAMES}\n{ROWS}# r V0 V1 V2\n9 0 0 0", "line 15: these columns differ"),
        (f"{NAMES}\n", "line 1: there are no rows"),
        (f'{NAMES} note\n1 2 3 "4\n5" 6', "line 2: a quotation mark is not closed"),
        (f"{NAMES}\n#WERT! 1 1 1\n{ROWS}", "line 2: r is '#WERT!'"),
        (f"{NAMES}\n#N/A #N/A #N/A #N/A\n{ROWS}", "line 2: r is '#N/A'"),
        (f"{NAMES}\n{ROWS}3.5000001 1.32 1.76 -0.789", "line 15: r = 3.5000001 .* on line 4"),
        (f"{NAMES}\n{ROWS}2 1e4 1e4 1e4", "between line 2 and this one the spline falls"),
    ],
    ids=lambda text: text[:30],
)
def test_what_would_be_misread_is_refused(potential, text, message):
    with pytest.raises(UserError, match=message):
        potential(text)


def test_close_rows_that_agree_are_kept(potential):
    found = potential(f"{NAMES}\n{ROWS}{rows(morse(np.array([3.39, 3.4, 3.41, 3.5001])))}")
    assert (found.bond_length, found.bond_energy) == pytest.approx((3.4, 0.8), abs=1e-4)


@pytest.mark.parametrize(
    ("header", "note"), [(NAMES, "# r V0 V1 V2"), (f"# {NAMES}", "# was: r V0 V1 V2")]
)
def test_a_note_that_may_be_a_second_header_is_refused(potential, header, note):
    with pytest.raises(UserError, match=r"line 6: these columns differ.*only a note"):
        potential(f"{header}\n{rows(morse(R[:4]))}{note}\n{rows(morse(R[4:]))}")
    found = potential(f"{header}\n{ROWS}{note}\n")
    assert np.array_equal(found.table, potential(f"{NAMES}\n{ROWS}").table)


def test_a_spline_may_ring_where_it_is_never_used(potential):
    found = potential(f"{NAMES}\n{rows(lennard_jones(np.linspace(0.1, 12, 500)))}")
    assert (found.bond_length, found.bond_energy) == pytest.approx((3.4, 0.8), abs=1e-4)


def test_close_rows_that_bend_only_the_wall_give_a_warning(potential):
    values = morse(np.sort([*np.arange(0.6, 9, 0.1), 0.8001]))
    values[3, 1:] *= 1.001
    with pytest.warns(UserWarning, match="line 5: r = 0.8001 is so near"):
        found = potential(f"{NAMES}\n{rows(values)}")
    assert (found.bond_length, found.bond_energy) == pytest.approx((3.4, 0.8), abs=1e-4)


@pytest.mark.parametrize("text", ["1.5*^-3", "1.5`16.*^-3", "1.5*10^-3", "1,5 \u00d7 10^-3"])
def test_powers_of_ten(text):
    assert parse_number(text) == 1.5e-3


def names(tmp_path, header, row, *labels):
    particles = "0,0,0,1,0,0,0", "0,2.9,2.9,0,1,0,0"
    lines = [row.format(name=label, x=particle) for label in labels for particle in particles]
    (tmp_path / "mine.csv").write_text("\n".join([header.format("x,y,z,q0,q1,q2,q3"), *lines]))
    found = read_structures(tmp_path / "mine.csv")
    assert all(x.shape == (2, 7) for x in found.values())
    return set(found)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name,{}", "{name},{x}"),
        ("name,{}", "{name},{x}  # checked, twice"),
        ("{},name", "{x},{name}"),
        ("{},name", '{x},"{name}"'),
        ("{},name", "{x},{name} # checked"),
    ],
)
def test_names_may_hold_comment_marks(tmp_path, header, row):
    labels = {"run 1 #1", "run 1 #2", "run 1 # 3", "run 1 !"}
    assert names(tmp_path, header, row, *labels) == labels


def test_a_name_that_starts_like_a_comment(tmp_path):
    layout = tmp_path, "name,{}", "{name},{x}"
    assert names(*layout, '"#2"', '"%3"') == {"#2", "%3"}
    assert names(*layout, "a", "#a", "# old") == {"a"}
    with pytest.warns(UserWarning, match="line 2: #old is taken to start a comment") as caught:
        assert names(*layout, "#old", "a") == {"a"}
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\ndef potential(r)\n    pass", "line 2: SyntaxError"),
        ("\nimport absent_module", "line 2: ModuleNotFoundError"),
        ("import sys\nsys.exit(3)", "line 2: SystemExit"),
        ("\ndef potentail(r): pass", r"did you mean potentail \(line 2\)"),
        ("\ndef potential(r): pass", "line 2: the function must return the three channels"),
        ("\ndef potential(r): return r, r", "line 2: the function must return"),
        ("\ndef potential(r): return {'V0': r}", "line 2: .*not the keys v0"),
        ("\ndef potential(r): return r, r, 1j * r", "line 2: .*complex"),
        ("\ndef potential(r, depth): return r, r, r", "line 2: TypeError"),
        ("\ndef potential(r): return r, r, r", "line 2: no channel is ever negative"),
    ],
)
def test_a_wrong_function_is_named_with_its_line(potential, source, message):
    with pytest.raises(UserError, match=rf"mine\.py.*{message}"):
        potential(source, "mine.py")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_function_as_windows_saves_it(potential, encoding):
    source = "# café\r\ndef potential(r):\r\n    return 1 / r, 1 / r, (4 / r) ** 2 - 8 / r\r\n"
    assert potential(source.encode(encoding), "mine.py").bond_length == pytest.approx(4)


def test_a_function_that_declares_its_code_page(potential):
    source = "# coding: cp1253\ndef potential(λ):\n    return 1 / λ, 1 / λ, 16 / λ**2 - 8 / λ\n"
    assert potential(source.encode("cp1253"), "mine.PY").bond_length == pytest.approx(4)


@pytest.mark.parametrize(
    "depth",
    [
        'float("\u22122".replace("\\u2212", "-")) if "\u2212" != "-" else 0',
        "\u22122",
        "-2 + 1e-17j",
        '-2 if "é" == "\\xe9" else 0',
    ],
    ids=["minus in a string", "minus in the code", "complex rounding", "outdated declaration"],
)
def test_a_function_means_what_its_author_sees(potential, depth):
    source = f"# coding: latin-1\ndepth = {depth}\n"
    source += "def potential(r): return 1 / r, 1 / r, depth * (8 / r - 16 / r**2)"
    assert potential(source, "mine.py").bond_energy == pytest.approx(2)
