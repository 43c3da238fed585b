"""Writing a file whole or not at all, and finding the workflow's own files."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
# A wheel carries the Snakefile and its folders inside the package; a checkout has them on top.
WORKFLOW_ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
RESULTS = Path("results")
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
