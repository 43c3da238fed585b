from skyrmegraph.campaign.job import Job, run
from skyrmegraph.stages.fields.landscape import FieldTables
from skyrmegraph.tables.fields.findings import read_attempts
from skyrmegraph.tables.storage import read_rows


def main(job: Job) -> None:
    points, vertex_starts = None, None
    if job.input.get("landscape"):
        points = job.landscape(job.input.landscape)
        vertex_starts = [row["start"] for row in read_rows(job.input.starts)[0] if row["vertex"]]
    tables = FieldTables(read_attempts(job.input.findings), points, vertex_starts)
    job.write("minima", tables.minima(), "field_minima")
    job.write("saddles", tables.saddles(), "field_saddles")
    job.write("edges", tables.edges(), "field_edges")
    job.write("barriers", tables.barriers(), "field_barriers")
    job.write("paths", tables.paths())
    job.write("attempts", tables.attempts())
    job.write("fields", tables.fields())


run(main)
