from dataclasses import asdict

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.catalogue import Catalogue
from skyrmegraph.field.levels.evidence import saddle_evidence
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.nuclei import least_isospins, nucleus_rows
from skyrmegraph.stages.fields.spectrum import FieldSpectrum, Vibrating
from skyrmegraph.stages.fields.thresholds import lowest_minima, mark_levels, thresholds
from skyrmegraph.stages.fields.units import constants_of, quantum_settings
from skyrmegraph.stages.fields.vibrations import in_units
from skyrmegraph.tables.fields.findings import read_attempts
from skyrmegraph.tables.fields.multiplets import described, read_multiplets
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.storage import read_rows


def main(job: Job) -> None:
    model = job.params.model_settings
    of_nucleus = Catalogue(read_attempts(job.input.get("nucleus", []))).landscape.minima
    constants = constants_of(model, *(m.point for m in of_nucleus[:1]))
    results = FieldResults.beside(job.input.minima)
    landscape, job.landscape_hash = results.landscape, results.landscape_hash
    vibrating = read_multiplets(job.input.multiplets)
    bound_modes = read_rows(job.input.bound_modes)[0]
    if constants is None:
        name = job.wildcards["model"].partition("/")[0]  # a study's folder is inside its model's
        job.tell(f"there are no levels until models.{name}.hbar is set")
    if constants is None or not landscape.minima:
        rows = [{"minimum": n} | described(m) for n, (_, some) in vibrating.items() for m in some]
        for table, _ in job.output.items():
            job.write(table, {"vibrations": rows, "zero_point": bound_modes}.get(table, []))
        return
    settings = quantum_settings(model, QuantumSettings(**job.params.quantum))
    spectrum = FieldSpectrum(landscape, constants, settings, least_isospins(job.baryons))
    # Without a point model to choose among them, every minimum that a start reached is a body.
    at_random = job.params.starts == "random"
    bodies = [m for m in landscape.minima if m.vertex or (m.starts and at_random)]
    spectrum.add_rigid(bodies, job.watch)
    spectrum.add_harmonic([Vibrating(m, *vibrating[m.name]) for m in bodies if m.name in vibrating])
    spectrum.add_graph()
    # Bands from particles are aimed at their saddles, and so say nothing of any that are missed.
    searched = job.params.starts != "particles" and any(s.starts for s in landscape.saddles)
    spectrum.add_network(job.watch, saddle_evidence(landscape) if searched else None)
    smaller = lowest_minima(read_attempts(job.input.get("smaller", [])))
    channels = thresholds(job.baryons, smaller, constants)
    break_up = mark_levels(spectrum.rows["spectrum"], channels, job.baryons, constants)
    nuclei = list(nucleus_rows(job.baryons, spectrum.rows, settings.lowest))
    tables = spectrum.rows | {"nuclei": nuclei}
    tables["zero_point"] = [in_units(row, landscape, constants) for row in bound_modes]
    for table, rows in tables.items():
        about = {"thresholds": break_up} if table == "spectrum" else {}
        job.write(table, rows, None, constants=asdict(constants), **about)


run(main)
