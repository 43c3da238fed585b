"""The search for transition states without particles, in rounds."""


rule field_plan_saddles:
    """Choose a round's single-ended and double-ended searches: those that could lower the minimax energy."""
    input:
        stale=stale_marker("field_plan_saddles"),
        minima=verified_minima,
        known=saddles_so_far,
    output:
        tasks="results/fields/{model}/B{B}/work/search_tasks_{round}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        vibrations=setting("vibrations"),
        vertices=of_model(field_plan.vertices),
        ascents=lambda wildcards: searches_of_round(wildcards).ascents,
        pairs=lambda wildcards: searches_of_round(wildcards).pairs,
        new_saddle_chance=setting("new_saddle_chance"),
    log:
        "results/logs/fields/{model}/B{B}/plan_saddles_{round}.log",
    resources:
        **field_limits(4),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/searches/plan_saddles.py"


rule field_search_saddles:
    """Run a shard's searches on a coarser grid: single-ended along vibrations, and NEB between two minima."""
    input:
        stale=stale_marker("field_search_saddles"),
        tasks=tasks_of_round,
    output:
        findings="results/fields/{model}/B{B}/work/candidate_saddles_{shard}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        fields=of_model(field_plan.searches),
        vibrations=setting("vibrations"),
        shards=setting("shards"),
    log:
        "results/logs/fields/{model}/B{B}/search_saddles_{shard}.log",
    resources:
        **field_limits(lambda fields: 5 + 20 / fields.shards, size_of_round),
    priority: large_first
    script:
        "../../../scripts/fields/searches/search_saddles.py"


rule field_verify_saddles:
    """Verify a shard's share of the round's new transition states, and descend from each on both sides."""
    input:
        stale=stale_marker("field_verify_saddles"),
        tasks=tasks_of_round,
        candidates=candidate_saddles,
        minima=verified_minima,
        known=saddles_so_far,
    output:
        findings="results/fields/{model}/B{B}/work/transition_states_{shard}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        fields=of_model(field_plan.searches),
        shards=setting("shards"),
    log:
        "results/logs/fields/{model}/B{B}/verify_saddles_{shard}.log",
    resources:
        **field_limits(lambda fields: 10 + 60 / fields.shards, size_of_round),
    priority: large_first
    script:
        "../../../scripts/fields/searches/verify_saddles.py"
