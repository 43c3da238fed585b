from skyrmegraph.campaign.job import Job, run
from skyrmegraph.stages.points.comparison import caveat, comparison_rows
from skyrmegraph.tables.results import Results


def main(job: Job) -> None:
    reconstructed = job.params.reconstructed
    rows = [
        row
        for path in job.input.minima
        for row in comparison_rows(Results.beside(path), reconstructed)
    ]
    job.write("comparison", rows, caveat=caveat(reconstructed))


run(main)
