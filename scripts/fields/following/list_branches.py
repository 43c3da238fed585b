from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.branch_following import branches_of, kind_of
from skyrmegraph.tables.fields.findings import read_field_landscape


def main(job: Job) -> None:
    branches = branches_of(read_field_landscape(job.input.landscape))
    rows = [{"kind": kind_of(point), "start": name} for name, point in branches.items()]
    job.write("followed", rows, "field_starts")


run(main)
