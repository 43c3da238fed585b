from pathlib import Path

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.reports.fields.study import write_branch_report
from skyrmegraph.stages.fields.units import constants_of
from skyrmegraph.tables.fields.findings import read_attempts
from skyrmegraph.tables.fields.following import read_branch_fields
from skyrmegraph.tables.storage import read_table


def main(job: Job) -> None:
    model = job.params.model_settings
    of_nucleus = Catalogue(read_attempts(job.input.nucleus)).landscape.minima
    constants = constants_of(model, *(m.point for m in of_nucleus[:1]))
    tables = read_table(job.input.branches), read_table(job.input.levels)
    paths, fields = (
        (Path(job.output.report), Path(job.output.figure)),
        read_branch_fields(job.input.fields),
    )
    write_branch_report(
        *paths, *tables, fields, model, constants, job.params.seed, job.params.search_at
    )


run(main)
