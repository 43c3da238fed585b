"""A user's own configurations, from CSV or extended XYZ."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.files import PathLike
from skyrmegraph.inputs.columns import Row, read_rows
from skyrmegraph.inputs.text import UNDECODED, Line, NumberReader, read_lines
from skyrmegraph.model.arrays import MAX_PARTICLES, Floats
from skyrmegraph.model.structure import as_configuration, distances

COLUMNS = ("x", "y", "z", "q0", "q1", "q2", "q3")
_LAYOUTS = (COLUMNS, ("x", "y", "z", "qw", "qx", "qy", "qz"))
_ORIENTATION_PROPERTIES = ("orientation", "quaternions", "quaternion")
_KEY_VALUE = re.compile(r'(\w+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|(\S+))')
_LONGEST_NAME = 80
_COINCIDENT = 1e-2


@dataclass(frozen=True, eq=False)
class Structure:
    """A named configuration, and the line where it starts."""

    name: str
    coordinates: Floats
    line: Line


def read_structures(path: PathLike) -> list[Structure]:
    """The structures of a file. Those with no name of their own take the file's."""
    lines, stem = read_lines(path), Path(path).stem
    is_xyz = Path(path).suffix.lower() in (".xyz", ".extxyz")
    number = NumberReader()
    groups = _xyz_frames(lines, stem) if is_xyz else _csv_groups(lines, stem)
    structures = [_structure(name, columns, rows, number) for name, columns, rows in groups]
    if not structures:
        raise UserError(f"{path}: the file is empty")
    return structures


def structures_by_baryons(
    paths: Sequence[PathLike], baryons: Sequence[int] | None = None
) -> dict[int, dict[str, Floats]]:
    """The structures of several files by B and then by name. Each B must be among `baryons`."""
    found: defaultdict[int, dict[str, Structure]] = defaultdict(dict)
    for structure in (structure for path in paths for structure in read_structures(path)):
        count, name = len(structure.coordinates), structure.name
        if baryons is not None and count not in baryons:
            wanted = ", ".join(map(str, baryons))
            raise structure.line.error(f"{name!r} has {count} particles, but B is {wanted}")
        first = found[count].setdefault(name, structure).line
        if found[count][name] is not structure:
            raise structure.line.error(
                f"the name {name!r} is already used in {first.path}, line {first.number}"
            )
    return {
        count: {name: named[name].coordinates for name in sorted(named)}
        for count, named in found.items()
    }


_Group = tuple[str, Sequence[str], list[Row]]


def _csv_groups(lines: list[Line], stem: str) -> Iterator[_Group]:
    columns, rows = read_rows(lines, _LAYOUTS)
    groups: defaultdict[str, list[Row]] = defaultdict(list)
    for row in rows:
        groups[_name(row.cells.get("name", row.cells.get("structure", stem)), row.line)].append(row)
    return ((name, columns, group) for name, group in groups.items())


def _xyz_frames(lines: list[Line], stem: str) -> Iterator[_Group]:
    content = [line for line in lines if line.is_content]
    headers = [i for i, line in enumerate(content) if re.search(r"properties\s*=", line.text, re.I)]
    if content and (not headers or headers[0] == 0):
        raise content[0].error(
            "expected the number of particles, then Properties=species:S:1:pos:R:3:orientation:R:4"
        )
    for frame, (header, following) in enumerate(
        zip(headers, [*headers[1:], len(content) + 1], strict=False), 1
    ):
        count, particles = content[header - 1], content[header + 1 : following - 1]
        if count.text.strip() != str(len(particles)) or not particles:
            raise count.error(
                f"the count is {count.text.strip()[:40]!r}, but {len(particles)} particles follow"
            )
        keys = {
            key.lower(): bare or re.sub(r"\\(.)", r"\1", quoted)
            for key, quoted, bare in _KEY_VALUE.findall(content[header].text)
        }
        columns = _xyz_columns(content[header], keys.get("properties", ""))
        rows = []
        for line in particles:
            cells = line.text.split()
            if len(cells) != len(columns):
                raise line.error(f"{len(cells)} values, but Properties lists {len(columns)}")
            rows.append(Row(line, dict(zip(columns, cells, strict=True))))
        yield (
            _name(
                keys.get("name", stem if len(headers) == 1 else f"{stem}_{frame}"), content[header]
            ),
            COLUMNS,
            rows,
        )


def _xyz_columns(line: Line, properties: str) -> list[str]:
    columns: list[str] = []
    for name, width in re.findall(r"([^:]+):[a-z]:(\d{1,3})", properties.lower()):
        if (name, width) == ("pos", "3"):
            columns += COLUMNS[:3]
        elif name in _ORIENTATION_PROPERTIES and width == "4":
            columns += COLUMNS[3:]
        else:
            columns += [""] * int(width)
    if not set(COLUMNS) <= set(columns):
        raise line.error("Properties needs pos:R:3 and orientation:R:4 (q0 q1 q2 q3, scalar first)")
    return columns


def _name(text: str, line: Line) -> str:
    name = unicodedata.normalize("NFC", " ".join(text.split()))
    if UNDECODED in name:
        raise line.error(f"the name {name!r} is in an unknown encoding; save the file as UTF-8")
    if not 0 < len(name) <= _LONGEST_NAME or any(unicodedata.category(c) == "Cc" for c in name):
        raise line.error(f"a name must have 1 to {_LONGEST_NAME} printable characters")
    return name


def _structure(
    name: str, columns: Sequence[str], rows: list[Row], number: NumberReader
) -> Structure:
    first = rows[0].line
    if not 2 <= len(rows) <= MAX_PARTICLES:
        raise first.error(
            f"{name!r} has {len(rows)} particles; a structure has 2 to {MAX_PARTICLES}"
        )
    x = np.array(
        [[number(row.line, column, row.cells[column]) for column in columns] for row in rows]
    )
    for row, particle in zip(rows, x, strict=True):
        if np.linalg.norm(particle[3:]) < 1e-6:
            raise row.line.error("the orientation is the zero quaternion")
        if "b" in row.cells and number(row.line, "B", row.cells["b"]) != len(rows):
            raise row.line.error(f"B is {row.cells['b']}, but {name!r} has {len(rows)} particles")
    for earlier, later in np.argwhere(np.triu(distances(x) < _COINCIDENT, 1)):
        raise rows[later].line.error(
            f"this particle coincides with the one on line {rows[earlier].line.number}"
        )
    # Labels mean nothing, and a fixed order makes the result independent of the order of rows.
    return Structure(name, as_configuration(x[np.lexsort(x.T[::-1])]), first)
