from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.model.streams import Stream
from skyrmegraph.network.explore import Effort, find_minima
from skyrmegraph.network.landscape import Landscape


def main(job: PointJob) -> None:
    landscape, effort = Landscape(job.surface), Effort(**job.params.effort)
    rng = Stream.DISCOVERY.seeded(job.params.seed, job.baryons)()
    job.finish(find_minima(landscape, job.baryons, effort, rng), "quenches", effort.quenches)
    job.write_findings(landscape)


run(main, PointJob)
