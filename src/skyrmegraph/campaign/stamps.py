"""The record of what made an output, and whether that output is still current.

A stamp has the settings, code and inputs, all by content. A table holds its stamp. Any other file,
and a table that was kept under a newer stamp, has a receipt, which holds the stamp and the file's
checksum.
"""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from skyrmegraph.campaign.sources import code_digests, is_of_fields
from skyrmegraph.files import CONTENTS, RESULTS, PathLike, file_version, read_contents, write_text

Ancestry = dict[str, str]

_LONGEST_VALUE = 40


@dataclass(frozen=True)
class Stamp:
    """What made an output: its job's settings, and checksums of its code and its inputs.

    `ancestry` is a digest of the settings and code of this job and all that led to it. It stands in
    for inputs that have since been deleted, whose entry in `inputs` is None.
    """

    settings: dict[str, Any]
    code: dict[str, str]
    inputs: dict[str, str | None]
    ancestry: Ancestry


@dataclass(frozen=True)
class Stamps:
    """The stamps of a folder of results. They name its files as if it were `results`."""

    folder: Path

    def make(
        self,
        script: Path,
        settings: Mapping[str, Any],
        inputs: Iterable[PathLike],
        ancestry_of: Callable[[Path], Ancestry | None] | None = None,
    ) -> Stamp:
        """The stamp of a job that runs now. Inputs that no rule of ours makes count as code."""
        paths = [Path(path) for path in inputs]
        made = sorted({path for path in paths if path.is_relative_to(self.folder)}, key=str)
        code = code_digests(script, is_of_fields(settings))
        own = {
            "settings": json.loads(json.dumps(settings, default=str)),
            "code": code | {p.name: checksum(p) for p in paths if p not in made},
        }
        parents = [(ancestry_of or self.ancestry)(path) or {} for path in made]
        return Stamp(
            **own,
            inputs={str(RESULTS / path.relative_to(self.folder)): _content(path) for path in made},
            ancestry={
                part: digest([own[part], *(parent.get(part) for parent in parents)]) for part in own
            },
        )

    def path_of(self, name: str) -> Path:
        """The path of a file that a stamp names as `results/...`."""
        return self.folder / Path(name).relative_to(RESULTS)

    def stored(self, path: Path) -> Stamp | None:
        """A file's stamp; None if the file is missing, has no stamp, or has been edited."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            receipt = json.loads(self.receipt(path).read_text(encoding="utf-8"))
            if receipt["checksum"] == checksum(path):
                return Stamp(**receipt["stamp"])
        with suppress(OSError, ValueError, TypeError):
            return Stamp(**stamp) if (stamp := _own_stamp(path)) else None
        return None

    def ancestry(self, path: Path) -> Ancestry | None:
        """The ancestry in a file's stamp."""
        stamp = self.stored(path)
        return stamp.ancestry if stamp else None

    def record(self, path: Path, stamp: Stamp) -> None:
        """Record the stamp of a finished output, unless it holds that stamp itself."""
        if _own_stamp(path) == asdict(stamp):
            self.receipt(path).unlink(missing_ok=True)
        else:
            receipt = {"checksum": checksum(path), "stamp": asdict(stamp)}
            write_text(self.receipt(path), json.dumps(receipt, indent=1, sort_keys=True))

    def receipt(self, path: Path) -> Path:
        """The path of the receipt, which holds this file's stamp and checksum."""
        return self.folder / "receipts" / f"{path.relative_to(self.folder)}.json"


def results_folder(output: PathLike, log: PathLike) -> Path:
    """`results`, or whatever a module's prefix has made of it."""
    return Path(os.path.commonpath([output, log]))


def job_settings(wildcards: Any, params: Any) -> dict[str, Any]:
    """A job's wildcards, as integers where they are written as such, and its parameters."""
    return {
        name: int(value) if value.isdecimal() and value == str(int(value)) else value
        for name, value in wildcards.items()
    } | dict(params.items())


def digest(value: Any) -> str:
    """A short hash of any value that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def checksum(path: PathLike) -> str | None:
    """A short hash of a file, or of a folder's list with its files; None if it is missing."""
    path = Path(path)
    if path.name == CONTENTS and (listed := read_contents(path.parent)):
        return digest({name: why or checksum(path.parent / name) for name, why in listed.items()})
    return _file_checksum(path, file_version(path)) if path.is_file() else None


@cache
def _file_checksum(path: Path, version: object) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _content(path: Path) -> str | None:
    """The checksum by which a stamp knows an input.

    For a table in work/ it covers the rows alone, so that making it anew reruns nothing. Any other
    table counts with its stamp, since a script may also read the tables beside it. The version
    that wrote a table never counts.
    """
    from skyrmegraph.tables.storage import content_checksum  # slow to import

    if not (rows := _from_table(content_checksum, path, file_version(path))):
        return checksum(path)
    return rows if path.parent.name == "work" else digest([rows, _own_stamp(path)])


def _own_stamp(path: Path) -> Any:
    from skyrmegraph.tables.storage import read_stamp  # slow to import

    return _from_table(read_stamp, path, file_version(path))


@cache
def _from_table(read: Callable[[Path], Any], path: Path, version: object) -> Any:
    return read(path) if version and path.suffix == ".parquet" else None


def why_stale(
    stamps: Stamps, outputs: Iterable[Path], wanted: Stamp, heed_code: bool, agrees: bool | None
) -> str | None:
    """The most telling difference between the outputs' stamps and the wanted one, in words.

    `agrees` says whether the stored values equal fresh ones, or is None if that is not cheap to
    see. It settles the matter of the code and the user's files, either way.
    """
    for path in outputs:
        if not (old := stamps.stored(path)):
            return "the results were edited, or have no record of what made them"
        if agrees is None:
            reasons = _differences(old, wanted, heed_code)
        else:
            settings = wanted.settings | {"files": old.settings.get("files")}
            reasons = _changed_settings(old.settings, settings, "")
        if reason := next(reasons, agrees is False and f"the values for {path} have changed"):
            return reason
    return None


def _differences(old: Stamp, new: Stamp, heed_code: bool) -> Iterator[str]:
    yield from _changed_settings(old.settings, new.settings, "")
    for name in sorted(old.code | new.code) if heed_code else ():
        if old.code.get(name) != new.code.get(name):
            yield f"the code in {name} has changed"
    if old.inputs.keys() != new.inputs.keys():
        yield "the list of inputs has changed"
    for name, content in new.inputs.items():
        if content not in (None, old.inputs.get(name)):
            yield f"{name} has changed"
    for part in ("settings", "code") if heed_code else ("settings",):
        if None in new.inputs.values() and old.ancestry[part] != new.ancestry[part]:
            yield f"the {part} of an earlier step changed"


def _changed_settings(old: Any, new: Any, key: str) -> Iterator[str]:
    if old == new:
        return
    if key == "files":
        names = [name for name in old | new if old.get(name) != new.get(name)]
        both = names[0] in old and names[0] in new
        yield f"{names[0]} has changed" if both else "other input files are named"
    elif isinstance(old, dict) and isinstance(new, dict):
        for name in new | old:
            yield from _changed_settings(old.get(name), new.get(name), f"{key}.{name}".lstrip("."))
    elif max(len(str(old)), len(str(new))) > _LONGEST_VALUE:
        yield f"{key} has changed"
    else:
        yield f"{key} was {old} and is {new}"
