from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.saddle_rounds import SaddleSteps
from skyrmegraph.field.explore.saddle_tasks import SaddlePlanner
from skyrmegraph.field.models import space_of
from skyrmegraph.tables.fields.findings import read_attempts, task_rows


def main(job: Job) -> None:
    space, known = space_of(job.params.space), read_attempts([*job.input.minima, *job.input.known])
    planner = SaddlePlanner(space, known, job.params.vibrations, job.params.vertices)
    job.note(f"the minimax energy so far is {planner.minimax_energy:.4f}")
    steps = SaddleSteps(space, job.baryons, job.params.seed)
    tasks = steps.plan(planner, job.params.ascents, job.params.pairs, job.params.new_saddle_chance)
    job.write("tasks", task_rows(tasks), "field_aims", ceiling=str(planner.ceiling))


run(main)
