from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.figures.fields.counterparts import Counterparts
from skyrmegraph.figures.fields.energies import draw_energies
from skyrmegraph.figures.style import save
from skyrmegraph.files import write_text
from skyrmegraph.reports.fields.landscapes import render_field_report
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_table


def main(job: PointJob) -> None:
    all_results = [FieldResults.beside(path) for path in job.input.minima]
    points = [Results.beside(path) for path in job.input.get("point_paths", [])]
    counterparts = {
        ours.baryons: Counterparts(ours, theirs, job.surface)
        for ours in all_results
        for theirs in points
        if ours.baryons == theirs.baryons
    }
    comparison = read_table(job.input.comparison)
    page, energies = Path(job.output.report), Path(job.output.energies)
    save(draw_energies(all_results, comparison), energies)
    write_text(
        page, render_field_report(page.parent.name, all_results, counterparts, comparison, energies)
    )


run(main, PointJob)
