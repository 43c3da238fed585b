from pathlib import Path

from skyrmegraph import UserError
from skyrmegraph.campaign.job import run


def main(job):
    rows = [{"source": "7a", "target": "7b", "barrier": n**0.5} for n in range(30_000)]
    job.write("first", rows, "edges")
    if Path("fail").exists():
        raise UserError("told to fail")
    job.write("second", rows, "edges")


run(main)
