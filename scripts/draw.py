from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.presenting import PresentingJob
from skyrmegraph.figures.folder import save_figures
from skyrmegraph.figures.style import styled


@styled()
def main(job: PresentingJob) -> None:
    watched = job.watch(list(job.drawings().items()), "figures")
    save_figures(watched, Path(job.output.contents).parent, job.output.keys())


run(main, PresentingJob)
