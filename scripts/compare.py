from skyrmegraph.campaign.job import Job, run
from skyrmegraph.settings.tree import PUBLISHED
from skyrmegraph.stages.points.comparison import OWN_POTENTIAL, comparison_rows, lower_route_rows
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import Row


def main(job: Job) -> None:
    all_results = [Results.beside(path) for path in job.input.minima]
    if job.of_fields:
        compare_fields(job, all_results)
    else:
        compare_particles(job, all_results)


def compare_particles(job: Job, all_results: list[Results]) -> None:
    own_potential = job.params.potential != PUBLISHED
    compared = (row for results in all_results for row in comparison_rows(results))
    job.write("comparison", compared, caveat=OWN_POTENTIAL if own_potential else None)
    # Under another potential, a route is not lower or higher than the paper's in any useful sense.
    comparable = [] if own_potential else all_results
    job.write("lower_routes", (row for results in comparable for row in lower_route_rows(results)))


def compare_fields(job: Job, all_results: list[Results]) -> None:
    from skyrmegraph.field.theory import Theory
    from skyrmegraph.stages.fields.comparison import CAVEAT, field_comparison_rows

    theory = Theory.named_by(job.params.space)
    rows: list[Row] = []
    for results in all_results:
        rows += field_comparison_rows(theory, results.baryons, results)
    job.write("comparison", rows, caveat=CAVEAT)


run(main)
