from skyrmegraph.campaign.job import Job, run
from skyrmegraph.files import write_text
from skyrmegraph.tables.export import potential_csv


def main(job: Job) -> None:
    write_text(job.output.channels, potential_csv(job.surface.potential, harmonics=False))
    write_text(job.output.harmonics, potential_csv(job.surface.potential, harmonics=True))


run(main)
