"""The wide search in rounds, and the tables of all that was found."""


rule explore:
    """One shard of one round: more minima, and saddles that could lower the vertices' barriers."""
    input:
        stale=stale_marker("explore"),
        potential=rules.tabulate_potential.output.potential,
        findings=findings_so_far,
    output:
        findings="results/B{B}/work/round_{round}_shard_{shard}.parquet",
    params:
        seed=settings.seed,
        orientation_weight=plan.orientation_weight,
        vertices=of_B(plan.vertices),
        effort=of_B(plan.shard_effort),
    log:
        "results/logs/B{B}/explore_{round}_{shard}.log",
    resources:
        **limits(2),
    priority: large_first
    script:
        "../../../scripts/points/explore.py"


rule catalogue:
    """Assemble the minima, the saddles, the graph and the lowest barriers."""
    input:
        stale=stale_marker("catalogue"),
        potential=rules.tabulate_potential.output.potential,
        findings=findings_so_far,
        examined_bands=examined_bands,
    output:
        minima="results/B{B}/minima.parquet",
        saddles="results/B{B}/saddles.parquet",
        edges="results/B{B}/edges.parquet",
        barriers="results/B{B}/barriers.parquet",
        paths="results/B{B}/paths.parquet",
        bands="results/B{B}/bands.parquet",
        completeness="results/B{B}/completeness.parquet",
        findings="results/B{B}/work/landscape.parquet",
    params:
        orientation_weight=plan.orientation_weight,
        vertices=of_B(plan.vertices),
        constants=plan.constants.model_dump(),
        campaign=plan.search_settings,
    log:
        "results/logs/B{B}/catalogue.log",
    resources:
        **limits(1),
    priority: large_first
    script:
        "../../../scripts/points/catalogue.py"


# Whatever needs only these survives the deletion of work/.
LANDSCAPE_TABLES = [path for path in rules.catalogue.output if "/work/" not in path]
