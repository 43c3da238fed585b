from skyrmegraph.campaign.field_job import write_attempts
from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.field.explore.minima_rounds import minimum_from_particles
from skyrmegraph.field.models import space_of
from skyrmegraph.native.threads import using_threads
from skyrmegraph.stages.fields.point_starts import minimum_named


def main(job: PointJob) -> None:
    name, space = str(job.wildcards["start"]), space_of(job.params.space)
    with using_threads(job.threads):
        cluster = minimum_named(job.landscape(job.input.landscape), name)
        attempt = minimum_from_particles(
            space, name, cluster, job.params.seed, job.params.max_steps
        )
    write_attempts(job, [attempt])


run(main, PointJob)
