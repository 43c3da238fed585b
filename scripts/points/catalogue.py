from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.model.constants import Constants
from skyrmegraph.network.vertices import choose_vertices
from skyrmegraph.settings.points import VertexSettings
from skyrmegraph.stages.points.point_tables import LandscapeTables
from skyrmegraph.tables.points.findings import findings_rows
from skyrmegraph.tables.storage import read_rows


def main(job: PointJob) -> None:
    merged = job.landscape(*job.input.findings)
    ranked = merged.sorted_by_energy()
    vertices = choose_vertices(ranked, VertexSettings(**job.params.vertices))
    tables = LandscapeTables(ranked, vertices, Constants(**job.params.constants))
    job.write_landscape("findings", findings_rows(ranked), "findings", tally=ranked.tally)
    job.write("minima", job.watch(tables.minima(), "minima", len(ranked.minima)))
    job.write("saddles", job.watch(tables.saddles(), "saddles", len(ranked.saddles)))
    job.write("edges", tables.edges())
    job.write("barriers", tables.barriers())
    job.write("paths", tables.paths())
    if job.output.get("bands"):
        examined = (row for path in job.input.examined_bands for row in read_rows(path)[0])
        job.write("bands", tables.bands(examined, merged))
    job.write("completeness", tables.completeness())
    job.note(f"{len(ranked.minima)} minima and {len(ranked.saddles)} saddles")


run(main, PointJob)
