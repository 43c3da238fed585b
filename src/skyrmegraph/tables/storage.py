"""Tables on disk: written whole or not at all, and checked when read."""

import hashlib
import json
import mmap
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from skyrmegraph.errors import UserError, warn_caller
from skyrmegraph.files import PathLike, file_version, installed_version, replacing
from skyrmegraph.tables.earlier.rows import completed, has_consistent_footer, warning_about
from skyrmegraph.tables.formats import FORMAT_VERSION, SCHEMAS, UNITS

Row = dict[str, Any]
_KEY, _BULKY = b"skyrmegraph", "coefficients"
# These two are kept outside the Arrow schema, so a program that rewrites a table drops them.
_STAMP_KEY, _CHECKSUM_KEY = b"skyrmegraph.stamp", b"skyrmegraph.checksum"
_CHECKSUM_PREFIX, _BLANK = b"sha256 of this file with zeros here: ", b"0" * 64
VERSION_KEY = "skyrmegraph_version"
_CURVES_AT_ONCE = 2000
_BLOCK = 1 << 20


def write_table(
    path: PathLike,
    kind: str,
    rows: Iterable[Row],
    metadata: Mapping[str, Any],
    stamp: Mapping[str, Any] | None = None,
) -> None:
    """Write rows in one of the formats. A column that a row leaves out is null.

    If the rows have arrays in columns of single numbers, each is a curve with a row for each point.
    """
    about = {"format_version": FORMAT_VERSION, "table": kind, "units": UNITS, **metadata}
    about[VERSION_KEY] = installed_version()
    schema = SCHEMAS[kind].with_metadata({_KEY: json.dumps(about, sort_keys=True)})
    repeats = "coefficients" not in schema.names  # to seek them in fields takes four times as long
    with replacing(path) as temporary:
        with pq.ParquetWriter(
            temporary, schema, write_page_checksum=True, use_dictionary=repeats
        ) as writer:
            for group in _row_groups(rows, schema):
                if unknown := {column for row in group for column in row} - set(schema.names):
                    raise KeyError(f"the {kind} table has no columns {sorted(unknown)}")
                writer.write_table(_as_arrow(group, schema))
            writer.add_key_value_metadata(
                {
                    _STAMP_KEY: json.dumps(stamp, sort_keys=True),
                    _CHECKSUM_KEY: _CHECKSUM_PREFIX + _BLANK,
                }
            )
        place, checksum = _checksum(temporary)
        with open(temporary, "rb+") as file:
            file.seek(place)
            file.write(checksum)


def _as_arrow(rows: list[Row], schema: pa.Schema) -> pa.Table:
    if not (curves := _curves(rows[0], schema) if rows else []):
        return pa.Table.from_pylist(rows, schema)
    labels = pa.Table.from_pylist([row | dict.fromkeys(curves) for row in rows], schema)
    table = labels.take(np.repeat(range(len(rows)), [len(row[curves[0]]) for row in rows]))
    for name in curves:
        values = [np.concatenate([row[name] for row in rows])]
        table = table.set_column(schema.get_field_index(name), schema.field(name), values)
    return table


def _curves(row: Row, schema: pa.Schema) -> list[str]:
    arrays = {name for name, cell in row.items() if isinstance(cell, np.ndarray) and cell.ndim}
    return [c.name for c in schema if c.name in arrays and c.type == pa.float64()]


def _row_groups(rows: Iterable[Row], schema: pa.Schema) -> Iterator[list[Row]]:
    """Each field ends a group, so that it is written and read without the others."""
    group: list[Row] = []
    written = False
    for row in rows:
        group.append(row)
        if _BULKY in row or (len(group) == _CURVES_AT_ONCE and _curves(row, schema)):
            yield group
            group, written = [], True
    if group or not written:
        yield group


def read_table(path: PathLike) -> pd.DataFrame:
    """A table of this or any earlier release, whole. Its metadata is in the frame's `attrs`."""
    frame = read_frame(path)
    if warning := warning_about(frame, path):
        warn_caller(warning)
    return frame


def read_frame(path: PathLike, labels: Row | None = None) -> pd.DataFrame:
    """A table as it is stored, or those of its rows that agree with `labels` in every column."""
    with _opened(path) as (file, metadata):
        if labels is None:
            table = file.read(use_threads=False)
        else:  # a survey's curves are too many to read all
            wanted = pc.scalar(True)
            for key in labels.keys() & set(file.schema_arrow.names):
                column = pc.field(key)
                wanted &= column.is_null() if labels[key] is None else column == labels[key]
            table = pq.read_table(path, filters=wanted, use_threads=False)
        frame: pd.DataFrame = table.to_pandas(use_threads=False)
    frame.attrs.update(metadata)
    return frame


