"""What every rule's script is handed: its settings, files, random numbers and log."""

import gc
import os
import shutil
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, TextIO, TypeVar

from skyrmegraph.campaign import stamps
from skyrmegraph.campaign.run_record import RunRecord
from skyrmegraph.campaign.sources import is_of_fields
from skyrmegraph.campaign.stamps import why_stale
from skyrmegraph.errors import UserError
from skyrmegraph.files import KEPT, file_version, replacing, write_text
from skyrmegraph.tables.storage import Row, content_checksum, read_metadata, write_table

# A job draws into files alone. The backend that Jupyter hands down may not even be installed here,
# and matplotlib then refuses to be imported. Every script imports this module before any figure's.
os.environ.pop("MPLBACKEND", None)

Item = TypeVar("Item")
SomeJob = TypeVar("SomeJob", bound="Job")
_SECONDS_BETWEEN_REPORTS = 10


class Job:
    """One run of one rule. A wildcard is an integer if it is written as one, or else text."""

    def __init__(self, snakemake: Any, script: Path, log: TextIO) -> None:
        self.input, self.output, self.params = snakemake.input, snakemake.output, snakemake.params
        # The marker bears the rule's own name, whatever a host workflow calls the rule.
        self._rule, self._called, self._log = Path(self.input.stale).stem, snakemake.rule, log
        self.threads: int = snakemake.threads
        self.wildcards = stamps.job_settings(snakemake.wildcards, {})
        self._stamps = stamps.Stamps(stamps.results_folder(self.output[0], snakemake.log[0]))
        self._stamp = self._stamps.make(
            script,
            stamps.job_settings(snakemake.wildcards, self.params),
            [path for path in self.input if path != self.input.stale],
        )
        self._old_outputs = {Path(path): file_version(path) for path in self.output}
        name = "-".join(map(str, (self._rule, *self.wildcards.values())))
        self._resume = self._stamps.folder / "resume" / name
        self._saved_log = self._stamps.receipt(Path(log.name)).with_suffix("")
        self.waiting = ExitStack()
        """The new tables, which take the places of the old ones only once all are written."""
        self.landscape_hash: str | None = None
        """Once it is set, each table records it, so that no reader mixes it with another run's."""
        self._started = self._told = time.monotonic()

    @property
    def baryons(self) -> int:
        """The job's baryon number B."""
        return int(self.wildcards["B"])

    @property
    def of_fields(self) -> bool:
        """Whether the job belongs to a model of the field theory."""
        return is_of_fields(self.wildcards)

    def write(
        self, output: str, rows: Iterable[Row], kind: str | None = None, **metadata: Any
    ) -> Path:
        """Write the named output as a table of this kind, which is by default its name.

        The result is the path at which the table waits until the job has succeeded.
        """
        if "potential_hash" not in metadata and self.input.get("potential"):
            metadata["potential_hash"] = read_metadata(self.input.potential)["potential_hash"]
        if self.landscape_hash:
            metadata["landscape_hash"] = self.landscape_hash
        waiting = self.waiting.enter_context(replacing(self.output[output]))
        write_table(
            waiting,
            kind or output,
            rows,
            {"rule": self._rule, "settings": self._stamp.settings, **metadata},
            asdict(self._stamp),
        )
        return waiting

    def write_landscape(self, output: str, rows: Iterable[Row], kind: str, **metadata: Any) -> None:
        """Write a finished landscape. The tables that follow record its hash."""
        self.landscape_hash = content_checksum(self.write(output, rows, kind, **metadata))

    def resume_path(self, name: str) -> Path:
        """Where a long job may save its state. It is deleted when the job succeeds.

        A file is there only if an earlier attempt had the same settings, inputs and code.
        """
        folder = self._resume / stamps.digest(asdict(self._stamp))
        folder.mkdir(parents=True, exist_ok=True)
        return folder / name

    def keep_if_current(self, agrees: bool | None) -> bool:
        """Leave the outputs and their log as they are, if all are current and none is forced."""
        run, outputs = RunRecord.received(), list(self._old_outputs)
        if not run or {self._called, *self.output} & {*run.forced}:
            return False
        if why_stale(self._stamps, outputs, self._stamp, run.heed_code, agrees):
            return False
        for path in outputs if run.heed_code and agrees is None else ():
            self._stamps.record(path, self._stamp)  # its ancestry may be new
        with suppress(OSError):  # Snakemake has deleted the log
            self._log.write(self._saved_log.read_text(encoding="utf-8"))
        self.note(KEPT)
        return True

    def close(self) -> None:
        """Record the outputs' stamp, once the work has succeeded."""
        for path, old in self._old_outputs.items():
            if file_version(path) in (None, old):
                raise RuntimeError(f"the rule {self._rule} did not write {path}")
            self._stamps.record(path, self._stamp)
        shutil.rmtree(self._resume, ignore_errors=True)
        if self._log.tell():
            write_text(self._saved_log, Path(self._log.name).read_text(encoding="utf-8"))
        else:
            self._saved_log.unlink(missing_ok=True)

    def note(self, message: str) -> None:
        """Write to the log."""
        print(message, file=self._log, flush=True)

    def tell(self, message: str) -> None:
        """Write to the log and to the terminal."""
        self.note(message)
        where = "".join(f" {name}={value}" for name, value in self.wildcards.items())
        print(f"[{self._rule}{where}] {message}", file=sys.stderr, flush=True)

    def progress(self, message: str) -> None:
        """Report to the log and the terminal, but less often the longer the job has run."""
        now = time.monotonic()
        if now - self._told > max(_SECONDS_BETWEEN_REPORTS, min((now - self._started) / 4, 120)):
            self.tell(message)
            self._told = now

    def watch(self, items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
        """Yield the items, and now and then report how many are done."""
        total = len(items) if isinstance(items, list) else total
        for done, item in enumerate(items):
            self.progress(f"{done}{f' of up to {total}' if total else ''} {what}")
            yield item

    def finish(self, steps: Iterable[None], what: str, total: int) -> None:
        """Run to its end a search that yields after each step, and report its progress."""
        for _ in self.watch(steps, what, total):
            pass


def run(
    main: Callable[[SomeJob], None],
    kind: Callable[..., Any] = Job,
    agrees: Callable[[SomeJob], bool | None] = lambda _: None,
) -> None:
    """Do a script's work, unless its outputs are current. `agrees` is as in `why_stale`.

    A user's mistake or a full disk ends it with a message alone.
    """
    start_up, started = time.process_time(), time.perf_counter()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # at once and silently, in compiled code too
    warnings.filterwarnings("ignore", "a margin of")  # the plan has said so, once for all jobs
    script = sys.modules["__main__"]
    snakemake = script.snakemake
    gc.freeze()  # what the imports made is never garbage, so collections can skip it
    with suppress(OSError):  # Snakemake fails a job whose input is dated in the future
        Path(snakemake.input.stale).touch()
    try:
        with Path(snakemake.log[0]).open("w", encoding="utf-8") as log:
            job = kind(snakemake, Path(str(script.__file__)), log)
            try:
                if job.keep_if_current(agrees(job)):
                    return
                with job.waiting:
                    main(job)
                job.close()
            except Exception:
                traceback.print_exc(file=log)
                raise
            compiler = sys.modules.get("skyrmegraph.native.compiled")
            compiling = compiler.clock.seconds if compiler else 0.0
            work = time.perf_counter() - started - compiling
            job.note(
                f"seconds: start-up {start_up:.2f}, compiled code {compiling:.2f}, work {work:.2f}"
            )
    except (UserError, OSError) as error:
        sys.exit(f"skyrmegraph: {error}")
    gc.freeze()  # spares the interpreter a slow last collection
