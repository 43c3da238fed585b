"""What every rule's script is handed: its settings, files, random numbers and log."""

import gc
import sys
import time
import traceback
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

import numpy as np

from skyrmegraph.errors import UserError
from skyrmegraph.search.surface import Surface
from skyrmegraph.tables.potential import read_potential
from skyrmegraph.tables.storage import Row, write_table

if TYPE_CHECKING:
    from skyrmegraph.network.landscape import Landscape

Item = TypeVar("Item")
_SECONDS_BETWEEN_REPORTS = 10


class Job:
    """One run of one rule. Jobs that only draw never import the compiled code."""

    def __init__(self, snakemake: Any, log: TextIO) -> None:
        self.input, self.output, self.params = snakemake.input, snakemake.output, snakemake.params
        self._rule, self._log = snakemake.rule, log
        self.wildcards = {name: int(value) for name, value in snakemake.wildcards.items()}

    @property
    def baryons(self) -> int:
        """B."""
        return self.wildcards["B"]

    def rng(self, *stream: int) -> np.random.Generator:
        """Random numbers that depend on the seed, the rule, B and `stream`, and on nothing else."""
        return np.random.default_rng(
            [self.params.seed, zlib.crc32(self._rule.encode()), self.baryons, *stream]
        )

    @cached_property
    def surface(self) -> Surface:
        """The rule's potential, in its metric."""
        return Surface(
            read_potential(self.input.potential), self.params.get("orientation_weight", 1.0)
        )

    def landscape(self, *paths: str) -> "Landscape":
        """The union of these findings."""
        from skyrmegraph.tables.findings import read_landscape

        return read_landscape(self.surface, paths)

    def write(
        self, output: str, rows: Iterable[Row], kind: str | None = None, **metadata: Any
    ) -> None:
        """Write the named output as a table of this kind, which is by default its name."""
        if "potential_hash" not in metadata:
            metadata["potential_hash"] = self.surface.potential.digest
        settings = self.wildcards | dict(self.params.items())
        write_table(
            self.output[output],
            kind or output,
            rows,
            {"rule": self._rule, "settings": settings, **metadata},
        )

    def write_findings(self, landscape: "Landscape") -> None:
        """Write the output named `findings`."""
        from skyrmegraph.tables.findings import findings_rows

        self.write("findings", findings_rows(landscape), tally=landscape.tally)
        self.note(f"{len(landscape.minima)} minima and {len(landscape.saddles)} saddles")

    def note(self, message: str) -> None:
        """Write to the log."""
        print(message, file=self._log, flush=True)

    def tell(self, message: str) -> None:
        """Write to the log and to the terminal."""
        self.note(message)
        where = "".join(f" {name}={value}" for name, value in self.wildcards.items())
        print(f"[{self._rule}{where}] {message}", file=sys.stderr, flush=True)

    def watch(self, items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
        """The items, with a line of progress every few seconds."""
        total, last = len(items) if isinstance(items, list) else total, time.monotonic()
        for done, item in enumerate(items):
            if time.monotonic() - last > _SECONDS_BETWEEN_REPORTS:
                self.tell(f"{done}{f' of up to {total}' if total else ''} {what}")
                last = time.monotonic()
            yield item

    def finish(self, steps: Iterable[None], what: str, total: int) -> None:
        """Run a search that yields after each step."""
        for _ in self.watch(steps, what, total):
            pass


def run(main: Callable[[Job], None]) -> None:
    """Run a script's work. A user's mistake or a full disk ends it with a message alone."""
    snakemake, start_up, started = (
        sys.modules["__main__"].snakemake,
        time.process_time(),
        time.perf_counter(),
    )
    gc.freeze()  # what the imports made is never garbage, so collections can skip it
    try:
        with Path(snakemake.log[0]).open("w", encoding="utf-8") as log:
            job = Job(snakemake, log)
            try:
                main(job)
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
