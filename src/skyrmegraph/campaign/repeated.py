"""Answer a command that has nothing to do at once, since Snakemake needs seconds to find that out.

A plain run that ends with every result current leaves its summary, and the version of every file
that it could depend on. If the same command then finds them all unchanged, it repeats that summary.
In any other case Snakemake runs as usual.
"""

import hashlib
import json
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from skyrmegraph.files import NOTES, PACKAGE, RESULTS, WORKFLOW_ROOT, file_version, write_text

NOTHING_TO_DO = "Nothing to be done: every result asked for is current."

Versions = dict[str, list[int]]

# Any other option may ask for work, or for an account of it, even if the results are current.
_PLAIN_OPTIONS = {"--cores", "-c", "--snakefile", "-s", "--config", "--max-jobs-per-timespan"}
_WORKFLOW = "Snakefile", "config.yaml", "studies.yaml", "profiles", "scripts", "workflow"

# As they were when the command began, so that an edit during a run is not taken for its source.
_sources_at_start: Versions = {}


def leave_if_repeated() -> None:
    """End the process if this command has run to its end before, and no file has changed since."""
    options = {word.partition("=")[0] for word in sys.argv[1:] if word.startswith("-")}
    if not options <= _PLAIN_OPTIONS or any(name.startswith("SNAKEMAKE") for name in os.environ):
        return
    with suppress(OSError, ValueError, KeyError, TypeError):
        sources = (folder / name for folder in (Path(), WORKFLOW_ROOT) for name in _WORKFLOW)
        _sources_at_start.update(_versions([PACKAGE, *sources]))
        record = json.loads(_record_file().read_bytes())
        if record["sources"] == _sources_at_start and record["results"] == versions_of_results():
            print(NOTHING_TO_DO, record["summary"], sep="\n", file=sys.stderr)
            sys.exit(0)


def versions_of_results() -> Versions:
    """The version of every file among the results."""
    return _versions([RESULTS])


def record_run(results: Versions, summary: str) -> None:
    """Record that these results are all that the command asks for, and are current."""
    if _sources_at_start:
        record = {"sources": _sources_at_start, "results": results, "summary": summary}
        with suppress(OSError):
            write_text(_record_file(), json.dumps(record))


def _record_file() -> Path:
    command = repr((sys.executable, os.getcwd(), sys.argv[1:])).encode()
    return NOTES / f"run-{hashlib.sha256(command).hexdigest()[:16]}.json"


def _versions(paths: Iterable[Path]) -> Versions:
    versions = ((file, file_version(file)) for path in paths for file in _files(path))
    return {file: list(version) for file, version in versions if version}


def _files(path: Path) -> Iterator[str]:
    if path.is_file():
        yield str(path)
    for folder, _, names in os.walk(path, followlinks=True):
        if os.path.basename(folder) != "__pycache__":
            yield from (os.path.join(folder, name) for name in names)
