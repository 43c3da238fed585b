import time
from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.model.streams import random_stream


def main(job):
    job.tell("throwing")
    while Path("wait").exists():
        time.sleep(0.05)
    Path(job.output[0]).write_text(
        str(random_stream(job.params.seed, "throw", job.baryons).integers(10**9))
    )


run(main)
