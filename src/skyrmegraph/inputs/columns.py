"""Delimited tables. The header decides the separator; whatever comes before it is a title."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.text import Line

_SPACES = " "
_SEPARATORS = (";", ",", "|", "\t", _SPACES)
_TRAILING_COMMENT = re.compile(r"(?<=[\d.])\s+[#!].*")
_LONGEST_TITLE = 1000
_LONGEST_LINE = 10_000


@dataclass(frozen=True)
class Row:
    """The cells of a line, by lower-case column name."""

    line: Line
    cells: dict[str, str]


def read_rows(
    lines: list[Line], layouts: Sequence[Sequence[str]]
) -> tuple[Sequence[str], list[Row]]:
    """The first of the layouts whose columns the header has, and the rows under it."""
    for position, line in enumerate(lines[:_LONGEST_TITLE]):
        for separator in _SEPARATORS:
            header = _header(line, separator)
            for layout in layouts:
                if set(layout) <= set(header) and _heads_data(line, lines[position + 1 :], layouts):
                    return layout, list(_rows(line, header, separator, lines[position + 1 :]))
    wanted = " or ".join(f"({', '.join(layout)})" for layout in layouts)
    first = next((line for line in lines if line.is_content), None)
    if first is None:
        raise UserError(f"{lines[0].path}: the file is empty")
    raise first.error(
        f"expected a header with the columns {wanted}, without units, and rows under it"
    )


def _split(line: Line, text: str, separator: str) -> list[str]:
    if len(text) > _LONGEST_LINE:
        raise line.error(f"the line is longer than {_LONGEST_LINE} characters")
    if separator == _SPACES:
        text = text.replace("\t", " ").strip()
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _header(line: Line, separator: str) -> list[str]:
    """A header may be written as a comment, as numpy writes it."""
    return [cell.lower() for cell in _split(line, line.text.lstrip("#!% "), separator)]


def _heads_data(line: Line, rest: list[Line], layouts: Sequence[Sequence[str]]) -> bool:
    """Whether rows follow. A title that merely names the columns is followed by the real header."""
    following = next((other for other in rest if other.is_content), None)
    return following is not None and not any(
        set(layout) <= set(_header(following, separator))
        for layout in layouts
        for separator in _SEPARATORS
    )


def _rows(header_line: Line, header: list[str], separator: str, lines: list[Line]) -> Iterator[Row]:
    while not header[-1]:
        header = header[:-1]
    for name in header:
        if name and header.count(name) > 1:
            raise header_line.error(f"the column {name!r} appears twice")
    for line in lines:
        if not line.is_content or line.text.strip() == header_line.text.strip():
            continue
        cells = _split(line, line.text, separator)
        if len(cells) != len(header) or _TRAILING_COMMENT.search(cells[-1]):
            # Tabs are often used for alignment, several at a time.
            cells = _split(
                line, _TRAILING_COMMENT.sub("", line.text), separator.replace("\t", _SPACES)
            )
        if len(cells) < len(header) or any(cells[len(header) :]):
            hint = "; with decimal commas, separate the columns by semicolons" * (
                separator == "," and len(cells) > len(header)
            )
            raise line.error(
                f"the header has {len(header)} columns, but this row {len(cells)}{hint}"
            )
        yield Row(line, dict(zip(header, cells, strict=False)))
