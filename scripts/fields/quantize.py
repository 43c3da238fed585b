from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.models import constants_of
from skyrmegraph.field.search.attempts import landscape_of
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.stages.fields.spectrum import spectrum_rows
from skyrmegraph.tables.fields.findings import read_attempts
from skyrmegraph.tables.storage import read_rows


def main(job: Job) -> None:
    constants = constants_of(job.params.model_settings, job.params.constants)
    if constants is None:
        job.tell(f"there are no levels until models.{job.wildcards['model']}.hbar is set")
        job.write("spectrum", [])
        return
    minima = read_rows(job.input.minima)[0]
    vertices = [place for place, row in enumerate(minima) if row["vertex"]]
    # Without a point model to choose among them, every minimum that a start reached is a body.
    surveyed = [place for place, row in enumerate(minima) if row["hits"] and job.params.surveyed]
    bodies = {place: minima[place]["name"] for place in surveyed or vertices}
    landscape = landscape_of(read_attempts(job.input.findings))
    settings = QuantumSettings(**job.params.quantum)
    job.write("spectrum", spectrum_rows(landscape, bodies, vertices, constants, settings))


run(main)
