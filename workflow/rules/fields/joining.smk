"""The search for transition states without particles, in rounds."""


rule field_aims:
    """Choose a round's single-ended and double-ended searches: those that could lower the minimax energy."""
    input:
        stale=stale_marker("field_aims"),
        minima=field_rounds,
        known=saddles_so_far,
    output:
        aims="results/fields/{model}/B{B}/work/aims_{round}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        vibrations=setting("vibrations"),
        vertices=of_model(field_plan.vertices),
        ascents=lambda wildcards: searches_of_round(wildcards).ascents,
        pairs=lambda wildcards: searches_of_round(wildcards).pairs,
        new_saddle_chance=setting("new_saddle_chance"),
    log:
        "results/logs/fields/{model}/B{B}/aims_{round}.log",
    resources:
        **field_limits(4),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/aims.py"


rule field_ascents:
    """Run a shard's searches on a coarser grid: single-ended along vibrations, and NEB between two minima."""
    input:
        stale=stale_marker("field_ascents"),
        aims=tasks_of_round,
    output:
        findings="results/fields/{model}/B{B}/work/ascents_{shard}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        fields=of_model(field_plan.searches),
        vibrations=setting("vibrations"),
        shards=setting("shards"),
    log:
        "results/logs/fields/{model}/B{B}/ascents_{shard}.log",
    resources:
        **field_limits(lambda fields: 5 + 20 / fields.shards, size_of_round),
    priority: large_first
    script:
        "../../../scripts/fields/ascents.py"


rule field_crossings:
    """Verify a shard's share of the round's new transition states, and descend from each on both sides."""
    input:
        stale=stale_marker("field_crossings"),
        aims=tasks_of_round,
        candidates=candidate_saddles,
        minima=field_rounds,
        known=saddles_so_far,
    output:
        findings="results/fields/{model}/B{B}/work/crossings_{shard}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        fields=of_model(field_plan.searches),
        shards=setting("shards"),
    log:
        "results/logs/fields/{model}/B{B}/crossings_{shard}.log",
    resources:
        **field_limits(lambda fields: 10 + 60 / fields.shards, size_of_round),
    priority: large_first
    script:
        "../../../scripts/fields/crossings.py"
