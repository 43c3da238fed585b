"""Tables for a paper, as LaTeX that needs no package and fits the page of a plain article.

An error stands in brackets after its value, in units of the last digit, as in 3.361(12).
"""

import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

import pandas as pd

from skyrmegraph.tables.formats import MOMENT_ERRORS
from skyrmegraph.tables.latex_text import LONGEST_LINE, latex_text, printed_length
from skyrmegraph.tables.storage import Row, records
from skyrmegraph.tables.uncertainty import with_error_in_brackets

_LINES_ON_PAGE = 44
_ROUTE = "source target barrier saddle_energy via settled"
_LEVEL = "isospin spin level"
_COLUMNS = {
    "minima": "name point_group energy total_energy radius",
    "saddles": "name source target energy",
    "edges": _ROUTE,
    "barriers": _ROUTE,
    "spectrum": f"{_LEVEL} irrep energy energy_mev excitation_mev mesh_error grid_error_mev "
    "search_error_mev",
    "vibrations": "minimum irrep degeneracy frequency",
    "moments": f"{_LEVEL} protons charge_radius_fm quadrupole_efm2 magnetic_moment_nm binding_mev",
    "transitions": "multipole from_spin from_level to_spin to_level strength",
    "branches": "value energy point_group lowest_frequency event",
    "comparison": "name published computed saddle via",
    "lower_routes": "source target published implied saddle_energy via",
}
# These columns are the same for many rows in turn, and so stand once, in a line above those rows.
_GROUPED_BY = dict.fromkeys(("spectrum", "moments", "transitions"), ("method", "minimum")) | {
    "branches": ("kind", "name"),
    "comparison": ("quantity",),
}
_IN_GROUP_LINE = 50
_HEADINGS = {
    "source": "from",
    "target": "to",
    "point_group": "group",
    "implied": r"\shortstack{lowest\\published\\route}",
    "saddle_energy": r"\shortstack{saddle\\energy}",
    "lowest_frequency": r"lowest $\omega$",
    "isospin": "$I$",
    "spin": "$J^P$",
    "from_spin": "from $J^P$",
    "from_level": "level",
    "to_spin": "to $J^P$",
    "to_level": "level",
    "protons": "$Z$",
    "frequency": r"$\omega$",
    "energy_mev": r"\shortstack{$E$\\(MeV)}",
    "excitation_mev": r"\shortstack{$E_x$\\(MeV)}",
    "binding_mev": r"\shortstack{binding\\(MeV)}",
    "mesh_error": r"\shortstack{mesh\\error}",
    "grid_error_mev": r"\shortstack{grid\\error\\(MeV)}",
    "search_error_mev": r"\shortstack{search\\error\\(MeV)}",
    "charge_radius_fm": "$r$ (fm)",
    "quadrupole_efm2": r"$Q$ ($e\,\mathrm{fm}^2$)",
    "magnetic_moment_nm": r"$\mu$ ($\mu_N$)",
    "strength": r"\shortstack{strength ($e^2\,\mathrm{fm}^{2L}$;\\$e^2\,\mathrm{fm}^4$ for E0)}",
}
_FORMS = {
    **dict.fromkeys(("energy", "saddle_energy", "mesh_error"), "z.4f"),
    **dict.fromkeys(("energy_mev", "excitation_mev", "grid_error_mev", "search_error_mev"), "z.2f"),
    **dict.fromkeys(("published", "value", "implied"), "g"),
    "computed": ".6g",
}
_ERRORS = MOMENT_ERRORS | {"computed": "uncertainty", "binding_mev": "binding_error_mev"}
# A symmetry makes such a moment or strength zero, and what is left is rounding.
_ZERO = 1e-6
_SCHOENFLIES = re.compile(r"([A-Z])((?:inf|\d*)[a-z]*)('*)")


def latex_table(name: str, table: pd.DataFrame, version: str | None) -> str | None:
    """The chief columns of a table, as one `tabular` for each page. None if it is not for print."""
    table = _with_excitations(table) if name == "spectrum" else table
    columns = [c for c in _COLUMNS.get(name, "").split() if c in table and _is_used(table[c])]
    if not columns:
        return None
    headings = _HEADINGS | ({"value": _parameter(table)} if name == "branches" else {})
    heading = " & ".join(headings.get(column, column.replace("_", " ")) for column in columns)
    alignment = "".join("r" if table[column].dtype.kind in "fi" else "l" for column in columns)
    pages = _pages(records(table), columns, _GROUPED_BY.get(name, ()))
    return (
        f"% {name}.parquet, written by skyrmegraph {version or ''}".rstrip()
        + "\n% Energies are in model units, unless marked MeV. 3.361(12) is 3.361 +- 0.012.\n"
        + "\n".join("\n".join(_tabular(alignment, heading, lines)) for lines in pages)
    )


