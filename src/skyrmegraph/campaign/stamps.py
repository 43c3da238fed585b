"""The record of what made an output: settings, code and inputs, all by content.

A table holds its stamp. Any other file has a receipt, which holds its stamp and its checksum.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from skyrmegraph.campaign.sources import code_digests
from skyrmegraph.files import RESULTS, PathLike, write_text
from skyrmegraph.tables.storage import read_stamp

RECEIPTS = RESULTS / "receipts"

Ancestry = dict[str, str]


@dataclass(frozen=True)
class Stamp:
    """`ancestry` sums up the settings and the code of this job and of all that led to it.

    It speaks for the inputs that have since been deleted, whose entry in `inputs` is None.
    """

    settings: dict[str, Any]
    code: dict[str, str]
    inputs: dict[str, str | None]
    ancestry: Ancestry


def make_stamp(
    script: Path,
    settings: Mapping[str, Any],
    inputs: Iterable[PathLike],
    ancestry_of: Callable[[str], Ancestry | None],
) -> Stamp:
    """The stamp of a job that runs now. Inputs that no rule makes count as code."""
    paths = [Path(path) for path in inputs]
    made = sorted({str(path) for path in paths if path.is_relative_to(RESULTS)})
    own = {
        "settings": json.loads(json.dumps(settings, default=str)),
        "code": code_digests(script)
        | {path.name: checksum(path) for path in paths if str(path) not in made},
    }
    parents = [ancestry_of(path) or {} for path in made]
    return Stamp(
        **own,
        inputs={path: checksum(path) for path in made},
        ancestry={
            part: digest([own[part], *(parent.get(part) for parent in parents)]) for part in own
        },
    )


def job_settings(wildcards: Any, params: Any) -> dict[str, Any]:
    """A job's wildcards, as integers where they are written as such, and its parameters."""
    return {
        name: int(value) if value.isdecimal() and value == str(int(value)) else value
        for name, value in wildcards.items()
    } | dict(params.items())


def stored_stamp(path: PathLike) -> Stamp | None:
    """None if there is no such file, if it has no stamp, or if it has been edited."""
    if not Path(path).exists():
        return None
    try:
        if stamp := _own_stamp(Path(path)):
            return Stamp(**stamp)
        receipt = json.loads(_receipt(path).read_text(encoding="utf-8"))
        return Stamp(**receipt["stamp"]) if receipt["checksum"] == checksum(path) else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def stored_ancestry(path: PathLike) -> Ancestry | None:
    """The ancestry in a file's stamp."""
    stamp = stored_stamp(path)
    return stamp.ancestry if stamp else None


def write_receipt(path: PathLike, stamp: Stamp) -> None:
    """Record the stamp of a finished output, unless it holds that stamp itself."""
    if _own_stamp(Path(path)) != asdict(stamp):
        receipt = {"checksum": checksum(path), "stamp": asdict(stamp)}
        write_text(_receipt(path), json.dumps(receipt, indent=1, sort_keys=True))


def digest(value: Any) -> str:
    """Of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def checksum(path: PathLike) -> str | None:
    """Of a file or a folder, or None if there is none."""
    path = Path(path)
    if path.is_dir():
        return digest({entry.name: checksum(entry) for entry in path.iterdir()})
    return _file_checksum(path, file_version(path)) if path.exists() else None


def file_version(path: PathLike) -> tuple[int, int] | None:
    """A value that changes whenever the file is written."""
    status = Path(path).stat() if Path(path).exists() else None
    return (status.st_ino, status.st_ctime_ns) if status else None


@cache
def _file_checksum(path: Path, version: object) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _own_stamp(path: Path) -> dict[str, Any] | None:
    return _table_stamp(path, file_version(path)) if path.suffix == ".parquet" else None


@cache
def _table_stamp(path: Path, version: object) -> dict[str, Any] | None:
    return read_stamp(path)


def _receipt(path: PathLike) -> Path:
    return RECEIPTS / f"{Path(path).relative_to(RESULTS)}.json"
