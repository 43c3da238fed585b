"""The potential that the config names: the published one, a table, or a Python function."""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from skyrmegraph.errors import UserError, located_in
from skyrmegraph.files import PathLike
from skyrmegraph.inputs.delimited import SPACES, Header, Row, read_rows
from skyrmegraph.inputs.functions import HARMONICS, sample_function
from skyrmegraph.inputs.text import Line, NumberReader, read_lines
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import (
    BOND_LENGTHS,
    CHANNELS,
    DENSITY,
    R_MAX,
    R_MIN,
    Potential,
    channels_from_harmonics,
    with_density,
)
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.numerals import parse_number
from skyrmegraph.settings.tree import PUBLISHED, potential_source

_FEWEST_ROWS = 8
# In bond lengths: saddles squeeze bonds, and third neighbours lie at 1.73.
_MUST_COVER = (0.9, 1.75)
# A step this much shorter than the next magnifies any disagreement of its two rows,
_SHORT_STEP = 0.2
# which may move the spline by this share of its value and the well's depth.
_MOST_DEVIATION = 0.05
# Below this many bond lengths a bent curve is high on the wall, where few paths go.
_WALL = 0.75
# The spline's well, as a multiple of the deepest row.
_DEEPEST_WELL = 1.5


def load_potential(setting: str) -> Potential:
    """The potential that a setting names: "published", a table, or "file.py:function"."""
    if setting == PUBLISHED:
        return published_potential()
    path, function = potential_source(setting)
    potential, origin = (
        sample_function(path, function) if function else (read_potential_table(path), path)
    )
    require_binding(potential, origin)
    return potential


def require_binding(potential: Potential, origin: str) -> None:
    """Refuse functions under which particles form no cluster."""
    if potential.bond_energy <= 0:
        raise UserError(f"{origin}: no channel is ever negative, so nothing is bound")
    if not BOND_LENGTHS[0] <= potential.bond_length <= BOND_LENGTHS[1]:
        raise UserError(
            f"{origin}: the pair energy is lowest at r = {potential.bond_length:g}; the bond "
            f"length must lie between {BOND_LENGTHS[0]:g} and {BOND_LENGTHS[1]:g}, with every "
            "channel higher at shorter range"
        )


def read_potential_table(path: PathLike) -> Potential:
    """The potential in a table of r, the three channels or V0, V1, V2, and perhaps a density."""
    layouts = [("r", *columns) for columns in (CHANNELS, HARMONICS)]
    header, rows = read_rows(read_lines(path), layouts)
    layout, number = [*header.layout, *({DENSITY} & {*header.names})], NumberReader()
    values = np.array(
        [[number(row.line, name, row.cells[name]) for name in layout] for row in rows]
    )
    _require_unshifted(header, rows, values[:, 0])
    order = np.argsort(values[:, 0], kind="stable")
    r, values, lines = values[order, 0], values[order, 1:], [rows[i].line for i in order]
    if r[0] < 0:
        raise lines[0].error(f"r = {r[0]:g} is negative")
    if len(repeated := np.flatnonzero(np.diff(r) == 0)):
        i = repeated[0]
        raise lines[i + 1].error(f"r = {r[i]:g} is repeated from line {lines[i].number}")
    if len(r) < _FEWEST_ROWS:
        raise lines[-1].error(
            f"the table is too short: {len(r)} rows, and at least {_FEWEST_ROWS} are needed"
        )
    values = with_density(values)
    channels, density = values[:, :-1], values[:, -1]
    if header.layout[1:] == HARMONICS:
        channels[:] = np.column_stack(channels_from_harmonics(*channels.T))
    if density.min() < 0:
        raise lines[density.argmin()].error("the density is negative")
    _require_range(r, channels, lines)
    _check_close_rows(r, values, lines, _WALL * r[channels.min(axis=1).argmin()])
    _require_no_false_well(r, channels, lines)
    with located_in(str(path)):
        return Potential.from_table(r, values)


