from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.branch_following import BranchFollower, branches_of
from skyrmegraph.inputs.parameters import OWN, Parameter
from skyrmegraph.native.threads import using_threads
from skyrmegraph.tables.fields.findings import read_field_landscape
from skyrmegraph.tables.fields.following import read_stretch, stretch_table


def main(job: Job) -> None:
    parameter, (start,) = Parameter(**job.params.parameter), job.input.start
    number, place = int(job.wildcards["branch"]), str(job.wildcards["value"])
    follower = BranchFollower(parameter, job.baryons, job.params.seed)
    with using_threads(job.threads):
        if place == OWN:
            point = list(branches_of(read_field_landscape(start)).values())[number]
            stretch = follower.begin(number, point)
        else:
            last = read_stretch(start)
            stretch = follower.advance(number, last, float(place), job.params.max_steps)
    rows, about = stretch_table(stretch)
    job.write("stretch", rows, "fields", **about)


run(main)
