from functools import partial

from skyrmegraph.campaign.field_job import write_attempts
from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.field.field import Field
from skyrmegraph.field.models import space_of
from skyrmegraph.field.starts.placing import path_start
from skyrmegraph.model.streams import Stream
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.settings.points import VertexSettings
from skyrmegraph.stages.fields.band_search import BandSearch
from skyrmegraph.stages.fields.point_starts import path_through, saddle_reached


def main(job: PointJob) -> None:
    name, space = str(job.wildcards["start"]), space_of(job.params.space)
    settings = PathSettings(**job.params.fields)
    points = job.landscape(job.input.landscape)
    known = partial(saddle_reached, points, VertexSettings(**job.params.vertices), name)

    def start() -> list[Field]:
        return path_start(space, path_through(points, name), settings.images)

    random = Stream.BANDS_FROM_PARTICLES.seeded(job.params.seed, job.baryons)
    search = BandSearch(name, space, job.baryons, settings, job.resume_path, job.progress)
    if search.sweeps_done:
        job.tell(f"resuming after sweep {search.sweeps_done}")
    with using_threads(job.threads):
        attempt = search.run(start, partial(random, name), known)
    write_attempts(job, [attempt])


run(main, PointJob)
