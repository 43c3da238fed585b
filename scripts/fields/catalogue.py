from dataclasses import asdict

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.field.explore.attempts import MINIMUM
from skyrmegraph.field.explore.proposals import lowest_attempts
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner
from skyrmegraph.field.models import space_of
from skyrmegraph.inputs.units import nucleus_of
from skyrmegraph.model.published_potential import published_potential
from skyrmegraph.search.surface import Surface
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.stages.fields.field_tables import FieldTables
from skyrmegraph.stages.fields.units import constants_of
from skyrmegraph.tables.fields.findings import landscape_rows, read_attempts
from skyrmegraph.tables.points.findings import read_landscape
from skyrmegraph.tables.storage import read_rows


def main(job: PointJob) -> None:
    attempts = read_attempts(job.input.findings)
    if job.input.get("landscape"):
        starts = [row["start"] for row in read_rows(job.input.starts[0])[0] if row["vertex"]]
        published = None
        if job.input.published:
            published = read_landscape(Surface(published_potential()), [job.input.published])
        own = job.landscape(job.input.landscape)
        tables = FieldTables(attempts, starts, own, published=published)
    else:
        space, count = space_of(job.params.space), job.params.vertices
        joined = any(attempt.kind != MINIMUM for attempt in attempts)
        planner = SaddlePlanner(space, attempts, 0, count) if joined else None
        starts = [attempt.start for attempt in lowest_attempts(attempts, count)]
        walking = space, PathSettings(**job.params.fields)
        tables = FieldTables(attempts, starts, planner=planner, walking=walking)
    job.write_landscape("landscape", landscape_rows(tables.landscape), "field_findings")
    model = job.params.model_settings
    # A nucleus fixes the units through a minimum that may be of another B.
    constants = None if nucleus_of(model) else constants_of(model)
    job.write("minima", tables.minima(), "field_minima", constants=constants and asdict(constants))
    job.write("saddles", tables.saddles(), "field_saddles")
    job.write("edges", tables.edges(), "field_edges")
    job.write("barriers", tables.barriers(), "field_barriers")
    job.write("paths", tables.paths())
    job.write("attempts", tables.attempts())
    job.write("completeness", tables.completeness() if job.params.starts == "random" else [])
    job.write("fields", tables.fields())


run(main, PointJob)
