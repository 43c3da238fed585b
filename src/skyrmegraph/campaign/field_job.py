"""What the jobs that search among fields share."""

from collections.abc import Sequence

from skyrmegraph.campaign.job import Job
from skyrmegraph.field.failure import CONVERGED, Remark
from skyrmegraph.field.search.attempts import Attempt
from skyrmegraph.tables.fields.findings import attempt_rows


def write_attempts(job: Job, attempts: Sequence[Attempt]) -> None:
    """Write the output named `findings`. A search that failed is a result too, and is logged."""
    job.write("findings", attempt_rows(*attempts), "field_findings")
    for attempt in attempts:
        for remark in attempt.results:
            if isinstance(remark, Remark):
                outcome = "" if remark.status == CONVERGED else f" ({remark.status})"
                job.note(f"{attempt.start}: {remark.note}{outcome}")
