from skyrmegraph.campaign.field_job import write_attempts
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.attempts import Attempt
from skyrmegraph.field.explore.minima_rounds import rational_map_candidate
from skyrmegraph.field.models import space_of
from skyrmegraph.inputs.fields.reading import read_end_points
from skyrmegraph.native.threads import using_threads


def main(job: Job) -> None:
    space, origins = space_of(job.params.space), job.params.origins
    with using_threads(job.threads):
        if origins["starts"] == "end_points":
            fields = read_end_points(list(origins["files"]), space, origins["spacing"])[0]
            candidates = [Attempt.proposing(name, field) for name, field in fields.items()]
        else:
            candidates = [rational_map_candidate(space, job.baryons, job.params.seed)]
    write_attempts(job, candidates)


run(main)
