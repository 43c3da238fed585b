from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.figures.fields.counterparts import Counterparts
from skyrmegraph.reports.fields import write_field_report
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
    paths = Path(job.output.report), Path(job.output.energies)
    write_field_report(*paths, all_results, counterparts, comparison, job.params.seed)


run(main, PointJob)
