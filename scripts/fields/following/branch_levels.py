from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.failure import Remark
from skyrmegraph.field.paths.continuation import tried
from skyrmegraph.inputs.parameters import Parameter
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.branch_levels import level_rows
from skyrmegraph.tables.fields.findings import read_attempts, read_field_landscape


def main(job: Job) -> None:
    landscape = read_field_landscape(job.input.section[0])
    of_nucleus = Catalogue(read_attempts(job.input.nucleus)).landscape.minima
    parameter, value = Parameter(**job.params.parameter), float(job.wildcards["value"])
    lowest = of_nucleus[0].point if of_nucleus else None
    rows = tried(
        lambda: level_rows(
            landscape, parameter, value, QuantumSettings(**job.params.quantum), lowest
        )
    )
    if isinstance(rows, Remark):
        job.tell(f"there are no levels at this value: {rows.note}")
    job.write("levels", [] if isinstance(rows, Remark) else rows, "branch_levels")


run(main)
