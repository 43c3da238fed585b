"""Figures, the report and exports of the field theory."""

FIELD_TABLES = [path for rule in (rules.field_catalogue, rules.field_quantize) for path in rule.output if "/work/" not in path]
OCCASIONAL_FIELD_FIGURES = "snapshots", "paths", "barriers", "discovery", "routes", "states", "ceilings", "form_factors"


rule field_draw:
    """Draw the figures of one model and B. Those with something to show join the ones named here."""
    input:
        stale=stale_marker("field_draw"),
        minima=rules.field_catalogue.output.minima,
        tables=FIELD_TABLES,
        potential=if_from_particles(rules.tabulate_potential.output.potential),
        point_paths=if_from_particles(rules.catalogue.output.paths),
        point_tables=if_from_particles(rules.catalogue.output.minima, rules.catalogue.output.saddles),
    output:
        minima="results/fields/{model}/B{B}/figures/minima.png",
        graph="results/fields/{model}/B{B}/figures/graph.png",
        disconnectivity="results/fields/{model}/B{B}/figures/disconnectivity.png",
        gallery="results/fields/{model}/B{B}/figures/gallery.png",
        levels="results/fields/{model}/B{B}/figures/levels.png",
        contents="results/fields/{model}/B{B}/figures/contents.json",
    params:
        orientation_weight=settings.orientation_weight,
    log:
        "results/logs/fields/{model}/B{B}/draw.log",
    resources:
        **field_limits(2),
    priority: large_first
    script:
        "../../../scripts/fields/draw.py"


rule field_figure:
    """Meet a request by path for a figure that `field_draw` writes only if it has something to show."""
    input:
        stale=stale_marker("field_figure"),
        contents=rules.field_draw.output.contents,
    output:
        figure="results/fields/{model}/B{B}/figures/{figure}.png",
    wildcard_constraints:
        figure="|".join(OCCASIONAL_FIELD_FIGURES),
    log:
        "results/logs/fields/{model}/B{B}/figure_{figure}.log",
    resources:
        **limits(0),
    script:
        "../../../scripts/figure.py"


name_figures(rules.field_draw, rules.field_figure, OCCASIONAL_FIELD_FIGURES)


rule field_report:
    """Put one model's results in a page that works offline."""
    input:
        stale=stale_marker("field_report"),
        minima=for_each_field_B(rules.field_catalogue.output.minima),
        tables=for_each_field_B(*FIELD_TABLES, *rules.field_draw.output),
        mode_displacements=for_each_field_B(rules.field_vibrations.output.mode_displacements),
        comparison=rules.field_compare.output.comparison,
        potential=if_from_particles(rules.tabulate_potential.output.potential),
        point_paths=if_from_particles(rules.catalogue.output.paths),
        point_tables=if_from_particles(rules.catalogue.output.minima, rules.catalogue.output.saddles),
    output:
        report="results/fields/{model}/report.html",
        energies="results/fields/{model}/energies.png",
    params:
        seed=setting("seed"),
        orientation_weight=settings.orientation_weight,
    log:
        "results/logs/fields/{model}/report.log",
    resources:
        **field_limits(8),
    script:
        "../../../scripts/fields/report.py"


rule field_export:
    """Write the minima and saddles as VTK images, and the graphs as GraphML."""
    input:
        stale=stale_marker("field_export"),
        minima=rules.field_catalogue.output.minima,
        tables=FIELD_TABLES,
    output:
        contents="results/fields/{model}/B{B}/export/fields/contents.json",
        graph="results/fields/{model}/B{B}/export/graph.graphml",
        network="results/fields/{model}/B{B}/export/network.graphml",
    log:
        "results/logs/fields/{model}/B{B}/export.log",
    resources:
        **field_limits(1),
    priority: large_first
    script:
        "../../../scripts/fields/export.py"
