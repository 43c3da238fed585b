from pathlib import Path

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.contents import write_contents
from skyrmegraph.tables.export import publish_tables


def main(job: Job) -> None:
    folder = Path(job.output.contents).parent
    write_contents(folder, publish_tables([job.input.comparison], folder))


run(main)
