from skyrmegraph.campaign.derivation_job import DerivationJob
from skyrmegraph.campaign.job import run
from skyrmegraph.tables.fields.held import compared_rows
from skyrmegraph.tables.points.potential import potential_rows


def main(job: DerivationJob) -> None:
    samples = job.held()
    potential = job.derivation.potential(samples)
    job.write("potential", potential_rows(potential), potential_hash=potential.digest)
    compared = compared_rows(potential, samples, job.derivation.test_round)
    job.write("held", compared, potential_hash=potential.digest)


run(main, DerivationJob)
