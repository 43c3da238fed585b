from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.network.explore import Effort, find_minima
from skyrmegraph.network.landscape import Landscape


def main(job: PointJob) -> None:
    landscape, effort = Landscape(job.surface), Effort(**job.params.effort)
    job.finish(find_minima(landscape, job.baryons, effort, job.rng()), "quenches", effort.quenches)
    job.write_findings(landscape)


run(main, PointJob)
