from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.branch_following import BranchFollower, branches_of
from skyrmegraph.field.models import space_of
from skyrmegraph.inputs.parameters import OWN, Parameter
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.findings import landscape_rows, read_field_landscape
from skyrmegraph.tables.fields.following import read_stretch


def main(job: Job) -> None:
    parameter, place = Parameter(**job.params.parameter), str(job.wildcards["value"])
    branches = branches_of(read_field_landscape(job.input.landscape))
    settings = PathSettings(**job.params.fields)
    follower = BranchFollower(parameter, job.baryons, job.params.seed)
    with using_threads(job.threads):
        if place == OWN:
            section = follower.own_section(space_of(parameter.own_model), branches, settings)
        else:
            stretches = dict(zip(branches, map(read_stretch, job.input.stretches), strict=True))
            searched = map(read_field_landscape, job.input.searched)
            section = follower.section(float(place), stretches, settings, *searched)
    rows = landscape_rows(section.landscape)
    job.write("section", rows, "field_findings", failures=section.failures)


run(main)
