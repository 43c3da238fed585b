from skyrmegraph.campaign.field_job import share_of
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.models import space_of
from skyrmegraph.native.threads import using_threads
from skyrmegraph.tables.fields.held import read_samples, sample_row


def main(job: Job) -> None:
    space, wanted = space_of(job.params.space), share_of(job, read_samples([job.input.samples]))
    with using_threads(job.threads):
        held = [sample.held(space) for sample in job.watch(wanted, "clusters held")]
    job.write("held", map(sample_row, held))


run(main)
