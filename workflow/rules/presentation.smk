"""Figures, the comparison with published values, the report and exports."""

OCCASIONAL_FIGURES = "paths", "barriers", "discovery", "states", "ceilings", "densities"


rule draw:
    """Draw the figures of one B. Those with something to show join the ones named here."""
    input:
        stale=stale_marker("draw"),
        potential=rules.tabulate_potential.output.potential,
        landscape=LANDSCAPE_TABLES,
        levels=rules.quantize.output,
    output:
        graph="results/B{B}/figures/graph.png",
        snapshots="results/B{B}/figures/snapshots.png",
        disconnectivity="results/B{B}/figures/disconnectivity.png",
        levels="results/B{B}/figures/levels.png",
        contents="results/B{B}/figures/contents.json",
    params:
        length_unit_fm=settings.constants.length_unit_fm,
    log:
        "results/logs/B{B}/draw.log",
    resources:
        **limits(1),
    priority: large_first
    script:
        "../../scripts/draw.py"


rule figure:
    """Meet a request by path for a figure that `draw` writes only if it has something to show."""
    input:
        stale=stale_marker("figure"),
        contents=rules.draw.output.contents,
    output:
        figure="results/B{B}/figures/{figure}.png",
    wildcard_constraints:
        figure="|".join(OCCASIONAL_FIGURES),
    log:
        "results/logs/B{B}/figure_{figure}.log",
    resources:
        **limits(0),
    script:
        "../../scripts/figure.py"


name_figures(rules.draw, rules.figure, OCCASIONAL_FIGURES)


rule compare:
    """Set every published value beside ours, and list the routes that are lower than the paper's."""
    input:
        stale=stale_marker("compare"),
        potential=rules.tabulate_potential.output.potential,
        minima=for_each_B(rules.catalogue.output.minima),
        tables=for_each_B(LANDSCAPE_TABLES, rules.quantize.output),
    output:
        comparison="results/comparison.parquet",
        lower_routes="results/lower_routes.parquet",
    params:
        own_potential=plan.has_own_potential,
    log:
        "results/logs/compare.log",
    resources:
        **limits(0.1),
    script:
        "../../scripts/compare.py"


rule report:
    """Put it all in one page that works offline."""
    input:
        stale=stale_marker("report"),
        potential=rules.tabulate_potential.output.potential,
        comparison=rules.compare.output.comparison,
        lower_routes=rules.compare.output.lower_routes,
        minima=for_each_B(rules.catalogue.output.minima),
        tables=for_each_B(LANDSCAPE_TABLES, rules.quantize.output),
        figures=for_each_B(rules.draw.output),
    output:
        report="results/report.html",
    log:
        "results/logs/report.log",
    resources:
        **limits(0.5),
    script:
        "../../scripts/report.py"


rule export_landscape:
    """Write the structures as extended XYZ and the graphs as GraphML."""
    input:
        stale=stale_marker("export_landscape"),
        minima=rules.catalogue.output.minima,
        tables=LANDSCAPE_TABLES,
    output:
        minima="results/B{B}/export/minima.xyz",
        saddles="results/B{B}/export/saddles.xyz",
        paths="results/B{B}/export/paths.xyz",
        minima_ovito="results/B{B}/export/ovito/minima.xyz",
        saddles_ovito="results/B{B}/export/ovito/saddles.xyz",
        paths_ovito="results/B{B}/export/ovito/paths.xyz",
        graph="results/B{B}/export/graph.graphml",
        network="results/B{B}/export/network.graphml",
    log:
        "results/logs/B{B}/export_landscape.log",
    resources:
        **limits(0.5),
    priority: large_first
    script:
        "../../scripts/export.py"


rule export_potential:
    """Write the radial functions as CSV files that the setting `potential` accepts."""
    input:
        stale=stale_marker("export_potential"),
        potential=rules.tabulate_potential.output.potential,
    output:
        channels="results/export/potential_channels.csv",
        harmonics="results/export/potential_harmonics.csv",
    log:
        "results/logs/export_potential.log",
    resources:
        **limits(0),
    script:
        "../../scripts/points/export_potential.py"
