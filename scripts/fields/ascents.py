import math
from contextlib import suppress

from skyrmegraph.campaign.field_job import write_attempts
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.errors import UserError
from skyrmegraph.field.models import space_of
from skyrmegraph.field.search.ascents import Ascents
from skyrmegraph.field.search.attempts import Attempt
from skyrmegraph.field.search.rounds import lowest_attempts
from skyrmegraph.field.search.settings import FieldSettings
from skyrmegraph.native.threads import using_threads
from skyrmegraph.tables.fields.findings import attempt_rows, read_attempts
from skyrmegraph.tables.storage import write_table


def main(job: Job) -> None:
    space, settings = space_of(job.params.space), FieldSettings(**job.params.fields)
    most, checkpoint = job.params.ascents, job.resume_path("ascents")
    done: list[Attempt] = []
    with suppress(UserError):  # there is no checkpoint, or it is damaged
        done = read_attempts([checkpoint])
    attempts: list[Attempt] = []
    with using_threads(job.threads):
        known = read_attempts(job.input.minima) if most else []
        minima = lowest_attempts(known, job.params.vertices)
        search = Ascents(space, minima, job.params.vibrations, settings, job.rng)
        for attempt in job.watch(search.run(most, done), "ascents", most):
            attempts.append(attempt)
            if len(attempts) > len(done) and not attempt.repeats:
                write_table(checkpoint, "field_findings", attempt_rows(*attempts), {})
    write_attempts(job, attempts)
    if attempts and search.highest_pass == math.inf:
        job.tell(f"{len(attempts)} ascents left some minima unjoined; raise fields.ascents")


run(main)
