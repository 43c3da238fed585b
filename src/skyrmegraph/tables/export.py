"""The tables in formats that other programs read: extended XYZ, GraphML, CSV and LaTeX."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from skyrmegraph.files import PathLike, write_text
from skyrmegraph.model.potential import CHANNELS, RADII, Potential, harmonics_from_channels
from skyrmegraph.tables.latex import latex_table
from skyrmegraph.tables.storage import VERSION_KEY, read_table

# ASE reads the rest of a value that starts so as JSON.
_JSON_MARK = "_JSON "
_PROPERTIES = "Properties=species:S:1:pos:R:3:orientation:R:4"
# OVITO draws a sphere unless it is given three half-axes, and a sphere shows no orientation.
_HALF_AXES = " 1.6 1.2 0.8"
_LISTS = ["coordinates", "symmetries", "frequencies", "inertia"]
_LONGEST_IN_FORMULA = 255
# All that these hold is lists of numbers.
_LEFT_OUT = ("fields", "densities")


def _scalars(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Each row's values that are not null, with lists of names as text and other lists left out."""
    for row in table.drop(columns=_LISTS, errors="ignore").to_dict("records"):
        yield {
            str(key): ", ".join(value) if isinstance(value, np.ndarray) else value
            for key, value in row.items()
            if isinstance(value, np.ndarray) or not pd.isna(value)
        }


def _xyz_value(value: Any) -> str:
    if isinstance(value, str):
        # ASE and OVITO take even a quoted T for true and 1e3 for a number, but not in this form.
        if value.startswith(_JSON_MARK) or all(map(_is_literal, value.replace(",", " ").split())):
            value = _JSON_MARK + json.dumps(value, ensure_ascii=False)
        escaped = value.replace("\\", "\\\\").replace('"', '\\"')
        return f'"{escaped}"'
    return "FT"[value] if isinstance(value, bool) else repr(value)


def _is_literal(word: str) -> bool:
    """Whether a word in an XYZ file's comment line reads as a number or a truth value."""
    try:
        float(word)
    except ValueError:
        return word.lower() in ("t", "f", "true", "false")
    return True


def extended_xyz(table: pd.DataFrame, for_ovito: bool = False) -> str:
    """Extended XYZ text, with a frame for each row of a table. Particles are of species X."""
    if for_ovito:
        header = f"{_PROPERTIES}:aspherical_shape:R:3 quaternion_order=xyzw"
        columns, shape = [0, 1, 2, 4, 5, 6, 3], _HALF_AXES
    else:
        header, columns, shape = f"{_PROPERTIES} quaternion_order=wxyz", list(range(7)), ""
    lines = []
    for coordinates, values in zip(table["coordinates"], _scalars(table), strict=True):
        particles = coordinates.reshape(-1, 7)[:, columns].tolist()
        info = " ".join(f"{key}={_xyz_value(value)}" for key, value in values.items())
        lines += [str(len(particles)), f'{header} {info} pbc="F F F"']
        lines += [
            "X " + " ".join(f"{number:.12f}" for number in particle) + shape
            for particle in particles
        ]
    return "".join(f"{line}\n" for line in lines)


def graphml(nodes: pd.DataFrame, links: pd.DataFrame) -> str:
    """GraphML text for a multigraph of minima, joined by saddles or by edges."""
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    graph.add_nodes_from((node.pop("name"), node) for node in _scalars(nodes))
    for key, link in enumerate(_scalars(links)):
        graph.add_edge(link.pop("source"), link.pop("target"), key, **link)
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *nx.generate_graphml(graph), ""])


def csv_table(table: pd.DataFrame, for_spreadsheets: bool = False) -> str:
    """CSV text without the lists of numbers. All text is quoted, no number is, and a null is empty.

    A spreadsheet takes even a quoted 7-3 for a date and 1e3 for a number, but keeps ="7-3" as text.
    """

    def quoted(text: str) -> str:
        return '"' + text.replace('"', '""') + '"'

    def cell(value: Any) -> str:
        if not isinstance(value, str):
            return "" if value is None else repr(value).removesuffix(".0")
        as_formula = for_spreadsheets and 0 < len(value) <= _LONGEST_IN_FORMULA
        return quoted(f"={quoted(value)}" if as_formula else value)

    columns = [column for column in table if not _holds_numbers(table[column])]
    rows = [[cell(row.get(str(column))) for column in columns] for row in _scalars(table[columns])]
    header = [quoted(str(column)) for column in columns]
    mark = "\ufeff" if for_spreadsheets else ""  # by which a spreadsheet knows UTF-8
    return mark + "".join(f"{','.join(row)}\n" for row in [header, *rows])


def _holds_numbers(column: pd.Series) -> bool:
    """Whether a column's cells are lists of anything but names."""
    lists = (cell for cell in column if isinstance(cell, np.ndarray) and len(cell))
    return column.name in _LISTS or any(not isinstance(cell[0], str) for cell in lists)


def potential_csv(potential: Potential, harmonics: bool) -> str:
    """The radial functions as the three channels or as V0, V1, V2, with any density."""
    names, channels = ("V0", "V1", "V2") if harmonics else CHANNELS, potential.channels.T
    columns = harmonics_from_channels(*channels) if harmonics else channels
    table = pd.DataFrame({"r": RADII.round(6)} | dict(zip(names, columns, strict=True)))
    if potential.has_density:
        table["density"] = potential.values[:, -1]
    return table.to_csv(index=False)


def publish_tables(tables: Iterable[PathLike], folder: Path) -> list[Path]:
    """Write each table that has rows as CSV, as CSV for spreadsheets, and if it suits as LaTeX.

    The files that were written are returned.
    """
    texts = {}
    for path in (path for path in map(Path, tables) if path.stem not in _LEFT_OUT):
        if (table := read_table(path)).empty:
            continue
        version, table.attrs = table.attrs.get(VERSION_KEY), {}
        stamped = table.assign(**{VERSION_KEY: version})
        texts[folder / f"{path.stem}.csv"] = csv_table(stamped)
        texts[folder / "spreadsheet" / f"{path.stem}.csv"] = csv_table(stamped, True)
        if latex := latex_table(path.stem, table, version):
            texts[folder / f"{path.stem}.tex"] = latex
    for path, text in texts.items():
        write_text(path, text)
    return list(texts)
