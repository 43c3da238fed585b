import shlex
from pathlib import Path

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.presenting import PresentingJob
from skyrmegraph.figures.style import save, styled
from skyrmegraph.files import write_text
from skyrmegraph.reports.page import derivation_of
from skyrmegraph.reports.points import render_point_report
from skyrmegraph.tables.results import Results
from skyrmegraph.tables.storage import read_table


@styled()
def main(job: PresentingJob) -> None:
    if job.input.get("branches"):
        page = page_of_study(job)
    elif job.of_fields:
        page = page_of_fields(job)
    else:
        page = page_of_particles(job)
    write_text(job.output.report, page)


def page_of_particles(job: PresentingJob) -> str:
    return render_point_report(
        [Results.beside(path) for path in job.input.minima],
        read_table(job.input.comparison),
        read_table(job.input.lower_routes),
        job.surface.potential.bond_length,
        derivation=derivation(job),
        publication=target(job, "publication"),
    )


def target(job: PresentingJob, folder: str) -> str:
    """The path of a folder beside the page, as a shell takes it."""
    return shlex.quote(str(Path(job.output.report).with_name(folder)))


def derivation(job: PresentingJob) -> dict[str, str] | None:
    if not job.input.get("held"):
        return None
    return derivation_of(read_table(job.input.held), Path(job.input.derivation))


def page_of_fields(job: PresentingJob) -> str:
    from skyrmegraph.figures.fields.energies import draw_energies
    from skyrmegraph.reports.fields.landscapes import render_field_report

    comparison, figure = read_table(job.input.comparison), Path(job.output.energies)
    save(draw_energies(job.field_results, comparison), figure)
    name = figure.parent.name
    shown = job.field_results, job.counterparts, comparison, figure
    return render_field_report(
        name, *shown, derivation=derivation(job), publication=target(job, "publication")
    )


def page_of_study(job: PresentingJob) -> str:
    from skyrmegraph.field.explore.catalogue import Catalogue
    from skyrmegraph.figures.fields.against_parameter import draw_branches
    from skyrmegraph.reports.fields.study import render_study_report
    from skyrmegraph.stages.fields.units import constants_of
    from skyrmegraph.tables.fields.findings import read_attempts
    from skyrmegraph.tables.fields.following import read_branch_fields

    branches, figure = read_table(job.input.branches), Path(job.output.figure)
    save(draw_branches(branches), figure)
    model = job.params.model_settings
    of_nucleus = Catalogue(read_attempts(job.input.nucleus)).landscape.minima
    return render_study_report(
        figure.parent.name,
        branches,
        read_table(job.input.levels),
        read_branch_fields(job.input.fields),
        model,
        constants_of(model, *(minimum.point for minimum in of_nucleus[:1])),
        job.params.seed,
        job.params.search_at,
        target(job, "branches_publication"),
    )


run(main, PresentingJob)
