"""The search for minima of a field theory that does not start from particles."""


rule field_quench_starts:
    """Relax a shard's share of one round's starting fields on coarse grids."""
    input:
        stale=stale_marker("field_quench_starts"),
        known=lambda wildcards: verified_minima(wildcards, before=round_of(wildcards)),
        parts=smaller_minima,
    output:
        findings="results/fields/{model}/B{B}/work/candidate_minima_{shard,[0-9]+}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        origins=of_model(field_plan.origins),
        steps=setting("max_steps"),
        shards=setting("shards"),
    log:
        "results/logs/fields/{model}/B{B}/quench_starts_{shard}.log",
    resources:
        **field_limits(lambda fields: 3 + 4 * fields.starts_per_skyrmion / fields.shards),
    priority: large_first
    script:
        "../../../scripts/fields/searches/quench_starts.py"


rule field_given_starts:
    """Propose the user's fields, or that of the best rational map, in place of random starts."""
    input:
        stale=stale_marker("field_given_starts"),
    output:
        findings="results/fields/{model}/B{B}/work/given_starts.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        origins=of_model(field_plan.origins),
    log:
        "results/logs/fields/{model}/B{B}/given_starts.log",
    resources:
        **field_limits(5),
    priority: large_first
    script:
        "../../../scripts/fields/searches/given_starts.py"


rule field_verify_minima:
    """Verify as a minimum each new shape that the shards of one round have reached."""
    input:
        stale=stale_marker("field_verify_minima"),
        known=lambda wildcards: verified_minima(wildcards, before=int(wildcards.round)),
        shards=candidate_minima,
    output:
        findings="results/fields/{model}/B{B}/work/verified_minima_{round}.parquet",
        parts="results/fields/{model}/B{B}/work/lowest_minima_{round}.parquet",
    params:
        seed=setting("seed"),
        space=of_model(field_plan.space),
        starts=of_model(field_plan.starts),
        vibrations=setting("vibrations"),
        steps=setting("max_steps"),
    log:
        "results/logs/fields/{model}/B{B}/verify_minima_{round}.log",
    threads: half_of_the_cores
    resources:
        **field_limits(lambda fields: 3 + 8 * fields.starts_per_skyrmion),
    priority: long_and_large_first
    script:
        "../../../scripts/fields/searches/verify_minima.py"
