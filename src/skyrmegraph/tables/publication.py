"""A campaign's tables as CSV and LaTeX files."""

from collections.abc import Iterable
from pathlib import Path

from skyrmegraph.files import PathLike, write_text
from skyrmegraph.tables.export import csv_table
from skyrmegraph.tables.latex import latex_table
from skyrmegraph.tables.storage import VERSION_KEY, read_table

# All that these hold is lists of numbers.
_LEFT_OUT = ("fields", "densities")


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
