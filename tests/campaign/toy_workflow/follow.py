from pathlib import Path

from skyrmegraph import UserError
from skyrmegraph.campaign.job import run


def main(job):
    state = job.resume_path("attempts")
    with state.open("a") as attempts:
        attempts.write("x")
    if Path("fail").exists():
        raise UserError("told to fail")
    Path(job.output[0]).write_text(f"{len(state.read_text())} attempts, {job.threads} threads")


run(main)
