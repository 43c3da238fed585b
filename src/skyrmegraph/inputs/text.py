"""Text and numbers, however an editor, a spreadsheet or a Fortran program saved them."""

import math
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

from charset_normalizer import from_bytes
from charset_normalizer.utils import any_specified_encoding

from skyrmegraph.errors import UserError
from skyrmegraph.files import PathLike
from skyrmegraph.numerals import parse_number

MAX_BYTES = 16 * 2**20
UNDECODED = "\ufffd"

_WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\ufeff": None, "\u200b": None, "\x1a": None}
)
COMMENT_MARK = re.compile(r'^[ \t"]*(?:[#!%]+|//|```)')


class InputWarning(UserWarning):
    """A user's file could mean something other than what it was taken for."""


@dataclass(frozen=True)
class Line:
    """A line of a file, which knows its file and number for the sake of messages."""

    path: str
    number: int
    text: str

    def error(self, cause: str) -> UserError:
        """An error that names this line."""
        return UserError(f"{self.path}, line {self.number}: {cause}")

    def warn(self, doubt: str) -> None:
        """Give a warning that names this line."""
        warnings.warn(f"{self.path}, line {self.number}: {doubt}", InputWarning, stacklevel=2)

    @property
    def is_content(self) -> bool:
        """False for a comment, and for a row with nothing but separators."""
        return bool(self.text.strip(' \t,;|"')) and not COMMENT_MARK.match(self.text)


def read_text(path: PathLike) -> str:
    """The file's text, with plain characters for a word processor's minus signs and spaces."""
    return read_verbatim(path).translate(_TYPOGRAPHY)


def read_verbatim(path: PathLike) -> str:
    """The file's text with Unix line ends. Bytes of an unmarked code page become `UNDECODED`."""
    file = Path(path)
    try:
        if not file.is_file():
            raise UserError(f"{path}: there is no such file")
        if file.stat().st_size > MAX_BYTES:
            raise UserError(f"{path}: the file is larger than the limit of {MAX_BYTES >> 20} MiB")
        data = file.read_bytes()
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from None
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise UserError(f"{path}: this is not a text file; from a spreadsheet, save it as CSV")
    return re.sub(r"\r+\n|\r", "\n", text).removeprefix("\ufeff")


def read_lines(path: PathLike) -> list[Line]:
    """All lines, numbered from 1."""
    return [Line(str(path), n, text) for n, text in enumerate(read_text(path).split("\n"), 1)]


def _encoding(data: bytes) -> str:
    """A form of Unicode, or the code page that the file declares.

    No other code page is a candidate, since a short file is too little to tell them apart by.
    """
    candidates = ["utf_8", any_specified_encoding(data) or "utf_8"]
    if b"\0" in data:  # or else almost any bytes would pass for Chinese in UTF-16
        candidates += _WIDE_ENCODINGS
    # A finite threshold would reject a table for its many signs and few words.
    matches = from_bytes(
        data, threshold=math.inf, cp_isolation=candidates, preemptive_behaviour=False
    )
    return best.encoding if (best := matches.best()) else "utf_8"


class NumberReader:
    """Reads the numbers of one file, which must agree on the decimal mark."""

    def __init__(self) -> None:
        self._first_use: dict[str, int] = {}

    def __call__(self, line: Line, column: str, text: str) -> float:
        """The number, or an error that names the line and column."""
        value = parse_number(text)
        if value is None:
            shown = repr(text[:40]) if text else "empty"
            raise line.error(f"{column} is {shown}, which is not a finite number")
        for mark, other in (".,", ",."):
            if mark in text:
                self._first_use.setdefault(mark, line.number)
                if other in self._first_use:
                    raise line.error(
                        f"{column} is {text!r}, but line {self._first_use[other]} has {other!r} "
                        "in a number; use one decimal mark and no thousands separators"
                    )
        return value
