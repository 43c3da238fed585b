"""What the jobs that search among fields share."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from skyrmegraph.campaign.job import Job
from skyrmegraph.errors import UserError
from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.shards import dealt_out
from skyrmegraph.field.failure import CONVERGED, Remark
from skyrmegraph.native.threads import using_threads
from skyrmegraph.tables.fields.findings import attempt_rows, read_attempts
from skyrmegraph.tables.storage import read_stamp, write_table

Task = TypeVar("Task")


def share_of(job: Job, tasks: list[Task]) -> list[Task]:
    """The tasks of a round that this job does, when they are dealt to its shards in turn."""
    shards: int = job.params.shards
    return dealt_out(tasks, shards)[int(job.wildcards["shard"]) % shards]


def write_in_steps(
    job: Job, work: Callable[[Task], list[Attempt]], tasks: list[Task], what: str
) -> None:
    """Do each task and save a checkpoint, then write all the results to the output `findings`."""
    saved = [job.resume_path(str(number)) for number in range(len(tasks))]
    with using_threads(job.threads):
        for task, path in job.watch(list(zip(tasks, saved, strict=True)), what):
            try:
                read_stamp(path)
            except UserError:  # it is not yet done, or its checkpoint is damaged
                write_table(path, "field_findings", attempt_rows(*work(task)), {})
    write_attempts(job, read_attempts(saved))


def write_attempts(job: Job, attempts: Sequence[Attempt]) -> None:
    """Write the output named `findings`. A search that failed is a result too, and is logged."""
    job.write("findings", attempt_rows(*attempts), "field_findings")
    for attempt in attempts:
        for remark in attempt.results:
            if isinstance(remark, Remark):
                outcome = "" if remark.status == CONVERGED else f" ({remark.status})"
                job.note(f"{attempt.start}: {remark.note}{outcome}")
