from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.figures.derivation import draw_derivation
from skyrmegraph.figures.style import save, styled
from skyrmegraph.tables.storage import read_table


@styled()
def main(job: PointJob) -> None:
    save(draw_derivation(job.surface.potential, read_table(job.input.held)), job.output.figure)


run(main, PointJob)
