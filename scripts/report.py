from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.files import write_text
from skyrmegraph.reports.points import render_point_report
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_table


def main(job: PointJob) -> None:
    all_results = [Results.beside(path) for path in job.input.minima]
    comparison, lower_routes = read_table(job.input.comparison), read_table(job.input.lower_routes)
    page = render_point_report(
        all_results, comparison, lower_routes, job.surface.potential.bond_length
    )
    write_text(job.output.report, page)


run(main, PointJob)
