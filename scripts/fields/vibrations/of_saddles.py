from skyrmegraph.campaign.field_job import share_of
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.levels.zero_point import saddles_of_lowest_routes
from skyrmegraph.field.models import space_of
from skyrmegraph.model.streams import Stream
from skyrmegraph.native.threads import using_threads
from skyrmegraph.stages.fields.vibrations import saddle_row
from skyrmegraph.tables.fields.findings import read_field_landscape
from skyrmegraph.tables.storage import read_rows


def main(job: Job) -> None:
    landscape, space = read_field_landscape(job.input.landscape), space_of(job.params.space)
    vertices = [row for path in job.input.of_vertices for row in read_rows(path)[0]]
    # With no vertex's sum to set it against, only a saddle's softest modes are of use.
    most = job.params.modes if any(row["complete"] for row in vertices) else 1
    saddles = share_of(job, saddles_of_lowest_routes(landscape) if vertices else [])
    random = Stream.VIBRATIONS.seeded(job.params.seed, job.baryons)
    with using_threads(job.threads):
        rows = [
            saddle_row(space, landscape, saddle, most, random(saddle.name))
            for saddle in job.watch(saddles, "saddles")
        ]
    job.write("bound_modes", rows, "zero_point")


run(main)
