from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.model.streams import Stream
from skyrmegraph.network.vertices import choose_vertices
from skyrmegraph.settings.points import BandSettings, VertexSettings
from skyrmegraph.stages.points.bands import examined_band_rows
from skyrmegraph.tables.storage import read_rows


def main(job: PointJob) -> None:
    landscape, settings = job.landscape(job.input.start), BandSettings(**job.params.bands)
    vertices = choose_vertices(landscape, VertexSettings(**job.params.vertices))
    landscape.reset_counts()
    random = Stream.INTERMEDIATES.seeded(job.params.seed, job.baryons)
    relaxed = job.watch(read_rows(job.input.relaxed_bands)[0], "bands")
    job.write("examined_bands", examined_band_rows(landscape, relaxed, vertices, settings, random))
    job.write_findings(landscape.counted_part())


run(main, PointJob)
