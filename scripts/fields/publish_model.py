from pathlib import Path

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.contents import write_contents
from skyrmegraph.figures.fields.against_experiment import draw_binding
from skyrmegraph.figures.fields.energies import draw_energies
from skyrmegraph.figures.printing import print_figures
from skyrmegraph.tables.export import publish_tables
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.storage import read_table


def main(job: Job) -> None:
    all_results = [FieldResults.beside(path) for path in job.input.minima]
    folder, comparison = Path(job.output.contents).parent, read_table(job.input.comparison)
    drawings = {
        "energies": lambda: draw_energies(all_results, comparison),
        "binding": lambda: draw_binding(all_results),
    }
    figures = print_figures(drawings, folder)
    tables = publish_tables([job.input.comparison], folder)
    write_contents(folder, figures + tables)


run(main)
