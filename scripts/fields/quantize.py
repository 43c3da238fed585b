from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.models import ceiling_of, constants_of
from skyrmegraph.field.search.attempts import landscape_of
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.stages.fields.spectrum import FieldSpectrum
from skyrmegraph.tables.fields.findings import read_attempts
from skyrmegraph.tables.storage import read_rows


def main(job: Job) -> None:
    model = job.params.model_settings
    constants = constants_of(model, job.params.constants)
    if constants is None:
        job.tell(f"there are no levels until models.{job.wildcards['model']}.hbar is set")
        for table in job.output.keys():  # noqa: SIM118
            job.write(table, [])
        return
    minima, saddles = read_rows(job.input.minima)[0], read_rows(job.input.saddles)[0]
    names = [row["name"] for row in minima], [row["name"] for row in saddles]
    ceiling = ceiling_of(model, job.params.quantum["ceiling"])
    settings = QuantumSettings(**job.params.quantum | {"ceiling": ceiling})
    landscape = landscape_of(read_attempts(job.input.findings))
    spectrum = FieldSpectrum(landscape, names, job.baryons, constants, settings)
    vertices = [place for place, row in enumerate(minima) if row["vertex"]]
    # Without a point model to choose among them, every minimum that a start reached is a body.
    surveyed = [place for place, row in enumerate(minima) if row["hits"] and job.params.surveyed]
    for place in job.watch(surveyed or vertices, "rigid bodies"):
        spectrum.add_rigid(place)
    spectrum.add_graph(vertices)
    spectrum.add_network(lambda sectors, what: job.watch(list(sectors), what))
    for table, rows in spectrum.rows.items():
        job.write(table, rows)


run(main)
