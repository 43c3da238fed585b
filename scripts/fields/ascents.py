from skyrmegraph.campaign.field_job import share_of, write_in_steps
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.saddle_search import SaddleSearch
from skyrmegraph.field.models import space_of
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.findings import read_tasks


def main(job: Job) -> None:
    space, settings = space_of(job.params.space), PathSettings(**job.params.fields)
    search = SaddleSearch(space, job.baryons, job.params.vibrations, settings, job.rng)
    write_in_steps(job, search.run, share_of(job, read_tasks(job.input.aims)[0]), "searches")


run(main)
