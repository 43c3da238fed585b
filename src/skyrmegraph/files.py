"""Writing a file whole or not at all, listing what a job wrote, and finding the workflow's files.

Which files a job writes can depend on the results, so its rule may declare their list as its
output. The list's checksum covers them, and so one that is edited or deleted is made again. Their
folder may hold the user's files too.
"""

import json
import os
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
# A wheel carries the Snakefile and its folders inside the package; a checkout has them on top.
WORKFLOW_ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
RESULTS = Path("results")
CONTENTS = "contents.json"
NOTES = Path(".snakemake/skyrmegraph")
PARTIAL = ".skyrmegraph.partial"
"""The ending of a file that is being written. It is ours alone, as a run clears these away."""
KEPT = "The results were current, and have been kept."
"""The last line in the log of a job that had no work."""

PathLike = str | os.PathLike[str]


@cache
def installed_version() -> str:
    """The version of skyrmegraph."""
    from importlib.metadata import version  # slow to import

    return version("skyrmegraph")


def file_version(path: PathLike) -> tuple[int, ...] | None:
    """A value that changes whenever the file is written; None if there is no such file.

    A file's time of change is set by the system alone, so it also shows a back-dated edit.
    """
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary path to write to, which takes the place of `path` once it is safely on disk."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{target.name}.{uuid.uuid4().hex}{PARTIAL}")
    try:
        yield temporary
        with open(temporary, "rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8, whole or not at all."""
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def read_contents(folder: Path) -> dict[str, str | None]:
    """Each listed name, with None or the reason why it has nothing to show."""
    try:
        return dict(json.loads((folder / CONTENTS).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}  # a list that is lost or spoilt vouches for no file


def write_contents(
    folder: Path, written: Iterable[Path], empty: Mapping[str, str] | None = None
) -> None:
    """List the files just written, and remove those that only the previous list has.

    `empty` gives the reason for each name that has nothing to show.
    """
    listed = dict.fromkeys(path.relative_to(folder).as_posix() for path in written)
    for name, reason in read_contents(folder).items():
        if reason is None and name not in listed:
            (folder / name).unlink(missing_ok=True)
    write_text(folder / CONTENTS, json.dumps({**listed, **(empty or {})}, indent=1) + "\n")
