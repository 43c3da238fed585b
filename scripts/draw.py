from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.figures.folder import save_figures
from skyrmegraph.figures.points import point_drawings
from skyrmegraph.tables.results import Results


def main(job: PointJob) -> None:
    results = Results.beside(job.input.landscape[0])
    drawings = point_drawings(results, job.surface.potential.bond_length, job.params.length_unit_fm)
    watched = job.watch(list(drawings.items()), "figures")
    save_figures(watched, results.folder / "figures", job.output.keys())


run(main, PointJob)
