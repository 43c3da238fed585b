from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.contents import write_contents
from skyrmegraph.figures.points import point_drawings
from skyrmegraph.figures.printing import print_figures
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.results import Results


def main(job: PointJob) -> None:
    results, folder = Results.beside(job.input.tables[0]), Path(job.output.contents).parent
    drawings = point_drawings(results, job.surface.potential.bond_length, job.params.length_unit_fm)
    figures = print_figures(drawings, folder)
    tables = publish_tables(job.input.tables, folder)
    write_contents(folder, figures + tables)


run(main, PointJob)
