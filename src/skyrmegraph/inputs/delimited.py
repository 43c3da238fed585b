"""A table in a text file: its header, its separator, and its rows among the comments."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.text import COMMENT_MARK, Line
from skyrmegraph.numerals import parse_number

Layout = Sequence[str]

SPACES = " "
_SEPARATORS = (";", ",", "|", "\t", SPACES)
# What introduces the names and is no column, as in "# columns: r V0 V1 V2".
_LABEL = re.compile(
    r"[^,;|\t]*?[:=]\s+|(?:(?:the|table|of|col(?:umn)?s|fields|variables|are)\s+)+", re.I
)
_LONGEST_TITLE = 1000
_LONGEST_LINE = 10_000

NAME_COLUMNS = ("name", "structure")

_TRAILING_COMMENT = re.compile(r"\s+[#!]")
# A quotation mark within a cell, as in 5" wide, opens nothing.
_QUOTED_CELL = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*"?')
# "run #2" and "run # 2" are names, but "run # the best" has a comment.
_COMMENT_AFTER_NAME = re.compile(r"\s+[#!]+\s+[^\d\s#!]")
# Spreadsheets translate these, so an unknown one counts only in capitals and among numbers.
_ERROR_VALUE = re.compile(r"#[^\W\d][\w/]*[!?]|#[¡¿]\S+|#N/?[ADV]|#{3,}")
_KNOWN_ERROR = re.compile(r"#(?:N/A|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!|NAME\?)")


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


def _split(line: Line, text: str, separator: str) -> list[str]:
    """The cells of some text from this line."""
    if len(text) > _LONGEST_LINE:
        raise line.error(f"the line is longer than {_LONGEST_LINE} characters")
    if separator == SPACES:
        text = text.replace("\t", " ").strip()
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _as_header(line: Line, layouts: Sequence[Layout]) -> Header | None:
    """The line as a header, if it names a layout. It may be a comment, as numpy writes it."""
    text = line.text.lstrip("#!%/ ")
    label = _LABEL.match(text)
    for candidate in (text[label.end() :], text) if label else (text,):
        for separator in _SEPARATORS:
            names = [cell.lower() for cell in _split(line, candidate, separator)]
            for layout in layouts:
                if set(layout) <= set(names):
                    while not names[-1]:
                        names.pop()
                    return Header(line, names, separator, layout)
    return None


def _find_header(lines: list[Line], layouts: Sequence[Layout]) -> Header:
    """The line that names the columns and suits the first row. A title may name them too.

    Of several that do, one that is no comment wins, and then the one nearest the data.
    """
    found: list[Header] = []
    for line in lines:
        if not found and line.number > _LONGEST_TITLE:
            break
        if len(line.text) > _LONGEST_LINE and not line.is_content:
            continue
        if header := _as_header(line, layouts):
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
    cells = _split(line, line.text, header.separator)
    numbers = sum(parse_number(cell) is not None for cell in cells)
    return (line.is_content or line.text.startswith('"')) and 2 * numbers > len(header.layout)


def _best(headers: list[Header], row: Line) -> Header:
    def merit(header: Header) -> tuple[bool, int, bool, int]:
        cells = _split(row, re.sub(r"\s[#!]\s.*", "", row.text), header.separator)
        missing = len(header.layout) - header.numbers_in(cells)
        return header.fits(cells), -missing, header.line.is_content, header.line.number

    return max(headers, key=merit)


@dataclass(frozen=True)
class Row:
    """The cells of a line, by lower-case column name."""

    line: Line
    cells: dict[str, str]


def read_rows(lines: list[Line], layouts: Sequence[Layout]) -> tuple[Header, list[Row]]:
    """The header, which has the columns of one of the layouts, and the rows under it."""
    header = _find_header(lines, layouts)
    for name in header.names:
        if name and header.names.count(name) > 1:
            raise header.line.error(f"the column {name!r} appears twice")
    rows: list[Row] = []
    comments: list[Line] = []
    later = None
    for line in lines[header.line.number :]:
        if line.is_content:
            if line.text.strip() != header.line.text.strip():
                _check_same_columns(header, later)
                rows.append(_row(header, line))
            later = None
        elif COMMENT_MARK.match(line.text) and len(line.text) <= _LONGEST_LINE:
            comments.append(line)
            if rows and (found := _as_header(line, layouts)):
                later = found
            elif later and _is_commented_row(later, line):
                later = None  # that table is commented out, rows and all
    rows += _rows_among(comments, header, {row.cells[header.names[0]] for row in rows})
    if not rows:
        raise header.line.error("there are no rows under this header")
    return header, sorted(rows, key=lambda row: row.line.number)


def _row(header: Header, line: Line) -> Row:
    if cells := _cells(header, line):
        return Row(line, dict(zip(header.names, cells, strict=False)))
    if line.text.count('"') % 2:
        raise line.error("a quotation mark is not closed; a cell cannot hold a line break")
    count = len(_split(line, line.text, header.separator))
    hint = ""
    if header.separator == "," and count > len(header.names):
        hint = "; with decimal commas, separate the columns by semicolons"
    raise line.error(
        f"the header on line {header.line.number} has {len(header.names)} columns, "
        f"but this row {count}{hint}"
    )


def _cells(header: Header, line: Line) -> list[str] | None:
    """The line's cells, without a comment after them; None if they do not fit the header."""
    for text in _without_comment(line.text, header):
        for spelling, separator in _spellings(text, header.separator):
            if header.fits(cells := _split(line, spelling, separator)):
                return cells
    return None


