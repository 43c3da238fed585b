from skyrmegraph.campaign.job import Job, run
from skyrmegraph.inputs.potentials import load_potential
from skyrmegraph.tables.points.potential import holds_potential, potential_rows, read_potential


def main(job: Job) -> None:
    derived = job.input.get("derived")
    potential = read_potential(derived) if derived else load_potential(job.params.potential)
    job.write("potential", potential_rows(potential), potential_hash=potential.digest)
    job.note(f"a pair is bound by {potential.bond_energy:.5f} at r = {potential.bond_length:.3f}")


def agrees(job: Job) -> bool | None:
    if job.input.get("derived"):
        return None
    return holds_potential(job.output.potential, load_potential(job.params.potential))


run(main, agrees=agrees)
