from skyrmegraph.campaign.derivation_job import DerivationJob
from skyrmegraph.campaign.job import run
from skyrmegraph.tables.fields.held import sample_row


def main(job: DerivationJob) -> None:
    wanted = job.derivation.to_hold(int(job.wildcards["round"]), job.held())
    job.write("samples", map(sample_row, wanted), "held")


run(main, DerivationJob)