def _require_unshifted(header: Header, rows: list[Row], r: Floats) -> None:
    """Refuse a header in which a word of prose, as in "# Morse r V0 V1 V2", passes for a column.

    In that case it is the column under that word that looks like radii, and not the one under r.
    """
    word = header.names[0]
    may_be_prose = header.separator == SPACES and not header.line.is_content
    if not may_be_prose or word in header.layout or len(rows) < _FEWEST_ROWS:
        return
    first = np.array([parse_number(row.cells[word]) for row in rows], dtype=float)
    counts_rows = all(row.cells[word].isdigit() for row in rows) or (
        (np.diff(first) == 1).all() and first[0] in (0, 1)
    )
    rises = (np.diff(first) > 0).all() and first[0] >= 0
    evenly = rises and np.ptp(np.diff(first)) < 0.01 * np.diff(first).min()
    even_r = np.ptp(np.diff(r)) < 0.01 * np.abs(np.diff(r)).min()
    if evenly and not (counts_rows or even_r or (np.diff(r) > 0).all()):
        raise header.line.error(
            f"the radii seem to stand under {word!r}; name every column, and nothing else"
        )


def _check_close_rows(r: Floats, values: Floats, lines: list[Line], wall: float) -> None:
    """Check rows that nearly share an r, as where two scans meet: they can throw a spline off.

    Close rows that agree can move it too, towards the truth. So only a jump is refused, and only
    if it bends the curve beyond `wall`.
    """
    steps = np.diff(r)
    beside = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    close = np.flatnonzero(steps < _SHORT_STEP * beside)
    if not len(close):
        return
    middles = r[:-1] + steps / 2
    calm = CubicSpline(np.delete(r, close + 1), np.delete(values, close + 1, axis=0))(middles)
    deviation = np.abs(CubicSpline(r, values)(middles) - calm)
    excess = (deviation - _MOST_DEVIATION * (np.abs(calm) + abs(values.min()))).max(axis=1)
    bent = np.flatnonzero((excess > 0) & _is_used(middles))
    for step in bent[np.argsort(-excess[bent])]:
        i = close[np.abs(close - step).argmin()]
        if middles[step] > wall and _jumps(r, values, i):
            raise lines[i + 1].error(_too_near(r, lines, i))
    if len(bent):
        i = close[np.abs(close - bent[excess[bent].argmax()]).argmin()]
        lines[i + 1].warn(f"{_too_near(r, lines, i)}, unless both are exact")


def _too_near(r: Floats, lines: list[Line], i: int) -> str:
    return (
        f"r = {r[i + 1]:.12g} is so near r = {r[i]:.12g} on line {lines[i].number} that the "
        "difference of their values bends the curve; remove one of the two rows"
    )


def _jumps(r: Floats, values: Floats, i: int) -> bool:
    """Whether the slope after row i is far from those beside it, as no smooth function's is."""
    slopes = np.diff(values, axis=0) / np.diff(r)[:, None]
    beside = slopes[[j for j in (i - 1, i + 1) if 0 <= j < len(slopes)]]
    outside = np.abs(slopes[i] - np.clip(slopes[i], beside.min(axis=0), beside.max(axis=0)))
    # At the table's ends nothing brackets it, and a wall steepens fast.
    return bool((outside > (0.5 if len(beside) == 2 else 5) * np.abs(beside).max(axis=0)).any())


def _is_used(r: Floats) -> NDArray[np.bool_]:
    """Which radii lie where the spline is sampled. What it does elsewhere is harmless."""
    return (r >= R_MIN) & (r <= R_MAX)


def _require_no_false_well(r: Floats, values: Floats, lines: list[Line]) -> None:
    """Refuse a table whose spline overshoots into a well, as it does after too steep a step."""
    between = np.linspace(r[:-1], r[1:], 8)
    lowest = np.where(_is_used(between), CubicSpline(r, values)(between).min(axis=2), 0).min(axis=0)
    if lowest.min() < _DEEPEST_WELL * values.min() < 0:
        i = int(lowest.argmin())
        raise lines[i + 1].error(
            f"between line {lines[i].number} and this one the spline falls to {lowest[i]:.3g}, "
            f"but no row is below {values.min():.3g}; add rows where the functions are steep, "
            "or leave out the steepest"
        )


def _require_range(r: Floats, values: Floats, lines: list[Line]) -> None:
    bond, (inner, outer) = r[values.min(axis=1).argmin()], _MUST_COVER
    if r[0] > inner * bond or r[-1] < outer * bond:
        raise lines[0 if r[0] > inner * bond else -1].error(
            f"the table is too short for the bond length: it covers r = {r[0]:g} to {r[-1]:g} "
            f"and is lowest at r = {bond:g}, but must reach from {inner:g} to {outer:g} times "
            "the r of its minimum"
        )
