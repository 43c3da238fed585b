"""A potential from a function in a user's Python file."""

import ast
import difflib
import inspect
import sys
import traceback
import types
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.inputs.text import read_text, read_verbatim
from skyrmegraph.model.arrays import Floats
from skyrmegraph.model.potential import (
    CHANNELS,
    DENSITY,
    FUNCTIONS,
    Potential,
    channels_from_harmonics,
)

HARMONICS = ("v0", "v1", "v2")

_MODULE = "<potential>"
# Complex arithmetic leaves such an imaginary part on a real result.
_ROUNDING = 1e-9
_WANTED = (
    f"the three channels ({', '.join(CHANNELS)}), or a dictionary of V0, V1 and V2, "
    "and perhaps a density"
)


def sample_function(path: str, name: str) -> tuple[Potential, str]:
    """The tabulated function, and the file and line that define it."""
    source, module, line = _source(path), types.ModuleType(_MODULE), None
    module.__file__ = path
    sys.modules[_MODULE] = module  # dataclasses look their module up
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
        function = vars(module).get(name)
        if not callable(function):
            raise UserError(f"it defines no function {name!r}{_advice(module, name, path)}")
        line = _first_line(function, path)
        potential = Potential.from_function(lambda radii: _sample(function, radii))
        return potential, _location(path, line)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((frame.lineno for frame in frames[::-1] if frame.filename == path), line)
        cause = str(error) if isinstance(error, UserError) else f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError) and error.filename == path:
            line, cause = error.lineno, f"{type(error).__name__}: {error.msg}"
        raise UserError(f"{_location(path, line)}: {cause}") from None
    finally:
        sys.modules.pop(_MODULE, None)


def _source(path: str) -> str:
    """The file's source: verbatim if that parses, or else with plain minus signs and spaces."""
    source = read_verbatim(path)
    try:
        ast.parse(source)
    except SyntaxError:
        return read_text(path)
    return source


def _location(path: str, line: int | None) -> str:
    return f"{path}, line {line}" if line else path


def _first_line(function: Any, path: str) -> int | None:
    code = getattr(inspect.unwrap(function), "__code__", None) if callable(function) else None
    return code.co_firstlineno if code and code.co_filename == path else None


def _advice(module: types.ModuleType, name: str, path: str) -> str:
    lines = {key: line for key, value in vars(module).items() if (line := _first_line(value, path))}
    close = difflib.get_close_matches(name, lines, n=1)
    listed = ", ".join(f"{key} (line {lines[key]})" for key in close or lines)
    if close:
        return f"; did you mean {listed}?"
    return f", only {listed}" if lines else ""


def _sample(function: Callable[[Any], Any], radii: Floats) -> object:
    """Call the function on all radii at once or, if it takes only numbers, on each."""
    try:
        values = np.array(np.broadcast_arrays(*_as_channels(function(radii.copy())), radii)[:-1])
    except (TypeError, ValueError):
        values = np.array([_as_channels(function(float(r))) for r in radii]).T
    if np.iscomplexobj(values) and (abs(values.imag) > _ROUNDING * (1 + abs(values.real))).any():
        raise UserError("the function returns complex numbers")
    return values.real


def _as_channels(result: Any) -> Any:
    if isinstance(result, Mapping):
        named = {str(key).lower(): value for key, value in result.items()}
        density = [named.pop(DENSITY)] if DENSITY in named else []
        if set(named) == set(HARMONICS):
            return [*channels_from_harmonics(*(named[key] for key in HARMONICS)), *density]
        if set(CHANNELS) <= set(named):
            return [*(named[key] for key in CHANNELS), *density]
        raise UserError(f"the function must return {_WANTED}, not the keys {', '.join(named)}")
    channels = list(result) if np.iterable(result) else []
    if len(channels) not in (len(CHANNELS), len(FUNCTIONS)):
        raise UserError(f"the function must return {_WANTED}")
    return channels
