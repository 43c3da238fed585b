from skyrmegraph.campaign.field_job import share_of, write_in_steps
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.saddle_rounds import SaddleSteps
from skyrmegraph.field.models import space_of
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.findings import read_attempts, read_tasks


def main(job: Job) -> None:
    steps = SaddleSteps(space_of(job.params.space), job.baryons, job.params.seed)
    candidates = read_attempts(job.input.candidates)
    known = read_attempts([*job.input.minima, *job.input.known]) if candidates else []
    ceiling = read_tasks(job.input.tasks)[1]
    verifier = steps.verifier(known, ceiling, PathSettings(**job.params.fields))
    groups = verifier.alike(candidates)
    write_in_steps(job, verifier.run, share_of(job, groups), "saddles verified")


run(main)
