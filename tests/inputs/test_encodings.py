"""Short files, on which a guess at the encoding would go wrong."""

import pytest

from skyrmegraph import UserError
from skyrmegraph.inputs.text import UNDECODED, read_verbatim

NAMES = ["a", "béta", "Größe", "µ°", "Łódź", "куб", "立方"]
FORMS = ["{}\n", "# {}\nB: 5\n", "#### {} ####\n;;;;;;\n1,5;-2;-3\n"]


@pytest.fixture
def read(tmp_path):
    def saved_and_read(data):
        (tmp_path / "file").write_bytes(data)
        return read_verbatim(tmp_path / "file")

    return saved_and_read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_unicode_is_read_as_written(read, encoding):
    for text in (form.format(name) for form in FORMS for name in NAMES):
        assert read(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_no_byte_order_mark_is_needed(read, encoding):
    for text in (form.format(name) for form in FORMS[1:] for name in NAMES):
        assert read(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("name", "code_page"), [("béta", "cp1252"), ("Größe", "mac_roman"), ("куб", "cp1251")]
)
def test_a_code_page_is_read_if_declared_and_never_guessed(read, name, code_page):
    for form in FORMS:
        unread = "".join(letter if letter.isascii() else UNDECODED for letter in name)
        assert read(form.format(name).encode(code_page)) == form.format(unread)
        declared = f"# coding: {code_page}\n{form.format(name)}"
        assert read(declared.encode(code_page)) == declared
        assert read(declared.encode("utf-8")) == declared  # converted, and the line left in


def test_a_stray_zero_byte_does_not_make_a_file_utf_16(read):
    with pytest.raises(UserError, match="not a text file"):
        read(b"name,x,y,z,q0,q1,q2,q3\nab\0,0,0,0,1,0,0,0\n")
