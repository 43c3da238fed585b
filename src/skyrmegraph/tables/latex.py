"""Tables for a paper, as LaTeX that needs no package, with each value beside its error."""

import re
from collections.abc import Iterator
from fractions import Fraction

import pandas as pd

from skyrmegraph.tables.formats import MOMENT_ERRORS
from skyrmegraph.tables.storage import Row, records
from skyrmegraph.tables.uncertainty import with_error

_ROWS_ON_PAGE = 40
_ROUTE = "source target barrier saddle_energy via settled"
_LEVEL = "method minimum isospin spin level"
_COLUMNS = {
    "minima": "name symmetry_group energy total_energy radius",
    "saddles": "name source target energy",
    "edges": _ROUTE,
    "barriers": _ROUTE,
    "spectrum": f"{_LEVEL} irrep energy energy_mev mesh_error grid_error_mev search_error_mev "
    "above_barrier",
    "vibrations": "minimum irrep degeneracy frequency",
    "moments": f"{_LEVEL} protons charge_radius_fm quadrupole_efm2 magnetic_moment_nm binding_mev",
    "transitions": "method minimum multipole from_spin from_level to_spin to_level strength",
    "branches": "name kind parameter value energy symmetry_group lowest_frequency event",
    "comparison": "quantity name published computed saddle via",
    "lower_routes": "source target published implied saddle_energy via",
}
_HEADINGS = {
    "source": "from",
    "target": "to",
    "symmetry_group": "group",
    "implied": r"\shortstack{lowest published\\route}",
    "isospin": "$I$",
    "spin": "$J^P$",
    "from_spin": "from $J^P$",
    "from_level": "level",
    "to_spin": "to $J^P$",
    "to_level": "level",
    "protons": "$Z$",
    "frequency": r"$\omega$",
    "energy_mev": "$E$ (MeV)",
    "binding_mev": "binding (MeV)",
    "grid_error_mev": r"\shortstack{grid error\\(MeV)}",
    "search_error_mev": r"\shortstack{search error\\(MeV)}",
    "above_barrier": r"\shortstack{above a\\barrier}",
    "charge_radius_fm": "$r$ (fm)",
    "quadrupole_efm2": r"$Q$ ($e\,\mathrm{fm}^2$)",
    "magnetic_moment_nm": r"$\mu$ ($\mu_N$)",
    "strength": r"strength ($e^2\,\mathrm{fm}^{2L}$; $e^2\,\mathrm{fm}^4$ for E0)",
}
_FORMS = {
    "energy": ".4f",
    "saddle_energy": ".4f",
    "energy_mev": ".2f",
    "published": "g",
    "value": "g",
    "implied": "g",
    "computed": ".6g",
}
_ERRORS = MOMENT_ERRORS | {"computed": "uncertainty", "binding_mev": "binding_error_mev"}
_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    '"': r'\texttt{"}',
    "\n": " ",
    # These would be read as options of the line break before them.
    "[": "{[}",
    "*": "{*}",
}


def latex_table(name: str, table: pd.DataFrame, version: str | None) -> str | None:
    """The chief columns of a table, as one `tabular` for each page. None if it is not for print."""
    columns = [c for c in _COLUMNS.get(name, "").split() if c in table and _is_used(table[c])]
    if not columns:
        return None
    if name == "comparison":
        table = table.assign(quantity=table["quantity"].str.replace("_", " "))
    rows = [" & ".join(_cell(row, column) for column in columns) for row in records(table)]
    heading = " & ".join(_HEADINGS.get(column, column.replace("_", " ")) for column in columns)
    alignment = "".join("r" if table[column].dtype.kind in "fi" else "l" for column in columns)
    made_by = f"% {name}.parquet, written by skyrmegraph {version or ''}".rstrip()
    pages = [
        "\n".join(_tabular(alignment, heading, rows[first : first + _ROWS_ON_PAGE]))
        for first in range(0, len(rows), _ROWS_ON_PAGE)
    ]
    return f"{made_by}\n% Energies are in model units, unless marked MeV.\n" + "\n".join(pages)


def _is_used(column: pd.Series) -> bool:
    return any(len(value) if hasattr(value, "__len__") else True for value in column.dropna())


def _tabular(alignment: str, heading: str, rows: list[str]) -> Iterator[str]:
    yield from (rf"\begin{{tabular}}{{{alignment}}}", r"\hline", rf"{heading} \\", r"\hline")
    yield from (rf"{row} \\" for row in rows)
    yield from (r"\hline", r"\end{tabular}", "")


def _cell(row: Row, column: str) -> str:
    value = row[column]
    if value is None:
        return ""
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if hasattr(value, "__len__"):
        return ", ".join(map(_text, value))
    if column.endswith("spin"):
        parity = row.get(column.replace("spin", "parity")) or row.get("rigid_parity")
        sign = "" if column == "isospin" or not parity else "^+" if parity > 0 else "^-"
        return f"${Fraction(value)}{sign}$"
    if column.endswith(("level", "protons", "degeneracy")):
        return str(int(value))
    errors = (_ERRORS.get(column), f"{column}_error")
    if error := next((row[key] for key in errors if key and row.get(key)), None):
        return "$" + with_error(value, error, r"\pm") + "$"
    form = ".2g" if "error" in column else _FORMS.get(column, "#.4g")
    digits, _, power = format(value, form).partition("e")
    return rf"${digits} \times 10^{{{int(power)}}}$" if power else f"${digits}$"


def _text(text: str) -> str:
    """Text that LaTeX prints as it stands, with no mathematics and no dashes made of hyphens."""
    escaped = "".join(_ESCAPES.get(character, character) for character in text)
    return re.sub(r"-(?=-)", "-{}", escaped)
