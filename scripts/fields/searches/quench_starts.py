from skyrmegraph.campaign.field_job import share_of, write_attempts
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.minima_rounds import MinimaRound
from skyrmegraph.field.models import space_of
from skyrmegraph.native.threads import using_threads
from skyrmegraph.tables.fields.findings import read_attempts, read_parts


def main(job: Job) -> None:
    space, known = space_of(job.params.space), read_attempts(job.input.known)
    steps = MinimaRound(space, job.baryons, job.params.seed, job.params.steps, known)
    number = int(job.wildcards["shard"]) // job.params.shards + 1
    per_skyrmion = job.params.origins["starts_per_skyrmion"]
    with using_threads(job.threads):
        starts = share_of(job, steps.starts(number, per_skyrmion, read_parts(job.input.parts)))
        write_attempts(job, list(job.watch(steps.quench(starts), "starts quenched", len(starts))))


run(main)
