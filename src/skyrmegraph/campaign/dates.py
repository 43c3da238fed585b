"""Tell Snakemake what the stamps say, in the dates that it goes by.

Every job has one more input, a note. The note of a current job is older than any result. That of
a job which is out of date is new, and holds the reason.
"""

import os
import time
from contextlib import suppress
from pathlib import Path

from snakemake.exceptions import IncompleteCheckpointException

from skyrmegraph.campaign.stamps import Stamps
from skyrmegraph.campaign.steps import Step, Steps
from skyrmegraph.files import NOTES

# Some file systems keep whole seconds only.
_SECOND = 1_000_000_000


def note_of(step: Step) -> Path:
    """It is named for the step's log, which no other step shares.

    Snakemake lists a folder once and would miss a note written later, so each has its own.
    """
    inside = [part for part in step.log.parts if part not in ("/", "..")]
    return NOTES.joinpath(*inside, "due.txt")


def date_of(path: Path) -> int:
    """In nanoseconds. Snakemake dates a folder by a file in it."""
    return _dated_file(path).stat().st_mtime_ns


class Dates:
    """Changes no date that already says the right thing, since other rules may go by it."""

    def __init__(self, steps: Steps, stamps: Stamps) -> None:
        self._steps, self._stamps = steps, stamps
        self._ordered: dict[Path, int] = {}

    def put_in_order(self, path: Path) -> int:
        """Date a result after its script and all that led to it, as a copy or an install may not.

        Returns its date, or for a deleted one the date that those after it must have.
        """
        if path not in self._ordered:
            maker = self._steps.making(path)
            earlier = map(self.put_in_order, self._sources(path, maker))
            date = max([*earlier, date_of(maker.script) + _SECOND if maker else 0])
            if path.exists():
                if maker and not date <= date_of(path) <= max(date, time.time_ns()):
                    _set_date(path, date)
                date = date_of(path)
            self._ordered[path] = date
        return self._ordered[path]

    def write_note(self, step: Step, reason: str | None, new_code: bool) -> None:
        """With new code the outputs are also dated before their script, as Snakemake expects."""
        note = note_of(step)
        note.parent.mkdir(parents=True, exist_ok=True)
        # Snakemake overlooks a new date if the content is what the job saw last time.
        note.write_text(f"{reason}\n{time.time_ns()}\n" if reason else "", encoding="utf-8")
        if not reason:
            _set_date(note, _SECOND)
            return
        latest = min(date_of(note), date_of(step.script)) if new_code else date_of(note)
        for path in filter(Path.exists, step.outputs):
            if date_of(path) >= latest:
                _set_date(path, latest - _SECOND)

    def _sources(self, path: Path, maker: Step | None) -> list[Path]:
        if stamp := self._stamps.stored(path):
            return [self._stamps.path_of(name) for name in stamp.inputs]
        with suppress(IncompleteCheckpointException):
            return maker.inputs if maker else []
        return []


def _dated_file(path: Path) -> Path:
    inside = path / ".snakemake_timestamp"
    return inside if path.is_dir() and inside.exists() else path


def _set_date(path: Path, date: int) -> None:
    with suppress(OSError):  # another user's file keeps its date, and Snakemake judges by that
        os.utime(_dated_file(path), ns=(date, date))
