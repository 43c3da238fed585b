from pathlib import Path

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.figures.folder import provide
from skyrmegraph.figures.style import styled


@styled()
def main(job: Job) -> None:
    provide(Path(job.output.figure))


run(main)
