from pathlib import Path

from skyrmegraph.campaign.job import run

run(lambda job: Path(job.output[0]).write_text(2 * Path(job.input[0]).read_text()))
