from skyrmegraph.campaign.field_job import write_attempts
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.minima_rounds import MinimaRound
from skyrmegraph.field.explore.proposals import parts_of
from skyrmegraph.field.models import space_of
from skyrmegraph.native.threads import using_threads
from skyrmegraph.tables.fields.findings import part_rows, read_attempts


def main(job: Job) -> None:
    space, quenched = space_of(job.params.space), job.params.starts == "random"
    known, shards = read_attempts(job.input.known), [read_attempts([s]) for s in job.input.shards]
    steps = MinimaRound(space, job.baryons, job.params.seed, job.params.steps, known)
    with using_threads(job.threads):
        search = steps.verify(shards, job.params.vibrations, quenched)
        attempts = list(job.watch(search, "starts verified", sum(map(len, shards))))
        parts = parts_of(space, [*known, *attempts]) if quenched else []
    write_attempts(job, attempts)
    job.write("parts", part_rows(parts), "fields", baryons=job.baryons)
    for attempt in attempts:
        if attempt.repeats and job.params.starts == "end_points":
            job.tell(f"{attempt.start} relaxes to the same minimum as {attempt.repeats}")


run(main)
