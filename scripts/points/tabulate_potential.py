from skyrmegraph.campaign.job import Job, run
from skyrmegraph.inputs.potentials import load_potential
from skyrmegraph.tables.points.potential import holds_potential, potential_rows


def main(job: Job) -> None:
    potential = load_potential(job.params.potential)
    job.write("potential", potential_rows(potential), potential_hash=potential.digest)
    job.note(f"a pair is bound by {potential.bond_energy:.5f} at r = {potential.bond_length:.3f}")


def agrees(job: Job) -> bool:
    return holds_potential(job.output.potential, load_potential(job.params.potential))


run(main, agrees=agrees)
