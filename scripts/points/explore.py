from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.model.streams import Stream
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.settings.points import VertexSettings


def main(job: PointJob) -> None:
    landscape, effort = job.landscape(*job.input.findings), Effort(**job.params.effort)
    random = Stream.EXPLORATION.seeded(job.params.seed, job.baryons)
    rng = random(job.wildcards["round"], job.wildcards["shard"])
    earlier_searches = [minimum.saddle_searches for minimum in landscape.minima]
    landscape.reset_counts()
    job.finish(find_minima(landscape, job.baryons, effort, rng), "quenches", effort.quenches)
    vertices = VertexSettings(**job.params.vertices)
    searches = find_saddles(landscape, vertices, effort.saddle_searches, earlier_searches, rng)
    job.finish(searches, "saddle searches", effort.saddle_searches)
    job.write_findings(landscape.counted_part())


run(main, PointJob)
