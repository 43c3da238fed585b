"""The searches of a field theory that does not start from particles."""


rule field_shard:
    """Relax a share of the random starts, or a rational map, or the user's fields."""
    input:
        due=due("field_shard"),
    output:
        findings="results/fields/{model}/B{B}/work/shard_{shard,[0-9]+}.parquet",
    params:
        seed=settings["seed"],
        space=of_model(field_plan.space),
        origins=of_model(field_plan.origins),
        vibrations=settings["fields"]["vibrations"],
        steps=settings["fields"]["max_steps"],
    log:
        "results/logs/fields/{model}/B{B}/shard_{shard}.log",
    resources:
        **field_limits(3 + 4 * settings["fields"]["starts_per_skyrmion"] / settings["fields"]["shards"]),
    priority: large_first
    script:
        "../../../scripts/fields/shard.py"


rule field_ascents:
    """Climb from the minima along their vibrations, and verify the saddles."""
    input:
        due=due("field_ascents"),
        minima=field_shards,
    output:
        findings="results/fields/{model}/B{B}/work/ascents.parquet",
    params:
        seed=settings["seed"],
        space=of_model(field_plan.space),
        fields=field_plan.searches,
        vibrations=settings["fields"]["vibrations"],
        ascents=lambda wildcards: field_plan.ascents(wildcards.model, int(wildcards.B)),
    log:
        "results/logs/fields/{model}/B{B}/ascents.log",
    threads: lambda wildcards: min(4, max(1, workflow.cores // 2))
    resources:
        **field_limits(settings["fields"]["ascents"]),
    priority: large_first
    script:
        "../../../scripts/fields/ascents.py"
