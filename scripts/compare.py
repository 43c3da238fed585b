from skyrmegraph.campaign.job import Job, run
from skyrmegraph.stages.points.comparison import OWN_POTENTIAL, comparison_rows, lower_route_rows
from skyrmegraph.tables.results import Results


def main(job: Job) -> None:
    all_results = [Results.beside(path) for path in job.input.minima]
    compared = (row for results in all_results for row in comparison_rows(results))
    job.write("comparison", compared, caveat=OWN_POTENTIAL if job.params.own_potential else None)
    # Under another potential, a route is not lower or higher than the paper's in any useful sense.
    comparable = [] if job.params.own_potential else all_results
    job.write("lower_routes", (row for results in comparable for row in lower_route_rows(results)))


run(main)