def _without_comment(text: str, header: Header) -> Iterator[str]:
    """The text up to each point at which a comment may start, the likeliest first."""
    masked = _QUOTED_CELL.sub(lambda cell: "_" * len(cell[0]), text[:_LONGEST_LINE])
    marks = [mark.start() for mark in _TRAILING_COMMENT.finditer(masked)]
    ends_in_name = header.names[-1] in NAME_COLUMNS
    likely = [at for at in marks if not ends_in_name or _COMMENT_AFTER_NAME.match(text, at)]
    return (text[:end] for end in (*likely, len(text), *marks))


def _spellings(text: str, separator: str) -> Iterator[tuple[str, str]]:
    yield text, separator
    if separator == "\t":  # often used for alignment, several at a time or mixed with spaces
        yield re.sub(r"\t+", "\t", text.strip()), separator
        yield text, SPACES


def _check_same_columns(header: Header, later: Header | None) -> None:
    """Refuse a later header that differs from the first, as tables joined end to end bring along.

    It may be a mere note, but then nothing says which of the two the rows under it follow.
    """
    if later and len(later.names) == len(header.names):
        indices = ([found.names.index(name) for name in found.layout] for found in (header, later))
        if later.layout != header.layout or next(indices) != next(indices):
            raise later.line.error(
                f"these columns differ from those on line {header.line.number}; "
                "if this line is only a note, remove it or move it to the end"
            )


def _is_commented_row(header: Header, line: Line) -> bool:
    cells = _split(line, COMMENT_MARK.sub("", line.text, count=1), header.separator)
    return header.numbers_in(cells) == len(header.layout)


def _rows_among(comments: list[Line], header: Header, first_cells: set[str]) -> Iterator[Row]:
    """The lines that start like comments, but are data. Warns once of each name that may be."""
    column, known = header.names[0], set(first_cells)
    for line in comments:
        if not (cells := _cells(header, line)):
            continue
        first, numbers = cells[0], header.numbers_in(cells)
        if column in header.layout:
            unknown_error = _ERROR_VALUE.fullmatch(first) and first == first.upper()
            if _KNOWN_ERROR.fullmatch(first) or (
                unknown_error and 2 * numbers >= len(header.layout)
            ):
                yield _row(header, line)
        elif numbers == len(header.layout):
            unmarked = COMMENT_MARK.sub("", first, count=1)
            counted = column not in NAME_COLUMNS and parse_number(unmarked) is not None
            if line.text.lstrip().startswith('"'):
                yield _row(header, line)
            elif not counted and unmarked[:1].strip() and unmarked.strip('"') not in known:
                known.add(unmarked.strip('"'))
                line.warn(
                    f'{first} is taken to start a comment; for a row write "{first}" in quotes, '
                    "and for a comment put a space after its mark"
                )