def as_frame(kind: str, rows: Iterable[Row]) -> pd.DataFrame:
    """Rows as `read_table` would give them back."""
    frame: pd.DataFrame = _as_arrow(list(rows), SCHEMAS[kind]).to_pandas()
    return frame


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """The rows, with None for every null."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def read_rows(path: PathLike, lazily: bool = False) -> tuple[list[Row], dict[str, Any]]:
    """A table's rows, with lists of numbers as arrays and nulls as None, and its metadata.

    Read `lazily`, a field's coefficients are a function that fetches them.
    """
    with _opened(path) as (file, metadata):
        names = [name for name in file.schema_arrow.names if not (lazily and name == _BULKY)]
        table = file.read(names, use_threads=False)
        sizes = [file.metadata.row_group(i).num_rows for i in range(file.num_row_groups)]
        checksum = file.metadata.metadata.get(_CHECKSUM_KEY)
    columns = [
        column.to_numpy() if column.type == pa.list_(pa.float64()) else column.to_pylist()
        for column in table.columns
    ]
    if lazily:
        names.append(_BULKY)
        places = [(group, row) for group, size in enumerate(sizes) for row in range(size)]
        columns.append([partial(_bulky_cell, path, checksum, *place) for place in places])
    rows = (dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True))
    return [completed(metadata["table"], row) for row in rows], metadata


def _bulky_cell(path: PathLike, checksum: bytes | None, group: int, row: int) -> Any:
    """A notebook can outlive a campaign, and must not get a field of the next one."""
    if Path(path).is_file():
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            if file.metadata.metadata.get(_CHECKSUM_KEY) == checksum:
                cells = file.read_row_group(group, [_BULKY], use_threads=False)[0]
                return cells[row].values.to_numpy()
    raise UserError(f"{path} has changed since it was opened; open the results again")


def read_stamp(path: PathLike) -> dict[str, Any] | None:
    """The record of what made a table, if it has one."""
    with _opened(path) as (file, _):
        return json.loads(file.metadata.metadata.get(_STAMP_KEY, "null"))


def read_metadata(path: PathLike) -> dict[str, Any]:
    """What `read_table` gives as `attrs`, without reading or checking the rows."""
    return dict(json.loads(pq.read_schema(path).metadata[_KEY]))


def read_checked_metadata(path: PathLike) -> dict[str, Any]:
    """The same, once the whole file has been checked."""
    with _opened(path) as (_, metadata):
        return metadata


def content_checksum(path: PathLike) -> str | None:
    """Of a table's rows and metadata, but not its stamp, settings or version. None if no table."""
    try:
        about = read_metadata(path) | {"settings": None, "columns": pq.read_schema(path).names}
        about.pop(VERSION_KEY, None)
        # Both stand in the footer, which is followed by its length and four letters.
        rows_end = Path(path).stat().st_size - pq.read_metadata(path).serialized_size - 8
    except (pa.ArrowException, OSError, KeyError, ValueError, TypeError):
        return None
    digest = _digest_of_start(path, rows_end)
    digest.update(json.dumps(about, sort_keys=True).encode())
    return str(digest.hexdigest()[:16])


def check_tables(folder: PathLike) -> None:
    """Raise one error that names every table under the folder which cannot be read."""
    problems = []
    for path in sorted(Path(folder).rglob("[!.]*.parquet")):  # not the sidecars of macOS
        if _is_ours(path.relative_to(folder)):
            try:
                with _opened(path) as (file, _):
                    if _CHECKSUM_KEY not in file.metadata.metadata:
                        file.read(use_threads=False)  # checks each page
            except UserError as problem:
                problems.append(str(problem))
    if problems:
        raise UserError("\n".join(problems))


def _is_ours(path: Path) -> bool:
    """Users may keep tables of their own among the results."""
    return path.stem in SCHEMAS or not {"work", "fields"}.isdisjoint(path.parts[:-1])


def _checksum(path: PathLike) -> tuple[int, bytes]:
    """Where the file's checksum stands, and what it should be. Parquet's own omit the footer."""
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        place = data.rfind(_CHECKSUM_PREFIX) + len(_CHECKSUM_PREFIX)
        digest = _digest_of_start(path, place)
        digest.update(_BLANK + data[place + len(_BLANK) :])
    return place, digest.hexdigest().encode()


def _digest_of_start(path: PathLike, size: int) -> Any:
    """The hash of so many of a file's first bytes, which the caller may go on updating."""
    whole_blocks = size - size % _BLOCK
    digest = _digest_of_blocks(Path(path).absolute(), whole_blocks, file_version(path)).copy()
    with open(path, "rb") as file:
        file.seek(whole_blocks)
        digest.update(file.read(size - whole_blocks))
    return digest


@lru_cache(4096)
def _digest_of_blocks(path: Path, size: int, version: object) -> Any:
    """Kept, since a large table is checked each time it is opened. A map would count as memory."""
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        for _ in range(size // _BLOCK):
            digest.update(file.read(_BLOCK))
    return digest


def _is_intact(path: PathLike, file: pq.ParquetFile) -> bool:
    entries = file.metadata.metadata or {}
    if _CHECKSUM_KEY in entries or _STAMP_KEY in entries:
        return bool(entries.get(_CHECKSUM_KEY) == _CHECKSUM_PREFIX + _checksum(path)[1])
    return has_consistent_footer(file, _KEY)


@contextmanager
def _opened(path: PathLike) -> Iterator[tuple[pq.ParquetFile, dict[str, Any]]]:
    if not Path(path).is_file():
        raise UserError(f"{path}: there is no such table")
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            if not _is_intact(path, file):
                raise ValueError("the checksum differs")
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
