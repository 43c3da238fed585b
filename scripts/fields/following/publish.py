from pathlib import Path

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.contents import write_contents
from skyrmegraph.figures.fields.against_parameter import branch_drawings
from skyrmegraph.figures.printing import print_figures
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.fields.following import read_branch_fields
from skyrmegraph.tables.storage import read_table


def main(job: Job) -> None:
    levels, fields = read_table(job.input.levels), read_branch_fields(job.input.fields)
    drawings = {
        f"B{baryons}_{name}": draw
        for baryons, table in read_table(job.input.branches).groupby("B")
        for name, draw in branch_drawings(table, levels, fields).items()
    }
    folder = Path(job.output.contents).parent
    figures = print_figures(drawings, folder)
    tables = publish_tables([job.input.branches, job.input.levels], folder)
    write_contents(folder, figures + tables)


run(main)
