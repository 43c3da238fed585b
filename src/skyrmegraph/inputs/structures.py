"""A user's own configurations, from CSV or extended XYZ."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.files import PathLike
from skyrmegraph.inputs.delimited import NAME_COLUMNS, Row, read_rows
from skyrmegraph.inputs.quaternion_order import (
    AUTO,
    SCALAR_LAST,
    order_of_frame,
    order_of_table,
    scalar_moved_first,
)
from skyrmegraph.inputs.text import UNDECODED, Line, NumberReader, read_lines
from skyrmegraph.inputs.xyz import COLUMNS, Frame, looks_like_xyz, read_frames, unwrapped
from skyrmegraph.model.arrays import MAX_PARTICLES, Floats
from skyrmegraph.model.potential import Potential
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.model.structure import FARTHEST, as_configuration, distances
from skyrmegraph.search.minima import relax
from skyrmegraph.search.surface import Surface

# All but the first say which component is the scalar.
_LAYOUTS = (
    COLUMNS,
    ("x", "y", "z", "qw", "qx", "qy", "qz"),
    (*(f"position.{axis}" for axis in "xyz"), *(f"orientation.{axis}" for axis in "wxyz")),
)
_LONGEST_NAME = 80
_COINCIDENT = 1e-2


@dataclass(frozen=True, eq=False)
class Structure:
    """A named configuration, and the line where it starts."""

    name: str
    coordinates: Floats
    line: Line


@dataclass(frozen=True)
class _Group:
    """The rows of one structure, and the order of their quaternions."""

    name: str
    columns: Sequence[str]
    rows: list[Row]
    order: str
    frame: Frame | None = None


def read_structures(path: PathLike, order: str, potential: Potential) -> list[Structure]:
    """The structures of a file. Those with no name of their own take the file's.

    `order` is that of the quaternions wherever the file does not state it.
    """
    lines, stem = read_lines(path), Path(path).stem
    is_xyz = Path(path).suffix.lower() in (".xyz", ".extxyz") or looks_like_xyz(lines)
    groups = list(_xyz_groups(lines, stem, order) if is_xyz else _csv_groups(lines, stem, order))
    if not groups:
        raise UserError(f"{path}: the file is empty")
    number = NumberReader()
    return [_structure(group, number, potential.bond_length) for group in groups]


def named_structures(
    paths: Sequence[PathLike],
    baryons: Sequence[int] | None = None,
    order: str = AUTO,
    potential: Potential | None = None,
) -> list[Structure]:
    """The structures of several files, by B and name. Each B must be among `baryons`.

    The potential, by default the shipped one, judges what is bonded across a periodic cell.
    """
    found: dict[tuple[int, str], Structure] = {}
    for path in paths:
        potential = potential or published_potential()
        for structure in read_structures(path, order, potential):
            count, name = len(structure.coordinates), structure.name
            if baryons is not None and count not in baryons:
                wanted = ", ".join(map(str, baryons))
                raise structure.line.error(f"{name!r} has {count} particles, but B is {wanted}")
            require_new_name(found.setdefault((count, name), structure), structure)
    return [found[key] for key in sorted(found)]


def structures_by_baryons(
    paths: Sequence[PathLike],
    baryons: Sequence[int] | None = None,
    order: str = AUTO,
    potential: Potential | None = None,
) -> dict[int, dict[str, Floats]]:
    """The coordinates of `named_structures`, by B and then by name."""
    found: dict[int, dict[str, Floats]] = {}
    for structure in named_structures(paths, baryons, order, potential):
        found.setdefault(len(structure.coordinates), {})[structure.name] = structure.coordinates
    return found


def require_new_name(first: Structure, structure: Structure) -> None:
    """Refuse a structure that is not the first of its name."""
    if first is not structure:
        raise structure.line.error(
            f"the name {first.name!r} is already used in {first.line.path}, "
            f"line {first.line.number}"
        )


def require_bound(structures: Sequence[Structure], surface: Surface, seed: int) -> None:
    """Refuse, by file and line, a structure that relaxes to no minimum."""
    for structure in structures:
        if relax(surface, structure.coordinates, np.random.default_rng(seed)) is None:
            raise structure.line.error(
                f"{structure.name!r} does not relax to one bound cluster; neighbours should be "
                f"about {surface.potential.bond_length:.2f} apart, and oriented to attract"
            )


def _csv_groups(lines: list[Line], stem: str, setting: str) -> Iterator[_Group]:
    header, rows = read_rows(lines, _LAYOUTS)
    groups: defaultdict[str, list[Row]] = defaultdict(list)
    for row in rows:
        name = next((row.cells[column] for column in NAME_COLUMNS if column in row.cells), stem)
        groups[_name(name, row.line)].append(row)
    order = order_of_table(header.line, header.layout, lines[: rows[0].line.number - 1], setting)
    return (_Group(name, header.layout, group, order) for name, group in groups.items())


def _xyz_groups(lines: list[Line], stem: str, setting: str) -> Iterator[_Group]:
    frames = list(read_frames(lines))
    for number, frame in enumerate(frames, 1):
        name = frame.keys.get("name") or (stem if len(frames) == 1 else f"{stem}_{number}")
        order = order_of_frame(frame, setting)
        yield _Group(_name(name, frame.line), COLUMNS, frame.rows, order, frame)


def _name(text: str, line: Line) -> str:
    name = unicodedata.normalize("NFC", " ".join(text.split()))
    if UNDECODED in name:
        raise line.error(f"the name {name!r} is in an unknown encoding; save the file as UTF-8")
    if not 0 < len(name) <= _LONGEST_NAME or any(unicodedata.category(c) == "Cc" for c in name):
        raise line.error(f"a name must have 1 to {_LONGEST_NAME} printable characters")
    return name


def _structure(group: _Group, number: NumberReader, bond_length: float) -> Structure:
    name, columns, rows = group.name, group.columns, group.rows
    first = rows[0].line
    if not 2 <= len(rows) <= MAX_PARTICLES:
        raise first.error(
            f"{name!r} has {len(rows)} particles; a structure has 2 to {MAX_PARTICLES}"
        )
    x = np.array(
        [[number(row.line, column, row.cells[column]) for column in columns] for row in rows]
    )
    for row, particle in zip(rows, x, strict=True):
        if np.abs(particle).max() > FARTHEST:
            raise row.line.error(f"a coordinate is larger than {FARTHEST:g}")
        if np.linalg.norm(particle[3:]) < 1e-6:
            raise row.line.error("the orientation is the zero quaternion")
        if "b" in row.cells and number(row.line, "B", row.cells["b"]) != len(rows):
            raise row.line.error(f"B is {row.cells['b']}, but {name!r} has {len(rows)} particles")
    if group.order == SCALAR_LAST:
        x = scalar_moved_first(x)
    if group.frame:
        x = unwrapped(x, group.frame, bond_length)
    if len(coincident := np.argwhere(np.triu(distances(x) < _COINCIDENT, 1))):
        earlier, later = coincident[0]
        raise rows[later].line.error(
            f"this particle coincides with the one on line {rows[earlier].line.number}"
        )
    # Labels mean nothing, and a fixed order makes the result independent of the order of rows.
    return Structure(name, as_configuration(x[np.lexsort(x.T[::-1])]), first)
