"""The frames of an extended XYZ file, and clusters that a frame's periodic cell has cut."""

import itertools
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.delimited import Row
from skyrmegraph.inputs.text import InputWarning, Line
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.structure import BONDED, distances, is_one_cluster, pairs
from skyrmegraph.numerals import parse_number

COLUMNS = ("x", "y", "z", "q0", "q1", "q2", "q3")

_ORIENTATION_PROPERTIES = ("orientation", "quaternions", "quaternion")
_PROPERTIES = re.compile(r"""properties["']?\s*=""", re.I)
_QUOTED = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'(?![^\s=])"""
_ARRAY = r"""\{[^{}]*\}|\[(?:"(?:[^"\\]|\\.)*"|[^\[\]"]|\[[^\[\]]*\])*\]"""
_PAIR = re.compile(
    rf"({_QUOTED}|(?:\\.|[^\s=])+)(?:\s*=\s*({_QUOTED}|(?:{_ARRAY})(?!\S)|(?:\\.|\S)*))?"
)
# For a line that ASE would not read, such as one with commas between its keys.
_LOOSE_PAIR = re.compile(r'(\w+)\s*=\s*("(?:[^"\\]|\\.)*"|\S+)')
_USED_KEYS = ("name", "pbc", "Lattice", "Properties", "quaternion_order")
_CELL = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')

_TRUTH = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}
_ITEM = re.compile(r"[^\s,\[\]]+")


@dataclass(frozen=True)
class Frame:
    """A comment line, its values by lower-case key, and a row for each particle."""

    line: Line
    keys: dict[str, str]
    rows: list[Row]


def comment_keys(line: Line) -> dict[str, str]:
    """The values of a comment line, unquoted, by lower-case key. Words alone are prose."""
    pairs = [(_unquoted(m[1]), m[2]) for m in _PAIR.finditer(line.text) if m[2] is not None]
    if not any(key.lower() == "properties" for key, _ in pairs):
        pairs += _LOOSE_PAIR.findall(line.text)
    for key, value in pairs:
        if key in _USED_KEYS and value.startswith('"') and not re.fullmatch(_QUOTED, value):
            raise line.error(f"the quotation mark after {key}= is never closed")
    # Keys that differ in case are distinct, so the usual spelling wins.
    pairs.sort(key=lambda pair: pair[0] in _USED_KEYS)
    return {key.lower(): _decoded(_unquoted(value)) for key, value in pairs}


def _unquoted(text: str) -> str:
    inside = text[1:-1] if re.fullmatch(f"{_QUOTED}|{_ARRAY}", text) else text
    return re.sub(r"\\(.)", r"\1", inside)


def _decoded(text: str) -> str:
    """ASE's form for text that would pass for a number or a truth value, as that text."""
    with suppress(json.JSONDecodeError):
        if text.startswith('_JSON "'):
            return str(json.loads(text.removeprefix("_JSON ")))
    return text


def looks_like_xyz(lines: list[Line]) -> bool:
    """Whether a count and a comment line with Properties come first, whatever the file's name."""
    first = next((i for i, line in enumerate(lines[:-1]) if line.is_content), None)
    return first is not None and _follows_count(lines, first + 1)


def read_frames(lines: list[Line]) -> Iterator[Frame]:
    """The frames in a file's lines. Empty lines and comments may stand anywhere."""
    content = [line for i, line in enumerate(lines) if line.is_content or _follows_count(lines, i)]
    headers = [i for i, line in enumerate(content) if _PROPERTIES.search(line.text)]
    if content and (not headers or headers[0] == 0):
        raise content[0].error(
            "expected the number of particles, then Properties=species:S:1:pos:R:3:orientation:R:4"
        )
    for header, following in zip(headers, [*headers[1:], len(content) + 1], strict=False):
        count, particles = content[header - 1], content[header + 1 : following - 1]
        if count.text.strip().lstrip("+0") != str(len(particles)):
            raise count.error(
                f"the count is {count.text.strip()[:40]!r}, but {len(particles)} particles follow"
            )
        keys = comment_keys(content[header])
        columns = _columns(content[header], keys.get("properties", ""))
        yield Frame(content[header], keys, [_row(line, columns) for line in particles])


def _follows_count(lines: list[Line], i: int) -> bool:
    """Whether this is a frame's own comment line, which may start with any mark."""
    if not (i and lines[i - 1].text.strip().isdigit() and _PROPERTIES.search(lines[i].text)):
        return False
    for j in range(i + 1, len(lines)):
        if _PROPERTIES.search(lines[j].text) and (j == i + 1 or lines[j].is_content):
            return False
        if lines[j].is_content:
            break
    return True


def _row(line: Line, columns: list[str]) -> Row:
    cells = _CELL.findall(line.text)
    if len(cells) < len(columns):  # the quotation marks were part of the words
        cells = line.text.split()
    if len(cells) > len(columns) and cells[len(columns)][0] in "#!":
        del cells[len(columns) :]
    if len(cells) != len(columns):
        raise line.error(f"{len(cells)} values, but Properties lists {len(columns)}")
    return Row(line, dict(zip(columns, cells, strict=True)))


