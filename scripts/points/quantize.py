from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.model.constants import Constants
from skyrmegraph.quantum.cost import require_affordable
from skyrmegraph.quantum.region import ceilings
from skyrmegraph.quantum.search_errors import Evidence
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.points.spectrum import SpectrumTables
from skyrmegraph.tables.points.results import PointResults


def main(job: PointJob) -> None:
    settings = QuantumSettings(**job.params.quantum)
    results = PointResults.beside(job.input.minima)
    ranked, job.landscape_hash = results.landscape(job.surface), results.landscape_hash
    top = ceilings(ranked, settings)[-1]
    saddles = sum(saddle.energy <= top for saddle in ranked.saddles)
    require_affordable(job.baryons, settings, job.params.connected, saddles=saddles)
    vertices = results.vertices.index.tolist()
    tables = SpectrumTables(ranked, vertices, Constants(**job.params.constants), settings)
    tables.add_rigid()
    if job.params.connected:
        tables.add_graph()
        tables.add_network(job.watch, [Evidence(s.hits + s.band_hits) for s in ranked.saddles])
    for name, rows in tables.rows.items():
        job.write(name, rows, **tables.binding)


run(main, PointJob)
