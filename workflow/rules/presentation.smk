"""Figures, the comparison with published values, and the reports.

Each job has one script. Where particles and fields read and write different files, each has a rule
that names them. Neither inherits the other: a rule made by `use rule` loses the Snakefile's
`outputflags`, and a workflow that has ours as a module could no longer exclude its parent.
"""

# The tables of one B that outlast work/.
POINT_TABLES = [*LANDSCAPE_TABLES, *rules.quantize.output]
FIELD_TABLES = [path for path in (*rules.field_catalogue.output, *rules.field_quantize.output) if "/work/" not in path]

# Fields that start from particles are shown beside them.
COUNTERPARTS = {
    "potential": of_particles("potential"),
    "point_tables": of_particles("minima", "saddles", "paths"),
}

# What a study that varies a parameter has to show.
BRANCHES = {
    "branches": rules.field_branches.output.branches,
    "levels": rules.field_branches.output.branch_levels,
    "fields": rules.field_branches.output.fields,
}

# These are drawn only if they have something to show.
OCCASIONAL_FIGURES = "graph", "disconnectivity", "paths", "barriers", "discovery", "states", "ceilings"
OCCASIONAL_POINT_FIGURES = *OCCASIONAL_FIGURES, "densities"
OCCASIONAL_FIELD_FIGURES = *OCCASIONAL_FIGURES, "snapshots", "routes", "form_factors"


rule draw:
    """Draw the figures of one B. Those with something to show join the ones named here."""
    input:
        stale=stale_marker("draw"),
        minima=[rules.catalogue.output.minima],
        tables=POINT_TABLES,
        potential=rules.tabulate_potential.output.potential,
    output:
        snapshots="results/B{B}/figures/snapshots.png",
        levels="results/B{B}/figures/levels.png",
        contents="results/B{B}/figures/contents.json",
    log:
        "results/logs/B{B}/draw.log",
    resources:
        **limits(1),
    priority: large_first
    script:
        "../../scripts/draw.py"


rule field_draw:
    """Draw the figures of one model and B. Those with something to show join the ones named here."""
    input:
        stale=stale_marker("field_draw"),
        minima=[rules.field_catalogue.output.minima],
        tables=FIELD_TABLES,
        **COUNTERPARTS,
    output:
        minima="results/fields/{model}/B{B}/figures/minima.png",
        gallery="results/fields/{model}/B{B}/figures/gallery.png",
        levels="results/fields/{model}/B{B}/figures/levels.png",
        contents="results/fields/{model}/B{B}/figures/contents.json",
    params:
        orientation_weight=of_model(field_plan.orientation_weight),
    log:
        "results/logs/fields/{model}/B{B}/draw.log",
    resources:
        **field_limits(2),
    priority: large_first
    script:
        "../../scripts/draw.py"


name_figures(rules.draw, OCCASIONAL_POINT_FIGURES)
name_figures(rules.field_draw, OCCASIONAL_FIELD_FIGURES)


rule figure:
    """Meet a request by path for a figure that is drawn only if it has something to show."""
    input:
        stale=stale_marker("figure"),
        contents="results/{folder}/figures/contents.json",
    output:
        figure="results/{folder}/figures/{figure}.png",
    wildcard_constraints:
        folder=rf"B\d+{followed_by_figure(OCCASIONAL_POINT_FIGURES)}|fields/.+/B\d+{followed_by_figure(OCCASIONAL_FIELD_FIGURES)}",
    log:
        "results/logs/{folder}/figure_{figure}.log",
    resources:
        **limits(0),
    script:
        "../../scripts/figure.py"


rule compare:
    """Set every published value beside ours, and list the routes that are lower than the paper's."""
    input:
        stale=stale_marker("compare"),
        minima=for_each_B(rules.catalogue.output.minima),
        tables=for_each_B(POINT_TABLES),
        potential=rules.tabulate_potential.output.potential,
    output:
        comparison="results/comparison.parquet",
        lower_routes="results/lower_routes.parquet",
    params:
        potential=settings.potential,
    log:
        "results/logs/compare.log",
    resources:
        **limits(0.1),
    script:
        "../../scripts/compare.py"


rule field_compare:
    """Set the published values of a model beside ours."""
    input:
        stale=stale_marker("field_compare"),
        minima=for_each_field_B(rules.field_catalogue.output.minima),
        multiplets=for_each_field_B(rules.field_vibrations.output.multiplets),
    output:
        comparison="results/fields/{model}/comparison.parquet",
    params:
        space=of_model(field_plan.space),
    log:
        "results/logs/fields/{model}/compare.log",
    resources:
        **limits(0),
    script:
        "../../scripts/compare.py"


rule report:
    """Put it all in one page that works offline."""
    input:
        stale=stale_marker("report"),
        minima=for_each_B(rules.catalogue.output.minima),
        tables=for_each_B(POINT_TABLES),
        figures=for_each_B(rules.draw.output),
        comparison=rules.compare.output.comparison,
        lower_routes=rules.compare.output.lower_routes,
        **if_derived(held=("field_point_model", "held"), derivation=("field_draw_potential", "figure")),
        potential=rules.tabulate_potential.output.potential,
    output:
        report="results/report.html",
    log:
        "results/logs/report.log",
    resources:
        **limits(0.5),
    script:
        "../../scripts/report.py"


rule field_report:
    """Put one model's results in a page that works offline."""
    input:
        stale=stale_marker("field_report"),
        minima=for_each_field_B(rules.field_catalogue.output.minima),
        tables=for_each_field_B(*FIELD_TABLES),
        figures=for_each_field_B(*rules.field_draw.output),
        mode_displacements=for_each_field_B(rules.field_vibrations.output.mode_displacements),
        comparison=rules.field_compare.output.comparison,
        held=of_model_if(field_plan.has_own_particles, lambda _: [rules.field_point_model.output.held]),
        derivation=of_model_if(field_plan.has_own_particles, lambda _: [rules.field_draw_potential.output.figure]),
        **COUNTERPARTS,
    output:
        report="results/fields/{model}/report.html",
        energies="results/fields/{model}/energies.png",
    params:
        orientation_weight=of_model(field_plan.orientation_weight),
    log:
        "results/logs/fields/{model}/report.log",
    resources:
        **field_limits(8),
    script:
        "../../scripts/report.py"


rule field_branch_report:
    """Put a study's branches in a page that works offline."""
    input:
        stale=stale_marker("field_branch_report"),
        nucleus=minima_of_the_nucleus,
        **BRANCHES,
    output:
        report="results/fields/{model}/branches.html",
        figure="results/fields/{model}/branches.png",
    wildcard_constraints:
        model=A_STUDY,
    params:
        seed=setting("seed"),
        model_settings=of_model(field_plan.settings),
        search_at=lambda wildcards: varying(wildcards).study.search_at,
    log:
        "results/logs/fields/{model}/branch_report.log",
    resources:
        **field_limits(4),
    script:
        "../../scripts/report.py"
