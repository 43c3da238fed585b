"""Keeping the outputs of a failed job out of Snakemake's reach.

Our jobs replace a file whole or not at all, so what a failed one leaves is sound. Snakemake cannot
know that. It copies a backup over the file, even a backup that a full disk cut short, or deletes
the file if it finds none. It does announce the failure first, so the file is renamed then, which
takes no space, and gets its name back when the job is retried or the run ends.

The option `--keep-incomplete` would not stop the copying, and would also keep the half-written
outputs of the user's own rules.
"""

import logging
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from snakemake_interface_logger_plugins.common import LogEvent

_SET_ASIDE = ".set-aside-by-skyrmegraph"
_ABOUT_A_BACKUP = re.compile(r"Cannot restore (.*): no|Restored previous version of (.*) \(")
_ABOUT_TO_REMOVE = re.compile(r"Removing output files of failed job .*\n(.*)")


class Rescue(logging.Filter):
    """A filter for Snakemake's logger. Unlike a plugin, it sees a message before Snakemake acts."""

    def __init__(self) -> None:
        super().__init__()
        self.outputs: set[Path] = set()
        """Those of our rules. Any other rule's are left to Snakemake."""
        self._aside: set[Path] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        """Act on a message, and say whether it is still true."""
        facts, text = vars(record), str(record.msg)
        if facts.get("event") == LogEvent.JOB_INFO:
            self._put_back(self._ours(facts["output"]))
        elif facts.get("event") == LogEvent.JOB_ERROR:
            self._set_aside(self._ours(facts["output"]))
        elif paths := self._named(_ABOUT_TO_REMOVE, text):
            self._set_aside(paths)  # a job that fails Snakemake's own checks has no JOB_ERROR
            record.msg, record.levelno = _reassurance(paths), logging.WARNING
        elif paths := self._named(_ABOUT_A_BACKUP, text):
            record.msg = _reassurance(paths)
            return not self._aside.isdisjoint(paths)
        return True

    def finish(self) -> None:
        """Put back all that this process has set aside."""
        self._put_back(list(self._aside))

    def _ours(self, names: Iterable[str]) -> list[Path]:
        paths = (Path(name.removesuffix(" (update)")) for name in names)
        return [path for path in paths if path in self.outputs]

    def _named(self, message: re.Pattern[str], text: str) -> list[Path]:
        found = message.match(text)
        return self._ours("".join(found.groups("")).split(", ")) if found else []

    def _set_aside(self, paths: Iterable[Path]) -> None:
        for path in paths:
            with suppress(OSError):  # the job was the first to write it
                if not _hidden(path).exists():  # else the job's own process was killed after this
                    path.rename(_hidden(path))
                self._aside.add(path)

    def _put_back(self, paths: Iterable[Path]) -> None:
        for path in paths:
            self._aside.discard(path)
            with suppress(FileNotFoundError):
                _hidden(path).replace(path)


def recover(folder: Path) -> None:
    """Put back what a run had set aside when it was killed."""
    for hidden in folder.rglob(f".*{_SET_ASIDE}"):
        if not hidden.name.startswith("._"):  # a sidecar of macOS
            hidden.replace(hidden.with_name(hidden.name[1:].removesuffix(_SET_ASIDE)))


def _hidden(path: Path) -> Path:
    return path.with_name(f".{path.name}{_SET_ASIDE}")


def _reassurance(paths: Iterable[Path]) -> str:
    return f"Set aside until this run ends, and then put back: {', '.join(map(str, paths))}"
