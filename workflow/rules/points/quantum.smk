"""Quantization."""


rule quantize:
    """Solve for the levels of the rigid bodies, the graph and the network."""
    input:
        stale=stale_marker("quantize"),
        potential=rules.tabulate_potential.output.potential,
        minima=rules.catalogue.output.minima,
        saddles=rules.catalogue.output.saddles,
    output:
        spectrum="results/B{B}/spectrum.parquet",
        ceilings="results/B{B}/ceilings.parquet",
        probabilities="results/B{B}/probabilities.parquet",
        densities="results/B{B}/densities.parquet",
    params:
        orientation_weight=plan.orientation_weight,
        connected=of_B(plan.connected),
        constants=plan.constants.model_dump(),
        quantum=settings.quantum.model_dump(),
    log:
        "results/logs/B{B}/quantize.log",
    resources:
        **limits(3),
    priority: large_first
    script:
        "../../../scripts/points/quantize.py"
