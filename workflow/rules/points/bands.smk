"""Nudged elastic bands between the vertices. A job takes a batch of pairs."""


rule labellings:
    """Find many labellings that bring one end of a pair close to the other."""
    input:
        stale=stale_marker("labellings"),
        potential=rules.tabulate_potential.output.potential,
        start=rules.relax_end_points.output.findings,
    output:
        labellings="results/B{B}/work/labellings_{batch}.parquet",
    params:
        seed=settings.seed,
        orientation_weight=plan.orientation_weight,
        vertices=of_B(plan.vertices),
        batches=of_B(plan.batches),
        labellings=settings.labellings.model_dump(),
    log:
        "results/logs/B{B}/labellings_{batch}.log",
    resources:
        **limits(0.5),
    priority: large_first
    script:
        "../../../scripts/points/labellings.py"


rule bands:
    """Relax a band for each labelling."""
    input:
        stale=stale_marker("bands"),
        potential=rules.tabulate_potential.output.potential,
        labellings=rules.labellings.output.labellings,
    output:
        relaxed_bands="results/B{B}/work/relaxed_bands_{batch}.parquet",
    params:
        seed=settings.seed,
        orientation_weight=plan.orientation_weight,
        bands=settings.bands.model_dump(),
    log:
        "results/logs/B{B}/bands_{batch}.log",
    resources:
        **limits(2),
    priority: large_first
    script:
        "../../../scripts/points/bands.py"


rule intermediates:
    """Refine the bands' maxima, identify their minima, and restart from relabelled end points."""
    input:
        stale=stale_marker("intermediates"),
        potential=rules.tabulate_potential.output.potential,
        start=rules.relax_end_points.output.findings,
        relaxed_bands=rules.bands.output.relaxed_bands,
    output:
        findings="results/B{B}/work/band_findings_{batch}.parquet",
        examined_bands="results/B{B}/work/examined_bands_{batch}.parquet",
    params:
        seed=settings.seed,
        orientation_weight=plan.orientation_weight,
        vertices=of_B(plan.vertices),
        bands=settings.bands.model_dump(),
    log:
        "results/logs/B{B}/intermediates_{batch}.log",
    resources:
        **limits(2),
    priority: large_first
    script:
        "../../../scripts/points/intermediates.py"
