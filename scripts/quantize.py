"""Rule quantize."""

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.settings import VertexSettings
from skyrmegraph.network.vertices import choose_vertices
from skyrmegraph.quantum.settings import QuantumSettings
from skyrmegraph.stages.spectrum import SpectrumTables


def main(job: Job) -> None:
    ranked = job.landscape(job.input.landscape)
    vertices = choose_vertices(ranked, VertexSettings(**job.params.vertices))
    tables = SpectrumTables(
        ranked, vertices, Constants(**job.params.constants), QuantumSettings(**job.params.quantum)
    )
    tables.add_rigid()
    if job.params.connected:
        tables.add_graph()
        tables.add_network(job.watch)
    for name, rows in tables.rows.items():
        job.write(name, rows)


run(main)
