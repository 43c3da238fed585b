from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.contents import write_contents
from skyrmegraph.figures.fields.counterparts import Counterparts
from skyrmegraph.figures.fields.drawings import field_drawings
from skyrmegraph.figures.printing import print_figures
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.results import Results


def main(job: PointJob) -> None:
    results, folder = FieldResults.beside(job.input.tables[0]), Path(job.output.contents).parent
    paths = job.input.get("point_paths")
    counterparts = Counterparts(results, Results.beside(paths), job.surface) if paths else None
    drawings = field_drawings(results, counterparts)
    del drawings["gallery"]  # a sheet without labels, which the report cuts up
    figures = print_figures(drawings, folder)
    tables = publish_tables(job.input.tables, folder)
    write_contents(folder, figures + tables)


run(main, PointJob)
