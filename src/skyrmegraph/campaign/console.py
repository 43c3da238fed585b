"""What a run shows on the terminal. Snakemake's own log file keeps every message."""

import logging
import re
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from snakemake.logging import logger

_WORTH_SHOWING = re.compile(r"Trying to restart|[Ss]ubmitted|SLURM run ID")
_MOST_REASONS = 8


class Console:
    """One line for each finished job, unless the user has chosen among Snakemake's own outputs."""

    def __init__(self, workflow: Any) -> None:
        chosen = workflow.output_settings
        self._workflow = workflow
        self._silent = any(level.name == "ALL" for level in chosen.quiet or ())
        self._ours = not (
            chosen.quiet or chosen.verbose or chosen.printshellcmds or chosen.debug_dag
        )
        self._started, self._done = time.monotonic(), 0
        self.interrupted = False

    def take_over(self) -> None:
        """Hold back all but Snakemake's warnings and errors, and after Ctrl-C those too."""
        if isinstance(logger, logging.Logger):
            for handler in logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(
                        lambda record: self._shows(record.levelno > logging.INFO, record.msg)
                    )
            return
        # Snakemake 8 hands its messages to `logging` under levels that do not tell them apart.
        current = threading.local()

        def note_level(message: Mapping[str, Any]) -> None:
            current.serious = message["level"] in ("warning", "error", "job_error", "group_error")

        logger.log_handler.insert(0, note_level)
        logger.stream_handler.addFilter(
            lambda record: self._shows(getattr(current, "serious", True), record.msg)
        )

    def _shows(self, serious: bool, message: object) -> bool:
        if self.interrupted:
            return False
        return serious or not self._ours or bool(_WORTH_SHOWING.search(str(message)))

    def say(self, text: str) -> None:
        """Print, unless all is to be quiet."""
        if not self._silent:
            print(text, file=sys.stderr, flush=True)

    def explain(self, reasons: Mapping[Any, str]) -> None:
        """Say why these jobs are redone."""
        rules: dict[str, list[str]] = defaultdict(list)
        for job, reason in reasons.items():
            rules[reason].append(job.rule.name)
        for reason, names in list(rules.items())[:_MOST_REASONS]:
            self.say(f"Out of date: {', '.join(dict.fromkeys(names))}, because {reason}.")
        if len(rules) > _MOST_REASONS:
            self.say(
                f"Other results are out of date for {len(rules) - _MOST_REASONS} more reasons."
            )

    def announce(self) -> None:
        """Say what is about to be done."""
        if self._ours:
            jobs = len(self._workflow.dag)
            self.say(f"{jobs} job{'s' * (jobs != 1)} to run. Their logs go to results/logs.")

    def finished(self, job: Any) -> None:
        """Count a job as done."""
        self._done += 1
        if self._ours:
            minutes, seconds = divmod(round(time.monotonic() - self._started), 60)
            where = "".join(f" {name}={value}" for name, value in job.wildcards.items())
            total = len(self._workflow.dag)
            count = f"{self._done:{len(str(total))}}/{total}"
            self.say(f"[{count} {minutes:2}:{seconds:02}] {job.rule.name}{where}")
