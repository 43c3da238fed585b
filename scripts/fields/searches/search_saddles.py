from skyrmegraph.campaign.field_job import share_of, write_in_steps
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.saddle_rounds import SaddleSteps
from skyrmegraph.field.models import space_of
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.findings import read_tasks


def main(job: Job) -> None:
    steps = SaddleSteps(space_of(job.params.space), job.baryons, job.params.seed)
    search = steps.search(job.params.vibrations, PathSettings(**job.params.fields))
    write_in_steps(job, search.run, share_of(job, read_tasks(job.input.tasks)[0]), "searches")


run(main)
