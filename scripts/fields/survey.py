from pathlib import Path

import pandas as pd

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.reports.fields import write_field_report
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.formats import SCHEMAS


def main(job: Job) -> None:
    all_results = [FieldResults.beside(path) for path in job.input.minima]
    nothing_published = pd.DataFrame(columns=SCHEMAS["comparison"].names)
    paths = Path(job.output.report), Path(job.output.energies)
    write_field_report(*paths, all_results, {}, nothing_published)


run(main)