def _columns(line: Line, properties: str) -> list[str]:
    columns: list[str] = []
    for name, width in re.findall(r"([^:]+):[a-z]:(\d{1,3})", properties.lower()):
        if (name, width) == ("pos", "3"):
            columns += COLUMNS[:3]
        elif name in _ORIENTATION_PROPERTIES and width == "4":
            columns += COLUMNS[3:]
        else:
            columns += [""] * int(width)
    if not set(COLUMNS) <= set(columns):
        raise line.error("Properties needs pos:R:3 and orientation:R:4")
    return columns


def unwrapped(x: Floats, frame: Frame, bond_length: float) -> Floats:
    """The cluster in one piece. One that is whole as written stays so, however tight its cell.

    Viewers write a cluster's bounding box as its cell, and then the images mean nothing.
    """
    if not re.search(r"\d", frame.keys.get("lattice", "")):  # as in lattice=fcc
        return x
    if _joined(x, np.empty((0, 3)))[1] < BONDED * bond_length:
        return x
    try:
        return _put_together(x, frame, bond_length)
    except UserError as error:
        if is_one_cluster(x, bond_length):
            return x
        # A sketch that is drawn too large is one cluster at its own shortest distance.
        if not is_one_cluster(x, distances(x)[pairs(len(x))].min()):
            raise
        warnings.warn(f"{error}. The cell is ignored", InputWarning, stacklevel=2)
        return x


def _put_together(x: Floats, frame: Frame, bond_length: float) -> Floats:
    periods = _periods(frame)
    if not len(periods) or _is_nominal(periods, x, bond_length):
        return x
    joined, _ = _joined(x, periods)
    apart = joined[:, None, None, :3] - joined[None, :, None, :3] + _neighbours(periods)[1:]
    if np.linalg.norm(apart, axis=-1).min() >= BONDED * bond_length:
        return joined
    raise frame.line.error(
        "the cluster touches its own periodic images, so it cannot be unwrapped; "
        'write it in one piece, with pbc="F F F"'
    )


def _is_nominal(periods: Floats, x: Floats, bond_length: float) -> bool:
    """Whether the cell is the bounding box, or a placeholder too small for a bond."""
    spans = np.ptp(x[:, :3] @ np.linalg.pinv(periods), axis=0)
    return bool(
        np.allclose(spans, 1, atol=1e-3) or np.linalg.norm(periods, axis=1).max() < bond_length
    )


def _periods(frame: Frame) -> Floats:
    """The cell's periodic vectors, made as short as they can be so that rounding finds images."""
    text = frame.keys["lattice"]
    numbers = [parse_number(item) for item in _ITEM.findall(text)]
    if len(numbers) != 9:
        numbers = [parse_number(item) for item in text.split()]  # decimal commas
    flags = [_TRUTH.get(item.lower()) for item in _ITEM.findall(frame.keys.get("pbc", "T"))]
    if len(flags) not in (1, 3) or None in flags:
        raise frame.line.error('pbc must be three of T and F, such as "T T F"')
    if not any(flags):
        return np.empty((0, 3))
    if len(numbers) != 9 or None in numbers:
        raise frame.line.error("Lattice must be nine numbers: the three vectors of the cell")
    cell = np.array(numbers, dtype=float).reshape(3, 3)
    periods: Floats = cell[np.array(flags, dtype=bool) & cell.any(axis=1)]
    if len(periods) and np.linalg.matrix_rank(periods) < len(periods):
        raise frame.line.error("the vectors of Lattice are not independent")
    for _ in range(20):
        for i, j in itertools.permutations(range(len(periods)), 2):
            periods[i] -= np.round(periods[i] @ periods[j] / (periods[j] @ periods[j])) * periods[j]
    return periods


def _neighbours(periods: Floats) -> Floats:
    """The shifts to the adjacent cells, after the zero shift."""
    return np.array(list(itertools.product((0, 1, -1), repeat=len(periods)))) @ periods


def _joined(x: Floats, periods: Floats) -> tuple[Floats, float]:
    """Grow a shortest spanning tree through the nearest images. Also gives its longest link."""
    steps = x[None, :, :3] - x[:, None, :3]
    if len(periods):
        steps = steps - np.round(steps @ np.linalg.pinv(periods)) @ periods
        images = steps[:, :, None] + _neighbours(periods)
        nearest = np.linalg.norm(images, axis=-1).argmin(axis=-1)
        steps = steps + _neighbours(periods)[nearest]
    lengths = np.linalg.norm(steps, axis=-1)
    joined, placed, longest = x.copy(), np.arange(len(x)) == 0, 0.0
    while not placed.all():
        links = np.where(placed[:, None] & ~placed, lengths, np.inf)
        old, new = divmod(int(links.argmin()), len(x))
        joined[new, :3], placed[new] = joined[old, :3] + steps[old, new], True
        longest = max(longest, float(links[old, new]))
    return joined, longest
