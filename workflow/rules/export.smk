"""On request: the results in formats that other programs read."""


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
