"""Which line of a delimited table is its header, and which separator that uses."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.text import Line, parse_number

Layout = Sequence[str]

SPACES = " "
_SEPARATORS = (";", ",", "|", "\t", SPACES)
# What introduces the names and is no column, as in "# columns: r V0 V1 V2".
_LABEL = re.compile(
    r"[^,;|\t]*?[:=]\s+|(?:(?:the|table|of|col(?:umn)?s|fields|variables|are)\s+)+", re.I
)
_LONGEST_TITLE = 1000
LONGEST_LINE = 10_000


@dataclass(frozen=True)
class Header:
    """A line's lower-case column names, among which are all those of `layout`."""

    line: Line
    names: list[str]
    separator: str
    layout: Layout

    def fits(self, cells: list[str]) -> bool:
        """Whether there is a cell for each column, and nothing after them."""
        return len(cells) >= len(self.names) and not any(cells[len(self.names) :])

    def numbers_in(self, cells: list[str]) -> int:
        """How many of the layout's columns hold a number."""
        named = dict(zip(self.names, cells, strict=False))
        return sum(parse_number(named.get(name, "")) is not None for name in self.layout)


def split(line: Line, text: str, separator: str) -> list[str]:
    """The cells of some text from this line."""
    if len(text) > LONGEST_LINE:
        raise line.error(f"the line is longer than {LONGEST_LINE} characters")
    if separator == SPACES:
        text = text.replace("\t", " ").strip()
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def as_header(line: Line, layouts: Sequence[Layout]) -> Header | None:
    """The line as a header, if it names a layout. It may be a comment, as numpy writes it."""
    text = line.text.lstrip("#!%/ ")
    label = _LABEL.match(text)
    for candidate in (text[label.end() :], text) if label else (text,):
        for separator in _SEPARATORS:
            names = [cell.lower() for cell in split(line, candidate, separator)]
            for layout in layouts:
                if set(layout) <= set(names):
                    while not names[-1]:
                        names.pop()
                    return Header(line, names, separator, layout)
    return None


def find_header(lines: list[Line], layouts: Sequence[Layout]) -> Header:
    """The line that names the columns and suits the first row. A title may name them too.

    Of several that do, one that is no comment wins, and then the one nearest the data.
    """
    found: list[Header] = []
    for line in lines:
        if not found and line.number > _LONGEST_TITLE:
            break
        if len(line.text) > LONGEST_LINE and not line.is_content:
            continue
        if header := as_header(line, layouts):
            found.append(header)
        elif found and any(_holds_data(header, line) for header in found[-3:]):
            return _best(found, line)
    if found:
        return found[-1]
    first = next((line for line in lines if line.is_content), None)
    if first is None:
        raise UserError(f"{lines[0].path}: the file is empty")
    wanted = " or ".join(f"({', '.join(layout)})" for layout in layouts)
    raise first.error(f"expected a header with the columns {wanted}, without units")


def _holds_data(header: Header, line: Line) -> bool:
    cells = split(line, line.text, header.separator)
    numbers = sum(parse_number(cell) is not None for cell in cells)
    return (line.is_content or line.text.startswith('"')) and 2 * numbers > len(header.layout)


def _best(headers: list[Header], row: Line) -> Header:
    def merit(header: Header) -> tuple[bool, int, bool, int]:
        cells = split(row, re.sub(r"\s[#!]\s.*", "", row.text), header.separator)
        missing = len(header.layout) - header.numbers_in(cells)
        return header.fits(cells), -missing, header.line.is_content, header.line.number

    return max(headers, key=merit)
