from pathlib import Path

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.figures.fields.counterparts import Counterparts
from skyrmegraph.figures.fields.energies import draw_energies
from skyrmegraph.figures.style import save
from skyrmegraph.files import write_text
from skyrmegraph.reports.fields import render_field_report
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_table


def main(job: Job) -> None:
    all_results = [FieldResults.beside(path) for path in job.input.minima]
    points = [Results.beside(path) for path in job.input.get("point_paths", [])]
    counterparts = {
        ours.baryons: Counterparts(ours, theirs, job.surface)
        for ours in all_results
        for theirs in points
        if ours.baryons == theirs.baryons
    }
    comparison, report = read_table(job.input.comparison), Path(job.output.report)
    save(draw_energies(all_results, comparison), job.output.energies)
    page = render_field_report(
        report.parent.name, all_results, counterparts, comparison, Path(job.output.energies)
    )
    write_text(report, page)


run(main)