def _with_excitations(levels: pd.DataFrame) -> pd.DataFrame:
    """Each level's height above its method's lowest. A vibration's is above the rigid bodies'."""
    methods = levels["method"].replace("harmonic", "rigid")
    ground = levels["energy_mev"].groupby(methods).transform("min")
    return levels.assign(excitation_mev=levels["energy_mev"] - ground)


def _parameter(branches: pd.DataFrame) -> str:
    return latex_text(branches["parameter"].iloc[0], _IN_GROUP_LINE)


def _is_used(column: pd.Series) -> bool:
    return any(len(value) if hasattr(value, "__len__") else True for value in column.dropna())


def _pages(rows: list[Row], columns: list[str], grouped_by: tuple[str, ...]) -> Iterator[list[str]]:
    """The lines of each page. Every page begins by naming its first group."""
    lines, height, current = list[str](), 0, ""
    for row in rows:
        own = max(
            math.ceil(printed_length(_words(row[c], c)) / (LONGEST_LINE - 3)) for c in columns
        )
        if height + own + 2 > _LINES_ON_PAGE and lines:
            yield lines
            lines, height, current = [], 0, ""
        group = ", ".join(_words(row[key], key) for key in grouped_by if row.get(key))
        if group != current:
            title = latex_text(group, _IN_GROUP_LINE)
            lines.append(rf"\multicolumn{{{len(columns)}}}{{l}}{{\itshape {title}}}")
            height, current = height + math.ceil(printed_length(group) / _IN_GROUP_LINE), group
        lines.append(" & ".join(_cell(row, column) for column in columns))
        height += max(own, 1)
    yield lines


def _tabular(alignment: str, heading: str, lines: list[str]) -> Iterator[str]:
    yield r"{\footnotesize\setlength{\tabcolsep}{3pt}\noindent"
    yield from (rf"\begin{{tabular}}{{{alignment}}}", r"\hline", rf"{heading} \\", r"\hline")
    yield from (rf"{line} \\" for line in lines)
    yield from (r"\hline", r"\end{tabular}\par}", "")


def _words(value: object, column: str) -> str:
    """A cell's text or list of names; empty for a number. Our own terms lose their underscores."""
    if isinstance(value, str):
        return value.replace("_", " ") if column in ("quantity", "event") else value
    return ", ".join(value) if isinstance(value, Iterable) else ""


def _cell(row: Row, column: str) -> str:
    value = row[column]
    if value is None:
        return ""
    if column in ("point_group", "irrep") and (symbol := _SCHOENFLIES.fullmatch(value)):
        letter, index, primes = symbol.groups()
        index = index.replace("inf", r"\infty ")
        return "$O(3)$" if value == "O3" else f"${letter}{primes}_{{{index}}}$"
    if isinstance(value, Iterable):
        return latex_text(_words(value, column))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if column.endswith("spin"):
        parity = row.get(column.replace("spin", "parity")) or row.get("rigid_parity")
        sign = "" if column == "isospin" or not parity else "^+" if parity > 0 else "^-"
        return f"${Fraction(value)}{sign}$"
    if column.endswith(("level", "protons", "degeneracy")):
        return str(int(value))
    errors = (_ERRORS.get(column), f"{column}_error")
    error = next((row[key] for key in errors if key and row.get(key)), 0)
    return f"${_number(value, error, _FORMS.get(column, '#.4g'))}$"


def _number(value: float, error: float, form: str) -> str:
    if math.isinf(value):
        return r"\infty"
    if max(abs(value), error) < _ZERO and not form.endswith("f"):
        return "0"
    if error and math.isfinite(error):
        return with_error_in_brackets(value, error)
    digits, _, power = format(value, form).partition("e")
    return (rf"{digits} \times 10^{{{int(power)}}}" if power else digits) + ("(?)" if error else "")
