from skyrmegraph.campaign.job import Job, run
from skyrmegraph.stages.fields.point_starts import start_rows
from skyrmegraph.tables.results import Results


def main(job: Job) -> None:
    points = Results.beside(job.input.minima)
    job.write("starts", start_rows(points, job.params.lowest, job.params.connected), "field_starts")


run(main)
