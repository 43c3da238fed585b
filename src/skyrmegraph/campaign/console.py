"""What a run shows on the terminal: a logger plugin, which the default profile selects.

Snakemake imports every installed plugin as it starts, so this file imports little.
"""

import logging
import os
import re
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from skyrmegraph.campaign.repeated import NOTHING_TO_DO
from skyrmegraph.files import KEPT, NOTES

_WORTH_SHOWING = re.compile(
    r"Trying to restart|[Ss]ubmitted|SLURM run ID|[Rr]eport|Removing output|Deleting|Will exit"
    r"|for missing files"
)


@dataclass
class Run:
    """What the campaign knows and Snakemake's messages do not."""

    summary: Callable[[], str] = str
    interrupted: bool = False


RUN = Run()


@contextmanager
def noting_ctrl_c() -> Iterator[None]:
    """Record a Ctrl-C, which Snakemake would swallow and report as errors of the jobs it ended."""

    def note(number: int, _: Any) -> None:
        RUN.interrupted = True
        # asyncio would complain of whichever of Snakemake's tasks this cuts short.
        logging.getLogger("asyncio").disabled = True
        warnings.filterwarnings("ignore", "coroutine .* was never awaited")
        # A KeyboardInterrupt inside `eval`, even if caught, makes Python drop the exit status.
        sys.exit(128 + number)

    if usual := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, note)
    yield
    if usual:
        signal.signal(signal.SIGINT, signal.default_int_handler)


class LogHandler(LogHandlerBase):
    """A line for each finished job, or Snakemake's own account if the user has asked for that."""

    writes_to_stream, writes_to_file, needs_rulegraph = True, False, False
    has_filter = has_formatter = False  # so --quiet and the like work as usual

    def __post_init__(self) -> None:
        chosen: Any = self.common_settings
        self._dry, self._stream = chosen.dryrun, sys.stdout if chosen.dryrun else sys.stderr
        self._silent = any(level.name == "ALL" for level in chosen.quiet or ())
        self._brief = not any(
            (chosen.dryrun, chosen.quiet, chosen.verbose, chosen.printshellcmds, chosen.debug_dag)
        )
        self._jobs: dict[int, tuple[str, list[str]]] = {}
        self._explained: set[str] = set()
        self._submitted: dict[int, float] = {}
        self._started, self._last_job, self._complete = time.monotonic(), "", False

    def emit(self, record: logging.LogRecord) -> None:
        """Show one of Snakemake's messages."""
        event, facts, text = getattr(record, "event", None), vars(record), record.getMessage()
        if RUN.interrupted:
            return
        if event == LogEvent.JOB_INFO:
            self._explain(facts["rule_name"], facts["input"])
            where = "".join(f" {name}={value}" for name, value in facts["wildcards"].items())
            self._jobs[facts["jobid"]] = facts["rule_name"] + where, facts["log"]
            if not facts["local"]:
                self._submitted[facts["jobid"]] = record.created
        elif event == LogEvent.JOB_FINISHED:
            name, logs = self._jobs.get(facts["job_id"], ("", []))
            self._last_job = f"{name} (kept)" if any(map(_says_kept, logs)) else name
        elif event == LogEvent.PROGRESS:
            self._complete = facts["done"] == facts["total"]
        elif text.startswith("Nothing to be done"):
            self._complete = True
        if line := self._briefly(record, event, text) if self._brief else self.format(record):
            self._say(line)
        if event == LogEvent.JOB_ERROR and not self._silent and facts["jobid"] in self._submitted:
            self._quote(self._jobs[facts["jobid"]][1], self._submitted[facts["jobid"]])

    def close(self) -> None:
        """Sum up a run that went through."""
        complete, self._complete = self._complete, False
        if complete and not (self._dry or self._silent) and (summary := RUN.summary()):
            self._say(summary)
        super().close()

    def _briefly(self, record: logging.LogRecord, event: LogEvent | None, text: str) -> str:
        facts = vars(record)
        if event == LogEvent.RUN_INFO and (jobs := facts.get("stats", {}).get("total")):
            noun = "job" if jobs == 1 else "jobs"
            return f"{jobs} {noun} to run. Their logs go to results/logs."
        if event == LogEvent.PROGRESS:
            minutes, seconds = divmod(round(time.monotonic() - self._started), 60)
            count = f"{facts['done']:{len(str(facts['total']))}}/{facts['total']}"
            return f"[{count} {minutes:2}:{seconds:02}] {self._last_job}"
        if text.startswith("Nothing to be done"):
            return NOTHING_TO_DO
        serious = record.levelno > logging.INFO
        return self.format(record) if serious or (not event and _WORTH_SHOWING.search(text)) else ""

    def _explain(self, rule: str, inputs: list[str]) -> None:
        for marker in (Path(path) for path in inputs if Path(path).is_relative_to(NOTES)):
            reason = marker.is_file() and marker.read_text(encoding="utf-8").partition("\n")[0]
            if reason and rule not in self._explained:
                self._explained.add(rule)
                self._say(f"Out of date: {rule}, because {reason}.")

    def _quote(self, logs: list[str], since: float) -> None:
        """Show why a job failed on a cluster, where its own words do not reach the terminal."""
        for log in map(Path, logs):
            with suppress(OSError):
                lines = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
                if lines and log.stat().st_mtime >= since:  # else it is an earlier job's
                    self._say(f"{log} ends with: {lines[-1]}")

    def _say(self, text: str) -> None:
        print(text, file=self._stream, flush=True)


def _says_kept(log: str) -> bool:
    with suppress(OSError), open(log, "rb") as file:
        file.seek(-len(KEPT) - 1, os.SEEK_END)
        return file.read().strip() == KEPT.encode()
    return False
