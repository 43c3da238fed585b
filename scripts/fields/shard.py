from skyrmegraph.campaign.field_job import write_attempts
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.models import space_of
from skyrmegraph.field.search.minima import minima_attempts
from skyrmegraph.native.threads import using_threads
from skyrmegraph.stages.fields.starts import shard_starts


def main(job: Job) -> None:
    space, shard, steps = space_of(job.params.space), int(job.wildcards["shard"]), job.params.steps
    with using_threads(job.threads):
        starts = shard_starts(space, job.baryons, job.params.origins, shard, steps)
        search = minima_attempts(space, starts, job.baryons, job.params.vibrations, steps, job.rng)
        attempts = list(job.watch(search, "starts relaxed", len(starts)))
    write_attempts(job, attempts)
    for attempt in attempts:
        if attempt.repeats and job.params.origins["starts"] == "end_points":
            job.tell(f"{attempt.start} relaxes to the same minimum as {attempt.repeats}")


run(main)
