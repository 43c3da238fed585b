from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.branch_following import branches_of
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.field.models import space_of
from skyrmegraph.model.streams import Stream
from skyrmegraph.native.threads import using_threads
from skyrmegraph.stages.fields.branch_rows import break_up
from skyrmegraph.tables.fields.findings import read_field_landscape
from skyrmegraph.tables.fields.following import branch_field_row


def main(job: Job) -> None:
    number, space = int(job.wildcards["branch"]), space_of(job.params.space)
    name, minimum = list(branches_of(read_field_landscape(job.input.landscape)).items())[number]
    assert isinstance(minimum, StationaryPoint)
    wanted = job.params.distances, job.params.part, job.params.max_steps
    rng = Stream.BREAK_UP.seeded(job.params.seed, job.baryons)(number)
    with using_threads(job.threads):
        way = break_up(space, name, minimum, *wanted, rng)
    job.write("branches", way.rows)
    job.write("fields", (branch_field_row(name, *at) for at in way.fields.items()))


run(main)
