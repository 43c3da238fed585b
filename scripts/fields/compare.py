from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.theory import Theory
from skyrmegraph.stages.fields.comparison import CAVEAT, field_comparison_rows
from skyrmegraph.tables.results import Results


def main(job: Job) -> None:
    theory = Theory.named_by(job.params.space)
    rows = [
        row
        for baryons, path in zip(job.params.baryons, job.input.minima, strict=True)
        for row in field_comparison_rows(theory, baryons, Results.beside(path))
    ]
    job.write("comparison", rows, caveat=CAVEAT)


run(main)
