"""Tables on disk: written whole or not at all, and checked when read."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from skyrmegraph.errors import UserError
from skyrmegraph.files import PathLike, replacing
from skyrmegraph.tables.formats import FORMAT_VERSION, SCHEMAS, UNITS

Row = dict[str, Any]
_KEY = b"skyrmegraph"


def write_table(
    path: PathLike, kind: str, rows: Iterable[Row], metadata: Mapping[str, Any]
) -> None:
    """Write rows in one of the formats. A column that a row leaves out is null."""
    schema, rows = SCHEMAS[kind], list(rows)
    if unknown := {column for row in rows for column in row} - set(schema.names):
        raise KeyError(f"the {kind} table has no columns {sorted(unknown)}")
    about = {"format_version": FORMAT_VERSION, "table": kind, "units": UNITS, **metadata}
    table = pa.Table.from_pylist(
        rows, schema.with_metadata({_KEY: json.dumps(about, sort_keys=True)})
    )
    with replacing(path) as temporary:
        pq.write_table(table, temporary, write_page_checksum=True)


def read_table(path: PathLike) -> pd.DataFrame:
    """A table of this or any earlier release. Its metadata is in the frame's `attrs`."""
    with _opened(path) as (file, metadata):
        frame: pd.DataFrame = file.read(use_threads=False).to_pandas(use_threads=False)
    frame.attrs.update(metadata)
    return frame


def read_rows(path: PathLike) -> tuple[list[Row], dict[str, Any]]:
    """A table's rows, with lists of numbers as arrays and nulls as None, and its metadata."""
    with _opened(path) as (file, metadata):
        table = file.read(use_threads=False)
    columns = [
        column.to_numpy() if column.type == pa.list_(pa.float64()) else column.to_pylist()
        for column in table.columns
    ]
    names = table.column_names
    return [dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True)], metadata


def check_tables(folder: PathLike) -> None:
    """Raise one error that names every table under the folder which cannot be read."""
    problems = []
    for path in sorted(Path(folder).rglob("*.parquet")):
        if _is_ours(path):
            try:
                with _opened(path) as (file, _):
                    file.read(use_threads=False)
            except UserError as problem:
                problems.append(str(problem))
    if problems:
        raise UserError("\n".join(problems))


def _is_ours(path: Path) -> bool:
    """Users may keep tables of their own among the results."""
    return path.stem in SCHEMAS or path.parent.name == "work"


@contextmanager
def _opened(path: PathLike) -> Iterator[tuple[pq.ParquetFile, dict[str, Any]]]:
    if not Path(path).is_file():
        raise UserError(f"{path}: there is no such table")
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            metadata = json.loads((file.schema_arrow.metadata or {})[_KEY])
            if metadata["format_version"] > FORMAT_VERSION:
                raise UserError(
                    f"{path} has format version {metadata['format_version']}, but this "
                    f"skyrmegraph reads up to version {FORMAT_VERSION}. Upgrade skyrmegraph."
                )
            yield file, metadata
    except UserError:
        raise
    except (pa.ArrowException, OSError, KeyError, ValueError, TypeError):
        raise UserError(
            f"{path} is damaged, or is not a skyrmegraph table. To rebuild it, delete it and "
            "run the campaign again with the same command."
        ) from None
