"""The potential that the config names: the shipped one, a table, or a Python function."""

import runpy
import traceback
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from skyrmegraph import published
from skyrmegraph.errors import UserError
from skyrmegraph.files import PathLike
from skyrmegraph.inputs.columns import read_rows
from skyrmegraph.inputs.config import RECONSTRUCTION, potential_source
from skyrmegraph.inputs.text import Line, NumberReader, read_lines, read_text
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.knots import KNOT_COLUMNS, Knots
from skyrmegraph.model.potential import CHANNELS, Potential, channels_from_harmonics

HARMONICS = ("v0", "v1", "v2")

_FEWEST_ROWS = 8
# The functions are tabulated up to r = 25, and the searches' steps suit bonds of this size.
_BOND_LENGTHS = (1.5, 10.0)
# In bond lengths: saddles squeeze bonds, and third neighbours lie at 1.73.
_MUST_COVER = (0.9, 1.75)


def load_potential(setting: str) -> Potential:
    """From "reconstruction", the path of a table, or "file.py:function"."""
    if setting == RECONSTRUCTION:
        return published.knots().potential()
    path, function = potential_source(setting)
    potential = _sample_function(path, function) if function else read_potential_table(path)
    require_binding(potential, setting)
    return potential


def require_binding(potential: Potential, origin: str) -> None:
    """Refuse functions under which particles form no cluster."""
    if potential.bond_energy <= 0:
        raise UserError(f"{origin}: no channel is ever negative, so nothing is bound")
    if not _BOND_LENGTHS[0] <= potential.bond_length <= _BOND_LENGTHS[1]:
        raise UserError(
            f"{origin}: the pair energy is lowest at r = {potential.bond_length:g}; the bond "
            f"length must lie between {_BOND_LENGTHS[0]:g} and {_BOND_LENGTHS[1]:g}, with every "
            "channel higher at shorter range"
        )


def read_potential_table(path: PathLike) -> Potential:
    """From columns r and either the three channels, V0, V1, V2, or knots as `calibrate` writes."""
    layouts = [("r", *columns) for columns in (CHANNELS, HARMONICS, KNOT_COLUMNS)]
    layout, rows = read_rows(read_lines(path), layouts)
    number = NumberReader()
    values = np.array(
        [[number(row.line, name, row.cells[name]) for name in layout] for row in rows]
    )
    order = np.argsort(values[:, 0], kind="stable")
    r, values, lines = values[order, 0], values[order, 1:], [rows[i].line for i in order]
    if r[0] < 0:
        raise lines[0].error(f"r = {r[0]:g} is negative")
    for i in np.flatnonzero(np.diff(r) == 0):
        raise lines[i + 1].error(f"r = {r[i]:g} is repeated from line {lines[i].number}")
    if len(r) < _FEWEST_ROWS:
        raise lines[-1].error(
            f"the table is too short: {len(r)} rows, and at least {_FEWEST_ROWS} are needed"
        )
    if layout[1:] == KNOT_COLUMNS:
        return _tabulate(Knots(r, values).channels, str(path))
    if layout[1:] == HARMONICS:
        values = np.column_stack(channels_from_harmonics(*values.T))
    _require_range(r, values, lines)
    return _tabulate(_continued(r, values), str(path))


def _require_range(r: Floats, values: Floats, lines: list[Line]) -> None:
    bond, (inner, outer) = r[values.min(axis=1).argmin()], _MUST_COVER
    if r[0] > inner * bond or r[-1] < outer * bond:
        raise lines[0 if r[0] > inner * bond else -1].error(
            f"the table is too short for the bond length: it covers r = {r[0]:g} to {r[-1]:g} "
            f"and is lowest at r = {bond:g}, but must reach from {inner:g} to {outer:g} times "
            "the r of its minimum"
        )


def _continued(r: Floats, values: Floats) -> Callable[[Floats], Floats]:
    """A cubic spline, which rises as a wall before the table and dies away after it."""
    spline = CubicSpline(r, values)
    first_slope, last_slope = spline(r[[0, -1]], 1)
    rate = np.clip(-last_slope / np.where(values[-1] == 0, 1, values[-1]), 0.5, 5)

    def channels(radii: Floats) -> Floats:
        under, over = (np.maximum(gap, 0)[:, None] for gap in (r[0] - radii, radii - r[-1]))
        wall = -first_slope * under + (abs(values.min()) + np.abs(first_slope)) * under**3
        tail = (last_slope + rate * values[-1]) * over
        return np.asarray(
            (spline(np.clip(radii, r[0], r[-1])) + wall + tail) * np.exp(-rate * over)
        ).T

    return channels


def _sample_function(path: str, name: str) -> Potential:
    read_text(path)
    try:
        function = runpy.run_path(path).get(name)
        if not callable(function):
            raise UserError(f"{path}: it defines no function {name!r}")
        return _tabulate(lambda radii: _sample(function, radii), f"{path}:{name}")
    except UserError:
        raise
    except Exception as error:
        lines = [
            frame.lineno
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename == path
        ]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise UserError(f"{place}: {type(error).__name__}: {error}") from None


def _sample(function: Callable[[Any], Any], radii: Floats) -> object:
    """Call the function on all radii at once or, if it takes only numbers, on each."""
    try:
        return np.broadcast_arrays(*_as_channels(function(radii)), radii)[:-1]
    except (TypeError, ValueError):
        return np.array([_as_channels(function(float(r))) for r in radii]).T


def _as_channels(result: Any) -> Any:
    if not isinstance(result, Mapping):
        return result
    named = {str(key).lower(): value for key, value in result.items()}
    if set(named) == set(HARMONICS):
        return channels_from_harmonics(*(named[key] for key in HARMONICS))
    return [named[key] for key in CHANNELS]


def _tabulate(channels: Callable[[Floats], object], origin: str) -> Potential:
    try:
        return Potential.from_function(channels)
    except UserError as error:
        raise UserError(f"{origin}: {error}") from None
