from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.presenting import PresentingJob
from skyrmegraph.figures.folder import Drawings
from skyrmegraph.figures.printing import print_figures
from skyrmegraph.figures.style import styled
from skyrmegraph.files import write_contents
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.storage import read_table


@styled()
def main(job: PresentingJob) -> None:
    folder = Path(job.output.contents).parent
    written = publish_tables(job.input.tables, folder)
    if "B" in job.wildcards:
        drawings = job.drawings()
        drawings.pop("gallery", None)  # a sheet without labels, which the report cuts up
        written += print_figures(drawings, folder)
    elif job.input.get("branches"):
        written += print_figures(drawings_of_study(job), folder)
    elif job.of_fields:
        written += print_figures(drawings_of_model(job), folder)
    write_contents(folder, written)


def drawings_of_model(job: PresentingJob) -> Drawings:
    from skyrmegraph.figures.fields.against_experiment import draw_binding
    from skyrmegraph.figures.fields.energies import draw_energies

    return {
        "energies": lambda: draw_energies(job.field_results, read_table(job.input.comparison)),
        "binding": lambda: draw_binding(job.field_results),
    }


def drawings_of_study(job: PresentingJob) -> Drawings:
    from skyrmegraph.figures.fields.against_parameter import branch_drawings
    from skyrmegraph.tables.fields.following import read_branch_fields

    levels, fields = read_table(job.input.levels), read_branch_fields(job.input.fields)
    return {
        f"B{baryons}_{name}": draw
        for baryons, table in read_table(job.input.branches).groupby("B")
        for name, draw in branch_drawings(table, levels, fields).items()
    }


run(main, PresentingJob)
